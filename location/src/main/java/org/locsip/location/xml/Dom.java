package org.locsip.location.xml;

import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.DOMException;
import org.w3c.dom.DOMImplementation;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;

/**
 * Reads, searches and writes W3C DOM trees. A tree that is read keeps its prefixes, and loses its
 * comments.
 */
public final class Dom {
  private static final DOMImplementation DOM = implementation();

  private Dom() {}

  /** Reads a whole document, from a reader that {@link SafeXml} has opened. */
  public static Element read(XMLStreamReader atRoot) throws InvalidDocumentException {
    return read(atRoot, DOM.createDocument(null, null, null));
  }

  /** Like {@link #read(XMLStreamReader)}, with nodes that belong to {@code owner}. */
  public static Element read(XMLStreamReader atRoot, Document owner)
      throws InvalidDocumentException {
    try {
      Element root = element(atRoot, owner);
      SafeXml.finish(atRoot);
      return root;
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    } catch (DOMException e) {
      throw illegalName(e);
    }
  }

  /** A node with its descendants, without an XML declaration. */
  public static String write(Node node) throws InvalidDocumentException {
    StringWriter text = new StringWriter();
    try {
      Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
      writer.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      writer.transform(new DOMSource(node), new StreamResult(text));
    } catch (TransformerException e) {
      throw new InvalidDocumentException("the document cannot be written as XML 1.0", e);
    }
    return text.toString();
  }

  public static boolean is(@Nullable Node node, String namespace, String name) {
    return node != null
        && namespace.equals(node.getNamespaceURI())
        && name.equals(node.getLocalName());
  }

  public static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child) {
        children.add(child);
      }
    }
    return children;
  }

  public static List<Element> children(Element parent, String namespace, String name) {
    List<Element> children = children(parent);
    children.removeIf(child -> !is(child, namespace, name));
    return children;
  }

  public static List<Element> descendants(Element ancestor, String namespace, String name) {
    NodeList found = ancestor.getElementsByTagNameNS(namespace, name);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }

  /** Declares a prefix or, if that is null or empty, the default namespace. */
  public static void declare(Element element, @Nullable String prefix, @Nullable String namespace) {
    element.setAttributeNS(
        XMLConstants.XMLNS_ATTRIBUTE_NS_URI,
        XmlText.xmlnsName(Objects.requireNonNullElse(prefix, "")),
        Objects.requireNonNullElse(namespace, ""));
  }

  /** The name with its prefix, as a document spells it. */
  public static String qualifiedName(QName name) {
    return (name.getPrefix().isEmpty() ? "" : name.getPrefix() + ":") + name.getLocalPart();
  }

  /** The parser accepts the names of XML 1.1, and the DOM does not. */
  private static MalformedXmlException illegalName(DOMException cause) {
    return new MalformedXmlException(
        "malformed XML: it has a name that XML 1.0 does not allow", cause);
  }

  /** Reads the element that the reader is on, and leaves the reader on its end tag. */
  private static Element element(XMLStreamReader reader, Document owner) throws XMLStreamException {
    QName tag = reader.getName();
    Element element = owner.createElementNS(tag.getNamespaceURI(), qualifiedName(tag));
    for (int i = 0; i < reader.getNamespaceCount(); i++) {
      declare(element, reader.getNamespacePrefix(i), reader.getNamespaceURI(i));
    }
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      QName name = reader.getAttributeName(i);
      element.setAttributeNS(
          name.getNamespaceURI(), qualifiedName(name), reader.getAttributeValue(i));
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
