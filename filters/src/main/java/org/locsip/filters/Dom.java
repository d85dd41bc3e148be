package org.locsip.filters;

import java.io.ByteArrayOutputStream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.w3c.dom.DOMException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** A document as a tree to edit. It keeps its prefixes, which paths use, and loses its comments. */
final class Dom {

  private Dom() {}

  static Element read(SafeXml xml, byte[] content) throws InvalidDocumentException {
    try {
      Document owner =
          DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().newDocument();
      return element(xml.open(content, FilterReader.USUAL_PREFIXES), owner);
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    } catch (DOMException e) {
      throw new InvalidDocumentException("the XML has a name that XML 1.0 does not allow", e);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** In UTF-8. */
  static byte[] write(Element root) throws InvalidDocumentException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      TransformerFactory.newDefaultInstance()
          .newTransformer()
          .transform(new DOMSource(root), new StreamResult(bytes));
    } catch (TransformerException e) {
      throw new InvalidDocumentException("the filter cannot be written as XML 1.0", e);
    }
    return bytes.toByteArray();
  }

  private static Element element(XMLStreamReader reader, Document owner) throws XMLStreamException {
    Element element = owner.createElementNS(reader.getNamespaceURI(), prefixed(reader.getName()));
    for (int i = 0; i < reader.getNamespaceCount(); i++) {
      String prefix = reader.getNamespacePrefix(i);
      element.setAttributeNS(
          XMLConstants.XMLNS_ATTRIBUTE_NS_URI,
          prefix == null || prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix,
          reader.getNamespaceURI(i));
    }
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      QName name = reader.getAttributeName(i);
      element.setAttributeNS(name.getNamespaceURI(), prefixed(name), reader.getAttributeValue(i));
    }
    while (reader.next() != XMLStreamConstants.END_ELEMENT) {
      if (reader.isStartElement()) {
        element.appendChild(element(reader, owner));
      } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
        element.appendChild(owner.createTextNode(reader.getText()));
      }
    }
    return element;
  }

  private static String prefixed(QName name) {
    return (name.getPrefix().isEmpty() ? "" : name.getPrefix() + ":") + name.getLocalPart();
  }
}
