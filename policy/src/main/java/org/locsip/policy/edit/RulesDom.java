package org.locsip.policy.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlText;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.ProcessingInstruction;
import org.w3c.dom.Text;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** The XML of a rule document, with its comments, prefixes and indentation. */
final class RulesDom {

  private RulesDom() {}

  static Document parse(byte[] document, SafeXml xml) throws InvalidDocumentException {
    // SafeXml rules out a DOCTYPE and bounds the depth. The second parse keeps the comments.
    SafeXml.finish(xml.open(document));
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      // Every node is visited, and making each on demand costs more.
      factory.setFeature("http://apache.org/xml/features/dom/defer-node-expansion", false);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(new ByteArrayInputStream(document));
    } catch (ParserConfigurationException | SAXException | IOException e) {
      throw new InvalidDocumentException("malformed XML: " + e.getMessage(), e);
    }
  }

  static byte[] write(Document document) throws InvalidDocumentException {
    StringBuilder text = new StringBuilder(XmlText.DECLARATION).append('\n');
    for (Node node = document.getFirstChild(); node != null; node = node.getNextSibling()) {
      text.append(Dom.write(node)).append('\n');
    }
    return text.toString().getBytes(UTF_8);
  }

  /** Adds a last child, with the prefix that the document already has for its namespace. */
  static Element append(Element parent, String namespace, String name) {
    String prefix = parent.isDefaultNamespace(namespace) ? null : parent.lookupPrefix(namespace);
    Element child =
        parent
            .getOwnerDocument()
            .createElementNS(namespace, prefix == null ? name : prefix + ":" + name);
    if (prefix == null && !parent.isDefaultNamespace(namespace)) {
      Dom.declare(child, null, namespace);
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

  static void removeInstruction(Element parent, String target) {
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof ProcessingInstruction found && found.getTarget().equals(target)) {
        parent.removeChild(node);
        return;
      }
    }
  }

  private static void removeSpaceBefore(Element element) {
    if (element.getPreviousSibling() instanceof Text text && text.getData().isBlank()) {
      element.getParentNode().removeChild(text);
    }
  }
}
