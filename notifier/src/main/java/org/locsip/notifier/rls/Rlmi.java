package org.locsip.notifier.rls;

import static org.locsip.location.xml.XmlText.attribute;
import static org.locsip.location.xml.XmlText.withoutControls;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.xml.XmlText;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.dialog.ReasonText;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;

/** Writes a list's NOTIFY body: its meta-information, then the documents (RFC 4662 5). */
final class Rlmi {
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:rlmi";
  private static final String EXTENSIONS = "urn:locsip:extensions:1";

  private final StringBuilder xml = new StringBuilder(XmlText.DECLARATION);
  private final List<Part> documents = new ArrayList<>();
  private final long version;

  private Rlmi(long version) {
    this.version = version;
  }

  /** {@code overLimit} is null unless this is the full state. */
  static List<Part> write(
      Subject list,
      long version,
      Map<MemberSlot, Instance> states,
      @Nullable List<FlattenedList.Member> overLimit) {
    return new Rlmi(version).list(list, states, overLimit);
  }

  private List<Part> list(
      Subject list,
      Map<MemberSlot, Instance> states,
      @Nullable List<FlattenedList.Member> overLimit) {
    xml.append("<list").append(XmlText.xmlns("", NAMESPACE)).append(XmlText.xmlns("x", EXTENSIONS));
    xml.append(attribute("uri", PercentEncoding.encodeIllegal(list.uri())));
    xml.append(attribute("version", version));
    xml.append(attribute("fullState", overLimit != null)).append('>');
    name(list.list().name());
    for (Map.Entry<MemberSlot, Instance> state : states.entrySet()) {
      Instance instance = state.getValue();
      resource(state.getKey().member, instance, state.getKey().idOf(instance));
    }
    for (FlattenedList.Member member :
        overLimit == null ? List.<FlattenedList.Member>of() : overLimit) {
      resource(member, null, "");
    }
    byte[] bytes = xml.append("</list>").toString().getBytes(StandardCharsets.UTF_8);
    documents.add(0, new Part("application/rlmi+xml", contentId(0), bytes));
    return documents;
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
    return version + "." + index + "@locsip.invalid";
  }
}
