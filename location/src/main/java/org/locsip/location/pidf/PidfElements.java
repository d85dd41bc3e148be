package org.locsip.location.pidf;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Element;

/** Recognizes PIDF-LO's elements however their writer got case and namespace wrong. */
final class PidfElements {

  private PidfElements() {}

  /** The local name in lower case, or the empty string for an element of a vendor's namespace. */
  static String key(String namespace, String name) {
    return Namespaces.isPidfFamily(namespace) ? name.toLowerCase(Locale.ROOT) : "";
  }

  static String key(Element element) {
    return key(element.namespace(), element.name());
  }

  static @Nullable Element child(Element parent, String name) {
    for (XmlNode node : parent.content()) {
      if (node instanceof Element child
          && child.name().equalsIgnoreCase(name)
          && Namespaces.isPidfFamily(child.namespace())) {
        return child;
      }
    }
    return null;
  }

  /** Like {@link #child}, but serializers write an empty element for a value they do not have. */
  static @Nullable Element filledChild(Element parent, String name) {
    Element child = child(parent, name);
    return child == null || child.content().isEmpty() ? null : child;
  }

  static InvalidDocumentException invalid(Element element, String fault) {
    return new InvalidDocumentException(
        InvalidDocumentException.excerpt(element.name()) + " " + fault);
  }
}
