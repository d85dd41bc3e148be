package org.locsip.xdms.usage;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.xml.namespace.QName;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.SourceElement;

/** The structure of a usage's documents: a root, and every element of the namespaces it knows. */
final class Schema {
  private final QName root;
  private final Map<QName, ElementType> types;
  private final Set<String> namespaces;

  /** The types are given by namespace, and then by name. */
  Schema(QName root, Map<String, Map<String, ElementType>> types) {
    Map<QName, ElementType> byName = new HashMap<>();
    types.forEach(
        (namespace, names) ->
            names.forEach((name, type) -> byName.put(new QName(namespace, name), type)));
    this.root = root;
    this.types = byName;
    this.namespaces = types.keySet();
  }

  void check(SourceElement found) throws Conflict {
    if (!found.name().equals(root)) {
      throw ElementType.invalid(
          found,
          "is the wrong root; expected " + root.getLocalPart() + " of " + root.getNamespaceURI());
    }
    checkTree(found);
  }

  private void checkTree(SourceElement element) throws Conflict {
    ElementType type = Objects.requireNonNull(types.get(element.name()));
    type.check(element);
    for (SourceElement child : element.children()) {
      String namespace = child.name().getNamespaceURI();
      if (type.owns(child)) {
        checkTree(child);
      } else if (namespaces.contains(namespace)) {
        // RFC 4825 8.2.5. It catches an <entry> that lacks its prefix, which would be no member.
        throw ElementType.invalid(child, "of " + namespace + " is not defined for that place");
      }
    }
  }
}
