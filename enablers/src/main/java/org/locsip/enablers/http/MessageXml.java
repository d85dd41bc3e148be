package org.locsip.enablers.http;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.List;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Attribute;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.location.xml.XmlText;

/** Searches the elements of an answer, in any namespace and case, and writes one out again. */
public final class MessageXml {
  private MessageXml() {}

  /** The children of that name, in any namespace and case. */
  public static List<Element> all(Element parent, String name) {
    return parent.children().stream().filter(each -> each.name().equalsIgnoreCase(name)).toList();
  }

  public static @Nullable Element child(Element parent, String name) {
    return all(parent, name).stream().findFirst().orElse(null);
  }

  public static Element required(Element parent, String name) throws InvalidDocumentException {
    Element child = child(parent, name);
    if (child == null) {
      throw new InvalidDocumentException(excerpt(parent.name()) + " has no " + name);
    }
    return child;
  }

  /** The element as text that means the same wherever it is put. */
  public static String write(Element element) {
    StringBuilder out = new StringBuilder();
    write(element, null, out);
    return out.toString();
  }

  private static void write(Element element, @Nullable String inherited, StringBuilder out) {
    out.append('<').append(element.name());
    if (!element.namespace().equals(inherited)) {
      out.append(XmlText.xmlns("", element.namespace()));
    }
    int prefixes = 0;
    for (Attribute attribute : element.attributes()) {
      String name = attribute.name();
      if (attribute.namespace().equals(XMLConstants.XML_NS_URI)) {
        name = "xml:" + name;
      } else if (!attribute.namespace().isEmpty()) {
        String prefix = "a" + prefixes++;
        out.append(XmlText.xmlns(prefix, attribute.namespace()));
        name = prefix + ":" + name;
      }
      out.append(XmlText.attribute(name, attribute.value()));
    }
    out.append('>');
    for (XmlNode node : element.content()) {
      if (node instanceof Element child) {
        write(child, element.namespace(), out);
      } else if (node instanceof XmlNode.Text text) {
        out.append(XmlText.escape(text.value()));
      }
    }
    out.append("</").append(element.name()).append('>');
  }
}
