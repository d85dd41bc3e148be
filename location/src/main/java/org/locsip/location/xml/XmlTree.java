package org.locsip.location.xml;

import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.w3c.dom.DOMImplementation;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Builds DOM elements from a stream. They keep their prefixes, and lose their comments. */
public final class XmlTree {
  private static final DOMImplementation DOM = implementation();

  private XmlTree() {}

  /**
   * Reads the element that the reader stands on, and leaves the reader on its end tag.
   *
   * @throws org.w3c.dom.DOMException for a name that XML 1.0 does not allow
   */
  public static Element read(XMLStreamReader reader) throws XMLStreamException {
    return read(reader, newDocument());
  }

  static Document newDocument() {
    return DOM.createDocument(null, null, null);
  }

  static Element read(XMLStreamReader reader, Document owner) throws XMLStreamException {
    Element element = declarations(reader, owner);
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      QName name = reader.getAttributeName(i);
      element.setAttributeNS(name.getNamespaceURI(), prefixed(name), reader.getAttributeValue(i));
    }
    while (reader.next() != XMLStreamConstants.END_ELEMENT) {
      if (reader.isStartElement()) {
        element.appendChild(read(reader, owner));
      } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
        element.appendChild(owner.createTextNode(reader.getText()));
      }
    }
    return element;
  }

  /** The start tag that the reader stands on, with only the namespaces that it declares. */
  static Element declarations(XMLStreamReader reader, Document owner) {
    QName name = reader.getName();
    Element element = owner.createElementNS(name.getNamespaceURI(), prefixed(name));
    for (int i = 0; i < reader.getNamespaceCount(); i++) {
      String prefix = reader.getNamespacePrefix(i);
      element.setAttributeNS(
          XMLConstants.XMLNS_ATTRIBUTE_NS_URI,
          prefix == null || prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix,
          reader.getNamespaceURI(i));
    }
    return element;
  }

  private static String prefixed(QName name) {
    return (name.getPrefix().isEmpty() ? "" : name.getPrefix() + ":") + name.getLocalPart();
  }

  private static DOMImplementation implementation() {
    try {
      return DocumentBuilderFactory.newDefaultNSInstance()
          .newDocumentBuilder()
          .getDOMImplementation();
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }
}
