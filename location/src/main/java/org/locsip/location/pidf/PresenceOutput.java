package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlText;

/**
 * Builds one presence document, without indentation. The root declares the namespaces that turn out
 * to be in use, each once.
 */
final class PresenceOutput {

  private final StringBuilder out = new StringBuilder(1024);
  private final Map<String, String> prefixes = new LinkedHashMap<>();
  private boolean inStartTag;

  /** Opens an element; attributes may follow. */
  PresenceOutput start(String namespace, String name) {
    closeStartTag();
    out.append('<');
    name(namespace, name);
    inStartTag = true;
    return this;
  }

  /** Adds an attribute, unless its value is null. */
  PresenceOutput attribute(String name, @Nullable String value) {
    if (value != null) {
      attribute(out, name, value);
    }
    return this;
  }

  PresenceOutput text(String text) {
    closeStartTag();
    out.append(XmlText.escape(text, false));
    return this;
  }

  /** Adds a plain decimal that reads back as the same double. */
  PresenceOutput number(double value) {
    closeStartTag();
    double size = Math.abs(value);
    if (size < 1e15 && value == Math.rint(value)) {
      out.append((long) value);
    } else if (size >= 1e-3 && size < 1e7) {
      out.append(value);
    } else {
      out.append(BigDecimal.valueOf(value).stripTrailingZeros().toPlainString());
    }
    return this;
  }

  void end(String namespace, String name) {
    if (inStartTag) {
      inStartTag = false;
      out.append("/>");
    } else {
      out.append("</");
      name(namespace, name);
      out.append('>');
    }
  }

  /** Adds an element with only text in it, unless that is null. */
  void leaf(String namespace, String name, @Nullable String text) {
    if (text != null) {
      start(namespace, name).text(text).end(namespace, name);
    }
  }

  void copy(XmlNode.Element element) {
    start(element.namespace(), element.name());
    if (element.namespace().isEmpty()) {
      attribute("xmlns", "");
    }
    for (XmlNode.Attribute attribute : element.attributes()) {
      String namespace = attribute.namespace();
      String prefix = namespace.isEmpty() ? "" : prefix(namespace) + ":";
      attribute(prefix + attribute.name(), attribute.value());
    }
    for (XmlNode node : element.content()) {
      if (node instanceof XmlNode.Element child) {
        copy(child);
      } else if (node instanceof XmlNode.Text text) {
        text(text.value());
      }
    }
    end(element.namespace(), element.name());
  }

  /** Puts the root around all that was added. */
  byte[] toPresence(String entity) {
    StringBuilder document = new StringBuilder(out.length() + 512);
    document.append(XmlText.DECLARATION);
    document.append("<presence xmlns=\"" + Namespaces.PIDF + "\"");
    prefixes.forEach((namespace, prefix) -> attribute(document, "xmlns:" + prefix, namespace));
    attribute(document, "entity", entity);
    if (out.isEmpty()) {
      document.append("/>");
    } else {
      document.append('>').append(out).append("</presence>");
    }
    return document.toString().getBytes(UTF_8);
  }

  private void name(String namespace, String name) {
    if (!namespace.isEmpty()) {
      out.append(prefix(namespace)).append(':');
    }
    out.append(name);
  }

  private String prefix(String namespace) {
    if (namespace.equals(XMLConstants.XML_NS_URI)) {
      return XMLConstants.XML_NS_PREFIX;
    }
    String prefix = prefixes.get(namespace);
    if (prefix == null) {
      String usual = Namespaces.usualPrefix(namespace);
      prefix = usual != null ? usual : "x" + prefixes.size();
      prefixes.put(namespace, prefix);
    }
    return prefix;
  }

  private void closeStartTag() {
    if (inStartTag) {
      inStartTag = false;
      out.append('>');
    }
  }

  private static void attribute(StringBuilder to, String name, String value) {
    to.append(' ').append(name).append("=\"").append(XmlText.escape(value)).append('"');
  }
}
