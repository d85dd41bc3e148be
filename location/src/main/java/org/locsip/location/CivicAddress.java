package org.locsip.location;

import java.util.LinkedHashMap;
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

  /** The elements of RFC 5139, in the order of its schema. */
  public static final List<String> ELEMENT_NAMES =
      List.of(
          ("country A1 A2 A3 A4 A5 A6 PRM PRD RD STS POD POM RDSEC RDBR RDSUBBR HNO HNS LMK LOC"
                  + " FLR NAM PC BLD UNIT ROOM SEAT PLC PCN POBOX ADDCODE")
              .split(" "));

  /** An address element that RFC 5139 does not define. */
  public record Extension(String namespace, String name, String value) {}

  public CivicAddress {
    elements = Map.copyOf(elements);
    extensions = List.copyOf(extensions);
  }

  public static CivicAddress of(Map<String, String> elements) {
    return new CivicAddress(null, elements, List.of());
  }

  public boolean isEmpty() {
    return elements.isEmpty() && extensions.isEmpty();
  }

  /**
   * Every value by name, in the schema's order, and then the extensions as {@code {namespace}name}.
   */
  public Map<String, String> valuesByName() {
    Map<String, String> values = new LinkedHashMap<>();
    ELEMENT_NAMES.stream()
        .filter(elements::containsKey)
        .forEach(name -> values.put(name, elements.get(name)));
    extensions.forEach(e -> values.put("{" + e.namespace() + "}" + e.name(), e.value()));
    return values;
  }
}
