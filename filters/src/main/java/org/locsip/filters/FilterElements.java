package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.List;
import java.util.Set;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/** Looks into the elements of a filter document. */
final class FilterElements {

  private FilterElements() {}

  /** The local name, or the empty string if the element is in a namespace not listed. */
  static String nameIn(Set<String> namespaces, Element element) {
    String namespace = element.getNamespaceURI();
    return namespace == null || namespaces.contains(namespace) ? element.getLocalName() : "";
  }

  /** The text of an element that may hold nothing else. */
  static String text(Element element) throws InvalidDocumentException {
    refuseAny(Dom.children(element));
    return strip(element.getTextContent());
  }

  /** The value of an attribute in any namespace. */
  static @Nullable String attribute(Element element, String localName) {
    NamedNodeMap attributes = element.getAttributes();
    for (int i = 0; i < attributes.getLength(); i++) {
      Node attribute = attributes.item(i);
      if (localName.equals(attribute.getLocalName())
          && !XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
        return strip(attribute.getNodeValue());
      }
    }
    return null;
  }

  /** An {@code xs:boolean}, which is false if it is absent. */
  static boolean flag(String name, @Nullable String value) throws InvalidDocumentException {
    if (value == null) {
      return false;
    }
    String word = strip(value);
    if (word.equals("1") || word.equalsIgnoreCase("true")) {
      return true;
    } else if (word.equals("0") || word.equalsIgnoreCase("false")) {
      return false;
    }
    throw new InvalidDocumentException("the attribute " + name + " must be true or false");
  }

  /** Also takes off the no-break spaces that come with text pasted from a web page. */
  static String strip(String text) {
    return text.replace('\u00a0', ' ').strip();
  }

  static void refuseAny(List<Element> unknown) throws InvalidDocumentException {
    if (!unknown.isEmpty()) {
      throw unsupported(unknown.get(0));
    }
  }

  static InvalidDocumentException unsupported(Element element) {
    String namespace = element.getNamespaceURI();
    String in = namespace == null ? "" : "of " + excerpt(namespace) + " ";
    return invalid(element, in + "is not supported here");
  }

  static InvalidDocumentException invalid(Element element, String fault) {
    return new InvalidDocumentException(excerpt(element.getLocalName()) + " " + fault);
  }
}
