package org.locsip.sip;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.model.Part;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.SipRefusal;

/**
 * Reads the body of a list's NOTIFY (RFC 4662 5).
 *
 * @param outer the NOTIFY that has the body
 * @param decrypt applied to each Target's state
 */
record RlmiReader(SafeXml xml, ReceivedNotify outer, UnaryOperator<ReceivedNotify> decrypt) {
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:rlmi";

  static boolean isList(Bodies.Tree body) {
    return !body.parts().isEmpty()
        && body.root().part().type().token().equals("application/rlmi+xml");
  }

  ReceivedList read(Bodies.Tree body) throws SipRefusal {
    Element list = parse(body.root().part().xml());
    // RFC 4662 5.5: a cid names a part of this multipart, and none of one within it.
    Map<String, Bodies.Tree> unused = new HashMap<>();
    body.parts().forEach(part -> unused.put(String.valueOf(part.part().contentId()), part));
    Map<String, ReceivedList.Resource> resources = new LinkedHashMap<>();
    for (Element resource : list.children(NAMESPACE, "resource")) {
      String uri = resource.attribute("uri");
      if (uri == null) {
        throw new SipRefusal(400, "a resource in the RLMI has no uri");
      }
      resources.put(uri, resource(uri, resource, unused));
    }
    String version = String.valueOf(list.attribute("version"));
    if (!version.matches("\\d{1,10}")) {
      throw new SipRefusal(400, "the RLMI's version must be a number");
    }
    boolean full = String.valueOf(list.attribute("fullState")).matches("true|1");
    return new ReceivedList(Long.parseLong(version), full, resources);
  }

  private Element parse(byte[] document) throws SipRefusal {
    try {
      Element list = xml.read(document);
      if (!list.is(NAMESPACE, "list")) {
        throw new SipRefusal(400, "the RLMI's root must be a list in " + NAMESPACE);
      }
      return list;
    } catch (InvalidDocumentException e) {
      throw new SipRefusal(400, "the RLMI: " + e.getMessage());
    }
  }

  /** A part serves once, so that a small body cannot stand for a huge list. */
  private ReceivedList.Resource resource(
      String uri, Element resource, Map<String, Bodies.Tree> unused) throws SipRefusal {
    String name =
        resource.children(NAMESPACE, "name").stream().map(Element::text).findFirst().orElse(null);
    List<Element> instances = resource.children(NAMESPACE, "instance");
    if (instances.isEmpty()) {
      return new ReceivedList.Resource(
          name, "", outer.ofMember("pending", null, null, null, List.of()), null);
    }
    // A forked subscription has several, of which one with a document says most.
    Element instance =
        instances.stream()
            .filter(it -> it.attribute("cid") != null)
            .findFirst()
            .orElse(instances.get(0));
    String cid = instance.attribute("cid");
    Bodies.Tree content = cid == null ? null : unused.remove(cid);
    String state = Objects.requireNonNullElse(instance.attribute("state"), "");
    if (!NotifyHandler.STATES.contains(state)) {
      throw new SipRefusal(400, "an instance in the RLMI has no valid state");
    }
    ReceivedNotify own =
        outer.ofMember(
            state,
            NotifyHandler.cause(instance.attribute("reason")),
            instance.attribute("why"),
            instance.attribute("event"),
            document(content));
    boolean isList =
        content != null && isList(content) && !state.equals("pending") && !own.endsForGood();
    return new ReceivedList.Resource(
        name,
        Objects.requireNonNullElse(instance.attribute("id"), ""),
        decrypt.apply(own).withUnknownIfBodiless(uri),
        isList ? read(Objects.requireNonNull(content)) : null);
  }

  /** Without the objects that it refers to. A part of another type says nothing that we know. */
  private static List<Part> document(Bodies.@Nullable Tree content) {
    return content != null && content.root().part().type().token().equals("application/pidf+xml")
        ? List.of(content.root().part().attachment())
        : List.of();
  }
}
