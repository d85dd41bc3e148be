package org.locsip.qos;

import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.pidf.Namespaces;

/** An element that an address must have (LOCSIP 5.1.5.5): one of RFC 5139, or an extension. */
public record CivicElement(String namespace, String name) {

  boolean isIn(@Nullable CivicAddress address) {
    if (address == null) {
      return false;
    }
    if (namespace.equals(Namespaces.CIVIC)) {
      return address.elements().containsKey(name);
    }
    return address.extensions().stream()
        .anyMatch(other -> other.name().equals(name) && other.namespace().equals(namespace));
  }
}
