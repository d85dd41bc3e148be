package org.locsip.notifier.list;

import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.Part;

/** Writes a list's NOTIFY body: its meta-information, then the documents (RFC 4662 5). */
final class Rlmi {
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:rlmi";
  private static final String EXTENSIONS = "urn:locsip:extensions:1";
  private static final XMLOutputFactory FACTORY = XMLOutputFactory.newDefaultFactory();
  private static final Pattern NOT_IN_A_URI =
      Pattern.compile("[^\\w.~:/?@!$&'()*+,;=%-]|%(?!\\p{XDigit}{2})");
  private static final Pattern NOT_IN_XML = Pattern.compile("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]");

  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final List<Part> documents = new ArrayList<>();
  private final XMLStreamWriter xml;
  private final long version;

  private Rlmi(long version) throws XMLStreamException {
    this.version = version;
    xml = FACTORY.createXMLStreamWriter(bytes, "UTF-8");
  }

  /** {@code unseated} is null unless this is the full state. */
  static List<Part> write(
      Subject list,
      long version,
      Map<MemberSlot, Instance> states,
      @Nullable List<FlattenedList.Member> unseated) {
    try {
      return new Rlmi(version).list(list, states, unseated);
    } catch (XMLStreamException e) {
      throw new IllegalStateException("cannot write RLMI", e);
    }
  }

  private List<Part> list(
      Subject list, Map<MemberSlot, Instance> states, @Nullable List<FlattenedList.Member> unseated)
      throws XMLStreamException {
    xml.writeStartDocument("UTF-8", "1.0");
    xml.writeStartElement("list");
    xml.writeDefaultNamespace(NAMESPACE);
    xml.writeNamespace("x", EXTENSIONS);
    xml.writeAttribute("uri", uri(list.uri()));
    xml.writeAttribute("version", Long.toString(version));
    xml.writeAttribute("fullState", Boolean.toString(unseated != null));
    name(list.roster().name());
    for (Map.Entry<MemberSlot, Instance> state : states.entrySet()) {
      resource(state.getKey().member, state.getValue());
    }
    for (FlattenedList.Member member :
        unseated == null ? List.<FlattenedList.Member>of() : unseated) {
      resource(member, null);
    }
    xml.writeEndDocument();
    xml.close();
    documents.add(0, new Part("application/rlmi+xml", contentId(0), bytes.toByteArray()));
    return documents;
  }

  private void resource(FlattenedList.Member member, @Nullable Instance instance)
      throws XMLStreamException {
    xml.writeStartElement("resource");
    xml.writeAttribute("uri", uri(member.uri()));
    name(member.name());
    if (instance != null) {
      xml.writeEmptyElement("instance");
      xml.writeAttribute("id", "1");
      xml.writeAttribute("state", instance.state().name().toLowerCase(Locale.ROOT));
      if (instance.cause() != null) {
        xml.writeAttribute("reason", text(instance.cause()));
      }
      if (!instance.body().isEmpty()) {
        Part document = instance.body().get(0);
        String id = contentId(documents.size() + 1);
        documents.add(new Part(document.contentType(), id, document.content()));
        xml.writeAttribute("cid", id);
      }
      String why = instance.shownReason();
      if (why != null) {
        xml.writeAttribute("x", EXTENSIONS, "why", text(why));
      }
    }
    xml.writeEndElement();
  }

  private void name(@Nullable String name) throws XMLStreamException {
    if (name != null) {
      xml.writeStartElement("name");
      xml.writeCharacters(text(name));
      xml.writeEndElement();
    }
  }

  private String contentId(int index) {
    return version + "." + index + "@locsip.invalid";
  }

  private static String text(String text) {
    return NOT_IN_XML.matcher(text).replaceAll(" ");
  }

  private static String uri(String uri) {
    return NOT_IN_A_URI
        .matcher(uri)
        .replaceAll(found -> URLEncoder.encode(found.group(), StandardCharsets.UTF_8));
  }
}
