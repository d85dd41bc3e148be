package org.locsip.notifier.xcapdiff;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.XmlText;
import org.locsip.notifier.xcapdiff.SelectedResource.Kind;
import org.locsip.notifier.xcapdiff.SelectedResource.Name;

/** Writes the XCAP diff format (RFC 5874 3), a line for each resource. */
final class DiffXml {
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:xcap-diff";

  /** The default namespace is left free for the elements that are shown. */
  private static final String PREFIX = "d";

  private DiffXml() {}

  static String document(URI root, List<String> lines) {
    return XmlText.DECLARATION
        + "\n"
        + ("<d:xcap-diff"
            + XmlText.xmlns(PREFIX, NAMESPACE)
            + attribute("xcap-root", root.toString()))
        + (">\n" + String.join("", lines) + "</d:xcap-diff>\n");
  }

  /** A change from one version to another. Null is a resource that does not exist. */
  static String withoutContent(Name name, @Nullable String previous, @Nullable String next) {
    String attributes;
    if (name.kind() == Kind.DOCUMENT) {
      attributes = attribute("previous-etag", previous) + attribute("new-etag", next);
    } else if (next == null) {
      attributes = attribute("exists", "false");
    } else {
      // An empty element says this by itself. An empty attribute would pass for its value.
      attributes = name.kind() == Kind.ATTRIBUTE ? attribute("omitted", "true") : "";
    }
    return "<" + tag(PREFIX, name) + attribute("sel", name.sel()) + attributes + "/>\n";
  }

  /** An element stays as it is in its document, inside the namespaces that it had there. */
  static String withContent(SelectedResource component, String content) {
    Name name = component.name();
    String prefix = PREFIX;
    for (int i = 1; component.namespaces().containsKey(prefix); i++) {
      prefix = PREFIX + i;
    }
    StringBuilder xml = new StringBuilder("<" + tag(prefix, name) + attribute("sel", name.sel()));
    xml.append(prefix.equals(PREFIX) ? "" : XmlText.xmlns(prefix, NAMESPACE));
    component
        .namespaces()
        .forEach((bound, namespace) -> xml.append(XmlText.xmlns(bound, namespace)));
    xml.append('>').append(name.kind() == Kind.ELEMENT ? content : XmlText.escape(content));
    return xml + "</" + tag(prefix, name) + ">\n";
  }

  private static String tag(String prefix, Name name) {
    return prefix + ":" + name.kind().name().toLowerCase(Locale.ROOT);
  }

  private static String attribute(String name, @Nullable String value) {
    return value == null ? "" : XmlText.attribute(name, value);
  }
}
