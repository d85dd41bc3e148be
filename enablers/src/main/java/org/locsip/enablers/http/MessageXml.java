package org.locsip.enablers.http;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import com.ctc.wstx.stax.WstxOutputFactory;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Attribute;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Builds the elements of one namespace for a request, searches those of an answer, and writes
 * either.
 */
public record MessageXml(String namespace) {
  private static final XMLOutputFactory OUTPUT = new WstxOutputFactory();

  static {
    OUTPUT.setProperty(XMLOutputFactory.IS_REPAIRING_NAMESPACES, true);
  }

  /** An element with those of the children that are not null. */
  public Element of(String name, @Nullable Element... children) {
    return of(name, Arrays.stream(children).filter(Objects::nonNull).toList());
  }

  public Element of(String name, List<Element> children) {
    return new Element(namespace, name, List.of(), List.copyOf(children));
  }

  public Element text(String name, String text) {
    return new Element(namespace, name, List.of(), List.of(new XmlNode.Text(text)));
  }

  public static Element with(Element element, String attribute, String value) {
    return with(element, new Attribute("", attribute, value));
  }

  /** Binds a prefix that the element's text uses. */
  public static Element binding(Element element, String prefix, String namespace) {
    return with(element, new Attribute(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, prefix, namespace));
  }

  private static Element with(Element element, Attribute attribute) {
    List<Attribute> attributes = new ArrayList<>(element.attributes());
    attributes.add(attribute);
    return new Element(element.namespace(), element.name(), attributes, element.content());
  }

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

  /** A whole document, in UTF-8. */
  public static byte[] write(Element root) throws InvalidDocumentException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      XMLStreamWriter out = OUTPUT.createXMLStreamWriter(bytes, "UTF-8");
      out.writeStartDocument("UTF-8", "1.0");
      write(root, out);
      out.close();
    } catch (XMLStreamException e) {
      throw new InvalidDocumentException("it holds a character that XML 1.0 does not allow", e);
    }
    return bytes.toByteArray();
  }

  private static void write(Element element, XMLStreamWriter out) throws XMLStreamException {
    out.writeStartElement("", element.name(), element.namespace());
    for (Attribute attribute : element.attributes()) {
      String name = attribute.name();
      String value = attribute.value();
      switch (attribute.namespace()) {
        case "" -> out.writeAttribute(name, value);
        case XMLConstants.XML_NS_URI -> out.writeAttribute("xml:" + name, value);
        // A repairing writer drops the declarations that no name needs.
        case XMLConstants.XMLNS_ATTRIBUTE_NS_URI -> out.writeAttribute("xmlns:" + name, value);
        default -> out.writeAttribute(attribute.namespace(), name, value);
      }
    }
    for (XmlNode node : element.content()) {
      if (node instanceof Element child) {
        write(child, out);
      } else if (node instanceof XmlNode.Text text) {
        out.writeCharacters(text.value());
      }
    }
    out.writeEndElement();
  }
}
