package org.locsip.policy.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** The XML of a rule document, with its comments, prefixes and indentation. */
final class Markup {
  static final String COMMON = "urn:ietf:params:xml:ns:common-policy";
  static final String OMA = "urn:oma:xml:xdm:common-policy";
  static final String PRESENCE = "urn:ietf:params:xml:ns:pres-rules";
  static final String GEO = "urn:ietf:params:xml:ns:geolocation-policy";
  static final String PROFILES = "urn:ietf:params:xml:ns:basic-location-profiles";
  static final String LOCSIP = "urn:locsip:extensions:1";

  private Markup() {}

  static Document parse(byte[] document, SafeXml xml) throws InvalidDocumentException {
    // That reader rules out a DOCTYPE and bounds the depth, but skips what precedes the root.
    SafeXml.finish(xml.open(document));
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(new ByteArrayInputStream(document));
    } catch (ParserConfigurationException | SAXException | IOException e) {
      throw new InvalidDocumentException("malformed XML: " + e.getMessage(), e);
    }
  }

  static byte[] write(Document document) {
    StringWriter text = new StringWriter().append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    try {
      Transformer copier = TransformerFactory.newDefaultInstance().newTransformer();
      copier.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      for (Node node = document.getFirstChild(); node != null; node = node.getNextSibling()) {
        copier.transform(new DOMSource(node), new StreamResult(text));
        text.append('\n');
      }
    } catch (TransformerException e) {
      throw new IllegalStateException("cannot write the rules", e);
    }
    return text.toString().getBytes(UTF_8);
  }

  static boolean is(Element element, String namespace, String name) {
    return namespace.equals(element.getNamespaceURI()) && name.equals(element.getLocalName());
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

  static List<Element> children(Element parent, String namespace, String name) {
    return children(parent).stream().filter(child -> is(child, namespace, name)).toList();
  }

  /** Adds a last child, with the prefix that the document already has for its namespace. */
  static Element append(Element parent, String namespace, String name) {
    String prefix = parent.isDefaultNamespace(namespace) ? null : parent.lookupPrefix(namespace);
    Element child =
        parent
            .getOwnerDocument()
            .createElementNS(namespace, prefix == null ? name : prefix + ":" + name);
    if (prefix == null && !parent.isDefaultNamespace(namespace)) {
      child.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, "xmlns", namespace);
    }
    parent.appendChild(child);
    return child;
  }

  /** Puts a last child on a line of its own, at this depth. */
  static void indent(Element child, int depth) {
    Node parent = child.getParentNode();
    Document document = child.getOwnerDocument();
    removeSpaceBefore(child);
    parent.insertBefore(document.createTextNode("\n" + "  ".repeat(depth)), child);
    parent.appendChild(document.createTextNode("\n" + "  ".repeat(depth - 1)));
  }

  static void remove(Element element) {
    removeSpaceBefore(element);
    element.getParentNode().removeChild(element);
  }

  private static void removeSpaceBefore(Element element) {
    if (element.getPreviousSibling() instanceof Text text && text.getData().isBlank()) {
      element.getParentNode().removeChild(text);
    }
  }
}
