package org.locsip.xdms.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.XmlText;

/** A document's exact text, and its elements as places in that text. */
public record XmlDocument(String text, SourceElement root) {

  public byte[] bytes() {
    return text.getBytes(UTF_8);
  }

  /** An element as it was written, with no namespace declarations added (RFC 4825 8.3). */
  public String source(SourceElement element) {
    return text.substring(element.start(), element.end());
  }

  /** An element that means the same in any other document, since it declares what it inherits. */
  public String standalone(SourceElement element) {
    Map<String, String> inherited = element.bindings();
    inherited.putIfAbsent("", "");
    inherited.keySet().removeAll(element.declarations().keySet());
    int afterName = tags().endOfName(element.start());
    StringBuilder copy = new StringBuilder().append(text, element.start(), afterName);
    inherited.forEach((prefix, namespace) -> copy.append(XmlText.xmlns(prefix, namespace)));
    return copy.append(text, afterName, element.end()).toString();
  }

  Optional<TagScanner.Span> attribute(SourceElement element, QName name) {
    return element.attributes().keySet().stream()
        .filter(name::equals)
        .findFirst()
        .map(asWritten -> tags().attributes(element.start()).get(Dom.qualifiedName(asWritten)));
  }

  TagScanner tags() {
    return new TagScanner(text);
  }
}
