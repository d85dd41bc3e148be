package org.locsip.filters;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/** The subset of XPath that filters use, evaluated on the PIDF-LO document of a fix. */
public record ElementPath(List<Step> steps) {

  /**
   * A name to look for.
   *
   * @param namespace null for any
   * @param local null for any
   */
  public record Name(@Nullable String namespace, @Nullable String local) {
    boolean matches(String otherNamespace, String otherLocal) {
      return (local == null || local.equals(otherLocal))
          && (namespace == null || namespace.equals(otherNamespace));
    }
  }

  /** Narrows the children that a step found under one parent. */
  public sealed interface Predicate {
    List<Element> narrow(List<Element> found);
  }

  /** As in {@code [2]}. */
  public record AtPosition(int position) implements Predicate {
    @Override
    public List<Element> narrow(List<Element> found) {
      return position <= found.size() ? List.of(found.get(position - 1)) : List.of();
    }
  }

  /** As in {@code [@xml:lang="de"]}, or with a null value {@code [@xml:lang]}. */
  public record WithAttribute(Name name, @Nullable String value) implements Predicate {
    @Override
    public List<Element> narrow(List<Element> found) {
      return found.stream().filter(this::isOn).toList();
    }

    private boolean isOn(Element element) {
      return element.attributes().stream()
          .filter(attribute -> name.matches(attribute.namespace(), attribute.name()))
          .anyMatch(attribute -> value == null || value.equals(attribute.value()));
    }
  }

  /** A step to children, or after {@code //} to descendants. */
  public record Step(boolean anyDepth, Name name, List<Predicate> predicates) {

    static Step to(boolean anyDepth, String namespace, String local) {
      return new Step(anyDepth, new Name(namespace, local), List.of());
    }

    /** Visits each parent once, so a chain of steps takes linear time. */
    private void collect(Element parent, Set<Element> visited, List<Element> results) {
      if (!visited.add(parent)) {
        return;
      }
      List<Element> children = parent.children();
      List<Element> found =
          children.stream().filter(child -> name.matches(child.namespace(), child.name())).toList();
      for (Predicate predicate : predicates) {
        found = predicate.narrow(found);
      }
      results.addAll(found);
      if (anyDepth) {
        children.forEach(child -> collect(child, visited, results));
      }
    }
  }

  /** Where a relative path starts (LOCSIP 10.5). */
  static final Step LOCATION_INFO = Step.to(true, Namespaces.GEOPRIV, "location-info");

  private static final List<Step> ADDRESS =
      List.of(LOCATION_INFO, Step.to(false, Namespaces.CIVIC, "civicAddress"));
  private static final List<Step> SPEED = List.of(Step.to(true, Namespaces.DYNAMIC, "speed"));

  private static final FixCache<Element> DOCUMENTS = new FixCache<>();

  /** It reads only our own output, whose depth was limited on the way in. */
  private static final SafeXml XML = new SafeXml(Integer.MAX_VALUE);

  public ElementPath {
    steps = List.copyOf(steps);
  }

  /** The values of the elements that this path finds. An unknown location has none. */
  List<String> valuesIn(@Nullable Fix fix) {
    if (fix == null) {
      return List.of();
    }
    // The paths that nearly everyone uses are answered from the model.
    if (isAddressField()) {
      String value = fix.civic() == null ? null : fix.civic().elements().get(label());
      return value == null ? List.of() : List.of(value);
    }
    if (steps.equals(SPEED)) {
      Double speed = fix.motion() == null ? null : fix.motion().speedMetresPerSecond();
      return speed == null ? List.of() : List.of(speed.toString());
    }
    List<Element> found = List.of(DOCUMENTS.get(fix, ElementPath::document));
    for (Step step : steps) {
      Set<Element> visited = Collections.newSetFromMap(new IdentityHashMap<>());
      List<Element> next = new ArrayList<>();
      found.forEach(parent -> step.collect(parent, visited, next));
      found = next;
    }
    return found.stream().map(ElementPath::valueOf).toList();
  }

  /** Whether this leads into the civic address. */
  boolean isCivic() {
    String namespace = last().name().namespace();
    return namespace == null
        ? CivicAddress.ELEMENT_NAMES.contains(label())
        : namespace.startsWith(Namespaces.CIVIC);
  }

  /** The local name of the element that this leads to. */
  String label() {
    String local = last().name().local();
    return local == null ? "an element" : local;
  }

  private Step last() {
    return steps.get(steps.size() - 1);
  }

  private boolean isAddressField() {
    return Namespaces.CIVIC.equals(last().name().namespace())
        && last().predicates().isEmpty()
        && CivicAddress.ELEMENT_NAMES.contains(label())
        && (steps.size() == 1
            ? last().anyDepth()
            : steps.subList(0, steps.size() - 1).equals(ADDRESS));
  }

  /**
   * An element's text, or its children's names and values, separated by characters that XML cannot
   * hold.
   */
  private static String valueOf(Element element) {
    return element.children().stream()
        .map(child -> '\1' + child.name() + '\2' + valueOf(child) + '\3')
        .collect(Collectors.joining("", element.text(), ""));
  }

  /** Written at a fixed time, so that a retention relative to the time of sending is no change. */
  private static Element document(Fix fix) {
    byte[] pidf = PidfWriter.write("pres:target", fix, LocationType.GEODETIC, Instant.EPOCH);
    try {
      return new Element("", "", List.of(), List.of(XML.read(pidf)));
    } catch (InvalidDocumentException e) {
      throw new IllegalStateException("cannot read our own PIDF-LO", e);
    }
  }

  long heapBytes() {
    return 120 + HeapBytes.sum(steps, step -> 140 + 160L * step.predicates().size());
  }
}
