package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Deque;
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

  /** The prefix and the name of each element that is open, the innermost first. */
  private final Deque<String> open = new ArrayDeque<>();

  private boolean inStartTag;

  /** Opens an element; attributes may follow. */
  PresenceOutput start(String namespace, String name) {
    closeStartTag();
    String prefix = prefix(namespace);
    out.append('<').append(prefix).append(name);
    open.push(name);
    open.push(prefix);
    inStartTag = true;
    return this;
  }

  /** Adds an attribute, unless its value is null. */
  PresenceOutput attribute(String name, @Nullable String value) {
    if (value != null) {
      out.append(XmlText.attribute(name, value));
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

  /** Closes the innermost element. */
  PresenceOutput end() {
    String prefix = open.pop();
    String name = open.pop();
    if (inStartTag) {
      inStartTag = false;
      out.append("/>");
    } else {
      out.append("</").append(prefix).append(name).append('>');
    }
    return this;
  }

  /** Adds an element with only text in it, unless that is null. */
  void leaf(String namespace, String name, @Nullable String text) {
    if (text != null) {
      start(namespace, name).text(text).end();
    }
  }

  void copy(XmlNode.Element element) {
    start(element.namespace(), element.name());
    if (element.namespace().isEmpty()) {
      attribute("xmlns", "");
    }
    for (XmlNode.Attribute attribute : element.attributes()) {
      attribute(prefix(attribute.namespace()) + attribute.name(), attribute.value());
    }
    for (XmlNode node : element.content()) {
      if (node instanceof XmlNode.Element child) {
        copy(child);
      } else if (node instanceof XmlNode.Text text) {
        text(text.value());
      }
    }
    end();
  }

  /** Puts the root around all that was added. */
  byte[] toPresence(String entity) {
    StringBuilder document = new StringBuilder(out.length() + 512);
    document.append(XmlText.DECLARATION);
    document.append("<presence xmlns=\"" + Namespaces.PIDF + "\"");
    prefixes.forEach(
        (namespace, prefix) -> document.append(XmlText.xmlns(prefix.replace(":", ""), namespace)));
    document.append(XmlText.attribute("entity", entity));
    if (out.isEmpty()) {
      document.append("/>");
    } else {
      document.append('>').append(out).append("</presence>");
    }
    return document.toString().getBytes(UTF_8);
  }

  /** With its colon, or empty for no namespace. */
  private String prefix(String namespace) {
    if (namespace.isEmpty() || namespace.equals(XMLConstants.XML_NS_URI)) {
      return namespace.isEmpty() ? "" : "xml:";
    }
    String prefix = prefixes.get(namespace);
    if (prefix == null) {
      String usual = Namespaces.usualPrefix(namespace);
      prefix = (usual != null ? usual : "x" + prefixes.size()) + ":";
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
}
