package org.locsip.notifier.rls;

import static org.locsip.location.xml.XmlText.attribute;
import static org.locsip.location.xml.XmlText.withoutControls;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.xml.XmlText;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.dialog.ReasonText;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Multipart;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;

/** Writes a list's NOTIFY body: its meta-information, then the documents (RFC 4662 5). */
final class Rlmi {
  private static final String TYPE = "application/rlmi+xml";
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:rlmi";
  private static final String EXTENSIONS = "urn:locsip:extensions:1";

  /** Stands for the document of a member that is a list elsewhere. See {@link NestedList}. */
  static final List<Part> NESTED = List.of(new Part(TYPE, null, new byte[0]));

  private final StringBuilder xml = new StringBuilder(XmlText.DECLARATION);
  private final List<Part> documents = new ArrayList<>();
  private final String idPrefix;

  private Rlmi(String idPrefix, String uri, @Nullable String name, long version, boolean full) {
    this.idPrefix = idPrefix;
    xml.append("<list").append(XmlText.xmlns("", NAMESPACE)).append(XmlText.xmlns("x", EXTENSIONS));
    xml.append(attribute("uri", PercentEncoding.encodeIllegal(uri)));
    xml.append(attribute("version", version));
    xml.append(attribute("fullState", full)).append('>');
    name(name);
  }

  /**
   * The parts of the body.
   *
   * @param firstVersion where the versions of nested lists begin
   * @param overLimit null unless this is the full state
   */
  static List<Part> write(
      Subject list,
      long version,
      long firstVersion,
      Map<MemberSlot, Instance> states,
      @Nullable List<FlattenedList.Member> overLimit) {
    boolean full = overLimit != null;
    Rlmi outer = new Rlmi(version + ".", list.uri(), list.list().name(), version, full);
    Map<MemberSlot, List<MemberSlot>> nested = nestedIn(states);
    for (MemberSlot slot : states.keySet().stream().map(Rlmi::outermost).distinct().toList()) {
      List<MemberSlot> members = nested.get(slot);
      if (members == null) {
        outer.resource(slot, states);
        continue;
      }
      Rlmi inner =
          new Rlmi(
              outer.idPrefix + (outer.documents.size() + 1) + ".",
              slot.member.uri(),
              slot.member.name(),
              firstVersion + slot.nestedVersions,
              full);
      members.forEach(member -> inner.resource(member, states));
      Instance whole = Instance.active("", null, List.of(Multipart.related(inner.parts())), false);
      outer.resource(slot.member, whole, slot.idOf(states.getOrDefault(slot, whole)));
    }
    for (FlattenedList.Member member :
        overLimit == null ? List.<FlattenedList.Member>of() : overLimit) {
      outer.resource(member, null, "");
    }
    return outer.parts();
  }

  /** The members that these states show as lists, each with those of its Targets that have one. */
  static Map<MemberSlot, List<MemberSlot>> nestedIn(Map<MemberSlot, Instance> states) {
    Map<MemberSlot, List<MemberSlot>> lists = new HashMap<>();
    states.forEach(
        (slot, state) -> {
          if (slot.enclosing != null) {
            lists.computeIfAbsent(slot.enclosing, none -> new ArrayList<>()).add(slot);
          } else if (state.body().equals(NESTED) || !slot.nested().isEmpty()) {
            lists.putIfAbsent(slot, new ArrayList<>());
          }
        });
    return lists;
  }

  private static MemberSlot outermost(MemberSlot slot) {
    return slot.enclosing == null ? slot : slot.enclosing;
  }

  private List<Part> parts() {
    byte[] bytes = xml.append("</list>").toString().getBytes(StandardCharsets.UTF_8);
    documents.add(0, new Part(TYPE, contentId(0), bytes));
    return documents;
  }

  private void resource(MemberSlot slot, Map<MemberSlot, Instance> states) {
    Instance instance = Objects.requireNonNull(states.get(slot));
    resource(slot.member, instance, slot.idOf(instance));
  }

  private void resource(FlattenedList.Member member, @Nullable Instance instance, String id) {
    xml.append("<resource")
        .append(attribute("uri", PercentEncoding.encodeIllegal(member.uri())))
        .append('>');
    name(member.name());
    if (instance != null) {
      xml.append("<instance").append(attribute("id", id));
      xml.append(attribute("state", instance.state().name().toLowerCase(Locale.ROOT)));
      if (instance.cause() != null) {
        xml.append(attribute("reason", withoutControls(instance.cause())));
      }
      if (!instance.body().isEmpty()) {
        Part document = instance.body().get(0);
        String cid = contentId(documents.size() + 1);
        documents.add(new Part(document.contentType(), cid, document.content()));
        xml.append(attribute("cid", cid));
      }
      Reason why = instance.visibleReason();
      if (why != null) {
        xml.append(attribute("x:why", withoutControls(ReasonText.format(why))));
      }
      Event event = instance.event();
      if (event != null) {
        String text = EventText.format(event, !instance.encrypted());
        xml.append(attribute("x:event", withoutControls(text)));
      }
      xml.append("/>");
    }
    xml.append("</resource>");
  }

  private void name(@Nullable String name) {
    if (name != null) {
      xml.append(XmlText.element("name", withoutControls(name)));
    }
  }

  private String contentId(int index) {
    return idPrefix + index + "@locsip.invalid";
  }
}
