package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static javax.xml.XMLConstants.XMLNS_ATTRIBUTE_NS_URI;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.xml.security.Init;
import org.apache.xml.security.c14n.CanonicalizationException;
import org.apache.xml.security.c14n.implementations.Canonicalizer20010315ExclOmitComments;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlText;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/** The DOM that Santuario works on: read through {@link SafeXml}, and written canonically. */
final class CanonicalXml {
  /** Above every limit that an operator can set, so that nothing once accepted fails here. */
  static final SafeXml XML = new SafeXml(600);

  static {
    Init.init();
  }

  private CanonicalXml() {}

  /** The root element. Comments and processing instructions are dropped. */
  static Element read(byte[] document) throws InvalidDocumentException {
    return selfContained(Dom.read(XML.open(document)));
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
    inScope.forEach((name, namespace) -> start.append(XmlText.attribute(name, namespace)));
    ByteArrayOutputStream wrapped = new ByteArrayOutputStream();
    wrapped.writeBytes((start + ">").getBytes(UTF_8));
    wrapped.writeBytes(content);
    wrapped.writeBytes("</content>".getBytes(UTF_8));
    Element wrapper = Dom.read(XML.open(wrapped.toByteArray()), parent.getOwnerDocument());
    return Dom.children(selfContained(wrapper));
  }

  /** A document that declares a namespace only where it uses it. */
  static byte[] write(Element root) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(4096);
    out.writeBytes(XmlText.DECLARATION.getBytes(UTF_8));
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
    Dom.declare(child, prefix, namespace);
    parent.appendChild(child);
    return child;
  }

  /** Makes each element declare the prefixes that it uses, so that it can be moved anywhere. */
  private static Element selfContained(Element element) {
    NamedNodeMap attributes = element.getAttributes();
    List<Node> prefixed = new ArrayList<>();
    for (int i = 0; i < attributes.getLength(); i++) {
      String prefix = attributes.item(i).getPrefix();
      if (prefix != null && !prefix.equals("xml") && !prefix.equals("xmlns")) {
        prefixed.add(attributes.item(i));
      }
    }
    prefixed.add(element);
    prefixed.forEach(node -> Dom.declare(element, node.getPrefix(), node.getNamespaceURI()));
    Dom.children(element).forEach(CanonicalXml::selfContained);
    return element;
  }
}
