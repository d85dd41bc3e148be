package org.locsip.location;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A street address (RFC 5139).
 *
 * @param language the {@code xml:lang} that it is written in
 * @param elements the values by element name, such as {@code country}, {@code A1} or {@code PC}
 * @param extensions the elements of other namespaces (RFC 6848)
 */
public record CivicAddress(
    @Nullable String language, Map<String, String> elements, List<Extension> extensions) {

  /** An address element that RFC 5139 does not define. */
  public record Extension(String namespace, String name, String value) {}

  public CivicAddress {
    elements = Map.copyOf(elements);
    extensions = List.copyOf(extensions);
  }

  public static CivicAddress of(Map<String, String> elements) {
    return new CivicAddress(null, elements, List.of());
  }
}
