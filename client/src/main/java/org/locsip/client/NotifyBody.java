package org.locsip.client;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Dropped;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Pending;
import org.locsip.client.LocationEvent.Unreadable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/**
 * What a NOTIFY's body says: the state of one Target, or of some members of a list (RFC 4662 5).
 *
 * @param version the list's, or -1 if it is not a list
 * @param full whether no Target is left out
 */
record NotifyBody(long version, boolean full, Map<String, Notice> notices) {
  private static final String RLMI = "application/rlmi+xml";
  private static final int MAX_NESTING = 8;

  /**
   * A fault in one member's document affects only that member.
   *
   * @param outside what the headers say
   */
  static NotifyBody read(
      MimePart body, Notice outside, String why, LocationDocumentReader documents)
      throws InvalidDocumentException {
    return read(body, outside, why, documents, 0);
  }

  private static NotifyBody read(
      MimePart body, Notice outside, String why, LocationDocumentReader documents, int depth)
      throws InvalidDocumentException {
    if (depth > MAX_NESTING) {
      throw new InvalidDocumentException("lists are nested more than " + MAX_NESTING + " deep");
    }
    List<MimePart> parts = body.type().equals("multipart/related") ? body.parts() : List.of(body);
    MimePart root = parts.get(0);
    Map<String, MimePart> byId = new HashMap<>();
    parts.forEach(part -> byId.put(part.id(), part));
    if (!root.type().equals(RLMI)) {
      Notice notice = withObjects(documents.read(root, outside, why), byId);
      return new NotifyBody(-1, true, Map.of(outside.target(), notice));
    }
    Element list = LocationDocumentReader.XML.read(root.content());
    Map<String, Notice> notices = new LinkedHashMap<>();
    boolean full = String.valueOf(list.attribute("fullState")).matches("true|1");
    for (Element resource : named(list, "resource")) {
      String member = required(resource, "uri");
      Element instance = instanceOf(resource);
      Notice notice =
          new Notice(
              member,
              optional(instance, "id"),
              LocsipEvent.parse(optional(instance, "event")),
              null);
      String cid = optional(instance, "cid");
      if (cid.isEmpty()) {
        notices.put(member, notice.with(withoutDocument(member, instance)));
        continue;
      }
      try {
        MimePart document = byId.get(cid);
        if (document == null) {
          throw new InvalidDocumentException("the list names a part that it does not have");
        }
        NotifyBody inner = read(document, notice, optional(instance, "why"), documents, depth + 1);
        notices.putAll(inner.notices());
        full &= inner.full();
      } catch (InvalidDocumentException e) {
        notices.put(member, notice.with(new Unreadable(member, String.valueOf(e.getMessage()))));
      }
    }
    String version = required(list, "version");
    if (!version.matches("\\d{1,18}")) {
      throw new InvalidDocumentException("a list's version must be a number");
    }
    return new NotifyBody(Long.parseLong(version), full, notices);
  }

  /** LOCSIP 5.1.7. A part that the location does not refer to is dropped. */
  private static Notice withObjects(Notice notice, Map<String, MimePart> byId) {
    if (byId.size() == 1 || !(notice.state() instanceof Located located)) {
      return notice;
    }
    Map<String, MimeObject> objects = new HashMap<>();
    for (String id : located.fix().contentIds()) {
      MimePart part = byId.get(id);
      if (part != null) {
        objects.put(id, part.asObject());
      }
    }
    return notice.with(
        new Located(located.target(), located.fix(), located.reasons(), located.sides(), objects));
  }

  private static LocationEvent withoutDocument(String member, @Nullable Element instance) {
    if (instance == null) {
      return new Dropped(member, "unserved");
    }
    return "terminated".equals(instance.attribute("state"))
        ? new Dropped(
            member, Objects.requireNonNullElse(instance.attribute("reason"), "noresource"))
        : new Pending(member);
  }

  /** A forked back-end subscription has several, of which one with a document says most. */
  private static @Nullable Element instanceOf(Element resource) {
    List<Element> instances = named(resource, "instance");
    return instances.stream()
        .filter(instance -> instance.attribute("cid") != null)
        .findFirst()
        .orElse(instances.isEmpty() ? null : instances.get(0));
  }

  private static List<Element> named(Element parent, String name) {
    return parent.children().stream().filter(child -> child.name().equals(name)).toList();
  }

  private static String optional(@Nullable Element element, String name) {
    return element == null ? "" : Objects.requireNonNullElse(element.attribute(name), "");
  }

  private static String required(Element element, String name) throws InvalidDocumentException {
    String value = element.attribute(name);
    if (value == null) {
      throw new InvalidDocumentException("a list's meta-information lacks a " + name);
    }
    return value;
  }
}
