package org.locsip.xdms.usage;

import java.util.Map;
import java.util.Objects;
import javax.xml.namespace.QName;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.SourceElement;

/**
 * The structure of a usage's documents: a root, and every element of the namespaces it knows.
 *
 * @param types by namespace, and then by name
 */
record Schema(QName root, Map<String, Map<String, ElementType>> types) {
  void check(SourceElement found) throws Conflict {
    if (!found.name().equals(root)) {
      throw ElementType.invalid(
          found,
          "is the wrong root; expected " + root.getLocalPart() + " of " + root.getNamespaceURI());
    }
    checkTree(found);
  }

  private void checkTree(SourceElement element) throws Conflict {
    QName name = element.name();
    ElementType type =
        Objects.requireNonNull(
            types.getOrDefault(name.getNamespaceURI(), Map.of()).get(name.getLocalPart()));
    type.check(element);
    for (SourceElement child : element.children()) {
      String namespace = child.name().getNamespaceURI();
      if (type.owns(child)) {
        checkTree(child);
      } else if (types.containsKey(namespace)) {
        // RFC 4825 8.2.5. It catches an <entry> that lacks its prefix, which would be no member.
        throw ElementType.invalid(child, "of " + namespace + " is not defined for that place");
      }
    }
  }
}
