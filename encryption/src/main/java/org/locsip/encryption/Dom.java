package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static javax.xml.XMLConstants.XMLNS_ATTRIBUTE_NS_URI;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.xml.security.Init;
import org.apache.xml.security.c14n.CanonicalizationException;
import org.apache.xml.security.c14n.implementations.Canonicalizer20010315ExclOmitComments;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.w3c.dom.DOMException;
import org.w3c.dom.DOMImplementation;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;

/** The DOM that Santuario works on: read through {@link SafeXml}, and written canonically. */
final class Dom {
  /** Above every limit that an operator can set, so that nothing once accepted fails here. */
  static final SafeXml XML = new SafeXml(600);

  private static final byte[] DECLARATION =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>".getBytes(UTF_8);
  private static final DOMImplementation IMPLEMENTATION;

  static {
    Init.init();
    try {
      IMPLEMENTATION =
          DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().getDOMImplementation();
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  private Dom() {}

  /** The root element. Comments and processing instructions are dropped. */
  static Element read(byte[] document) throws InvalidDocumentException {
    return read(document, IMPLEMENTATION.createDocument(null, null, null));
  }

  /** Reads elements that may use the prefixes of the parent that they are meant for. */
  static List<Element> readContent(byte[] content, Element parent) throws InvalidDocumentException {
    Map<String, String> inScope = new HashMap<>();
    for (Node node = parent; node instanceof Element; node = node.getParentNode()) {
      NamedNodeMap attributes = node.getAttributes();
      for (int i = 0; i < attributes.getLength(); i++) {
        Node attribute = attributes.item(i);
        if (XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
          inScope.putIfAbsent(attribute.getNodeName(), attribute.getNodeValue());
        }
      }
    }
    StringBuilder start = new StringBuilder("<content");
    inScope.forEach((name, namespace) -> start.append(" " + name + "=" + quoted(namespace)));
    ByteArrayOutputStream wrapped = new ByteArrayOutputStream();
    wrapped.writeBytes((start + ">").getBytes(UTF_8));
    wrapped.writeBytes(content);
    wrapped.writeBytes("</content>".getBytes(UTF_8));
    return children(read(wrapped.toByteArray(), parent.getOwnerDocument()));
  }

  /** A document that declares a namespace only where it uses it. */
  static byte[] write(Element root) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(4096);
    out.writeBytes(DECLARATION);
    write(root, out);
    return out.toByteArray();
  }

  /** Writes an element that means the same wherever it is put. */
  static void write(Element element, ByteArrayOutputStream out) {
    try {
      new Canonicalizer20010315ExclOmitComments()
          .engineCanonicalizeSubTree(element, "#default", out);
    } catch (CanonicalizationException e) {
      throw new IllegalArgumentException("a namespace is not an absolute URI", e);
    }
  }

  /** Adds a last child, which declares its own prefix. */
  static Element add(Element parent, String namespace, String prefix, String name) {
    Element child = parent.getOwnerDocument().createElementNS(namespace, prefix + ":" + name);
    declare(child, prefix, namespace);
    parent.appendChild(child);
    return child;
  }

  static void declare(Element element, @Nullable String prefix, @Nullable String namespace) {
    element.setAttributeNS(
        XMLNS_ATTRIBUTE_NS_URI,
        prefix == null || prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix,
        namespace == null ? "" : namespace);
  }

  static boolean is(@Nullable Node node, String namespace, String name) {
    return node != null
        && namespace.equals(node.getNamespaceURI())
        && name.equals(node.getLocalName());
  }

  static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child) {
        children.add(child);
      }
    }
    return children;
  }

  static List<Element> descendants(Element ancestor, String namespace, String name) {
    NodeList found = ancestor.getElementsByTagNameNS(namespace, name);
    List<Element> elements = new ArrayList<>();
    for (int i = 0, count = found.getLength(); i < count; i++) {
      elements.add((Element) found.item(i));
    }
    return elements;
  }

  private static Element read(byte[] document, Document owner) throws InvalidDocumentException {
    XMLStreamReader reader = XML.open(document);
    try {
      Element root = element(reader, owner);
      SafeXml.finish(reader);
      return root;
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
  }

  private static Element element(XMLStreamReader reader, Document owner) throws XMLStreamException {
    Element element = startTag(reader, owner);
    while (reader.next() != XMLStreamConstants.END_ELEMENT) {
      if (reader.isStartElement()) {
        element.appendChild(element(reader, owner));
      } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
        element.appendChild(owner.createTextNode(reader.getText()));
      }
    }
    return element;
  }

  private static Element startTag(XMLStreamReader reader, Document owner)
      throws XMLStreamException {
    try {
      QName name = reader.getName();
      Element element = owner.createElementNS(name.getNamespaceURI(), qualified(name));
      for (int i = 0; i < reader.getNamespaceCount(); i++) {
        declare(element, reader.getNamespacePrefix(i), reader.getNamespaceURI(i));
      }
      // With its own declarations, an element can be moved anywhere.
      declare(element, name.getPrefix(), name.getNamespaceURI());
      for (int i = 0; i < reader.getAttributeCount(); i++) {
        QName attribute = reader.getAttributeName(i);
        element.setAttributeNS(
            attribute.getNamespaceURI(), qualified(attribute), reader.getAttributeValue(i));
        if (!attribute.getPrefix().isEmpty() && !attribute.getPrefix().equals("xml")) {
          declare(element, attribute.getPrefix(), attribute.getNamespaceURI());
        }
      }
      return element;
    } catch (DOMException e) {
      throw new XMLStreamException("a name is not allowed in XML 1.0", e);
    }
  }

  private static String qualified(QName name) {
    return (name.getPrefix().isEmpty() ? "" : name.getPrefix() + ":") + name.getLocalPart();
  }

  private static String quoted(String value) {
    return '"' + value.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;") + '"';
  }
}
