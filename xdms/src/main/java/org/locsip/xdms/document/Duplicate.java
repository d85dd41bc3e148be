package org.locsip.xdms.document;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.xml.XmlText;

/**
 * An attribute whose value is not unique, for a conflict report (RFC 4825 11.1).
 *
 * @param alternatives values that the client might try instead
 */
public record Duplicate(SourceElement element, String attribute, List<String> alternatives) {

  String report() {
    return alternatives.stream()
        .map(value -> XmlText.element("alt-value", value))
        .collect(
            Collectors.joining(
                "", "<exists" + XmlText.attribute("field", field()) + ">", "</exists>"));
  }

  /**
   * A selector by position, since the value does not distinguish the element from its duplicate.
   */
  private String field() {
    SourceElement root = element;
    Deque<SourceElement> path = new ArrayDeque<>();
    for (SourceElement parent = root.parent(); parent != null; parent = root.parent()) {
      path.addFirst(root);
      root = parent;
    }
    StringBuilder field = new StringBuilder(root.name().getLocalPart());
    Map<String, String> prefixes = new LinkedHashMap<>();
    SourceElement parent = root;
    for (SourceElement step : path) {
      String namespace = step.name().getNamespaceURI();
      field.append('/');
      if (!namespace.equals(root.name().getNamespaceURI())) {
        prefixes.putIfAbsent(namespace, "n" + (prefixes.size() + 1));
        field.append(prefixes.get(namespace)).append(':');
      }
      List<SourceElement> sameName = parent.children(step.name());
      String position = sameName.size() == 1 ? "" : "[" + (sameName.indexOf(step) + 1) + "]";
      field.append(PercentEncoding.encode(step.name().getLocalPart() + position));
      parent = step;
    }
    field.append("/@").append(attribute).append(prefixes.isEmpty() ? "" : "?");
    prefixes.forEach(
        (uri, prefix) -> field.append(PercentEncoding.encode("xmlns(" + prefix + "=" + uri + ")")));
    return field.toString();
  }
}
