package org.locsip.location.xml;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/**
 * A small piece of XML as an immutable value, without its prefixes, comments and indentation. No
 * namespace is the empty string.
 */
public sealed interface XmlNode {

  /** Character data. */
  record Text(String value) implements XmlNode {}

  /** An attribute other than a namespace declaration. */
  record Attribute(String namespace, String name, String value) {}

  /** An element with all that is in it. */
  record Element(String namespace, String name, List<Attribute> attributes, List<XmlNode> content)
      implements XmlNode {

    public Element {
      attributes = List.copyOf(attributes);
      content = List.copyOf(content);
    }

    /** An element in the form that reading gives: adjacent text joined, indentation dropped. */
    public static Element tidied(
        String namespace, String name, List<Attribute> attributes, List<XmlNode> content) {
      return new Element(namespace, name, attributes, tidy(content));
    }

    /** The start tag that the reader stands on, as an empty element. */
    public static Element startOf(XMLStreamReader reader) {
      Attribute[] attributes = new Attribute[reader.getAttributeCount()];
      for (int i = 0; i < attributes.length; i++) {
        attributes[i] =
            new Attribute(
                orEmpty(reader.getAttributeNamespace(i)),
                reader.getAttributeLocalName(i),
                reader.getAttributeValue(i));
      }
      return new Element(
          orEmpty(reader.getNamespaceURI()), reader.getLocalName(), List.of(attributes), List.of());
    }

    /** Reads the element that the reader stands on, and leaves the reader on its end tag. */
    public static Element read(XMLStreamReader reader) throws XMLStreamException {
      Element start = startOf(reader);
      List<XmlNode> content = new ArrayList<>();
      while (reader.next() != XMLStreamConstants.END_ELEMENT) {
        if (reader.isStartElement()) {
          content.add(read(reader));
        } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
          content.add(new Text(reader.getText()));
        }
      }
      return tidied(start.namespace, start.name, start.attributes, content);
    }

    /** Copies an element of a namespace-aware DOM. */
    public static Element of(org.w3c.dom.Element element) {
      List<Attribute> attributes = new ArrayList<>();
      NamedNodeMap all = element.getAttributes();
      for (int i = 0; i < all.getLength(); i++) {
        Node attribute = all.item(i);
        String namespace = orEmpty(attribute.getNamespaceURI());
        if (!namespace.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)) {
          attributes.add(new Attribute(namespace, nameOf(attribute), attribute.getNodeValue()));
        }
      }
      List<XmlNode> content = new ArrayList<>();
      for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
        if (node instanceof org.w3c.dom.Element child) {
          content.add(of(child));
        } else if (node instanceof org.w3c.dom.Text text) {
          content.add(new Text(text.getData()));
        }
      }
      return tidied(orEmpty(element.getNamespaceURI()), nameOf(element), attributes, content);
    }

    public List<Element> children() {
      List<Element> children = new ArrayList<>(content.size());
      for (XmlNode node : content) {
        if (node instanceof Element child) {
          children.add(child);
        }
      }
      return children;
    }

    public List<Element> children(String childNamespace, String childName) {
      List<Element> children = new ArrayList<>();
      for (XmlNode node : content) {
        if (node instanceof Element child && child.is(childNamespace, childName)) {
          children.add(child);
        }
      }
      return children;
    }

    /** This element and all those below it, in document order. */
    public Stream<Element> subtree() {
      return Stream.concat(Stream.of(this), children().stream().flatMap(Element::subtree));
    }

    public boolean is(String otherNamespace, String otherName) {
      return namespace.equals(otherNamespace) && name.equals(otherName);
    }

    /** The text directly in this element, without white space around it. */
    public String text() {
      if (content.size() == 1 && content.get(0) instanceof Text only) {
        return only.value().strip();
      }
      StringBuilder all = new StringBuilder();
      for (XmlNode node : content) {
        if (node instanceof Text text) {
          all.append(text.value());
        }
      }
      return all.toString().strip();
    }

    /** The stripped value of an attribute in any namespace and case; null if absent or blank. */
    public @Nullable String attribute(String localName) {
      for (Attribute attribute : attributes) {
        if (attribute.name().equalsIgnoreCase(localName) && !attribute.value().isBlank()) {
          return attribute.value().strip();
        }
      }
      return null;
    }

    /** The value of an unqualified attribute as it is written, even if blank; null if absent. */
    public @Nullable String exactAttribute(String attributeName) {
      for (Attribute attribute : attributes) {
        if (attribute.namespace().isEmpty() && attribute.name().equals(attributeName)) {
          return attribute.value();
        }
      }
      return null;
    }

    /** Like {@link #exactAttribute(String)}, with a value for one that is absent. */
    public String exactAttribute(String attributeName, String absent) {
      return Objects.requireNonNullElse(exactAttribute(attributeName), absent);
    }

    private static List<XmlNode> tidy(List<XmlNode> content) {
      boolean hasWords = false;
      for (XmlNode node : content) {
        hasWords |= node instanceof Text text && !text.value().isBlank();
      }
      if (hasWords && content.size() == 1) {
        return content;
      }
      List<XmlNode> tidy = new ArrayList<>(content.size());
      for (int i = 0; i < content.size(); ) {
        if (content.get(i) instanceof Element element) {
          tidy.add(element);
          i++;
        } else if (hasWords) {
          StringBuilder run = new StringBuilder();
          for (; i < content.size() && content.get(i) instanceof Text text; i++) {
            run.append(text.value());
          }
          tidy.add(new Text(run.toString()));
        } else {
          i++;
        }
      }
      return tidy;
    }

    private static String nameOf(Node node) {
      return Objects.requireNonNullElse(node.getLocalName(), node.getNodeName());
    }

    private static String orEmpty(@Nullable String namespace) {
      return namespace == null ? "" : namespace;
    }
  }
}
