package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Crossing.Direction;
import org.locsip.filters.FilterDocument.UnresolvedCondition;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;

/** Reads each {@link Condition} from its element, in every dialect. */
record ConditionReader(Users users, CrossingReader crossings) {

  /** RFC 4661's and RFC 6447's. No name is in both, so an element may stand in either. */
  static final Set<String> RFC_NAMESPACES =
      Set.of(RfcDialect.NAMESPACE, "urn:ietf:params:xml:ns:location-filter");

  /** The specification prints its examples in no namespace. */
  static final Set<String> LOCSIP_NAMESPACES = Set.of("urn:oma:xml:locsip:filter:1.0", "");

  /** Our own, for attributes and for the element that names a collection in every dialect. */
  static final String EXTENSIONS = "urn:locsip:extensions:1";

  private static final int MAX_VALUE_LENGTH = 256;

  /**
   * A condition of RFC 4661 or RFC 6447.
   *
   * @param bindings the document's {@code ns-bindings}, by prefix
   * @param isDraft whether it stands where only draft 06 has it
   */
  UnresolvedCondition readRfc(Element element, Map<String, String> bindings, boolean isDraft)
      throws InvalidDocumentException {
    if (Dom.is(element, EXTENSIONS, "fences")) {
      return crossings.readCollection(element);
    }
    String name = FilterElements.nameIn(RFC_NAMESPACES, element);
    CrossingReader.refuseRegionAttributes(name, element);
    return switch (name) {
      case "enterOrExit" -> crossings.read(element, Direction.EITHER, isDraft);
      case "moved" -> resolved(new Moved(Moved.Axes.ALL, Quantities.metres(element)));
      case "changed" -> resolved(changed(element, PathReader.singleElement(element, bindings)));
      case "added" -> resolved(new Appearance(PathReader.singleElement(element, bindings), true));
      case "removed" ->
          resolved(new Appearance(PathReader.singleElement(element, bindings), false));
      default -> throw FilterElements.unsupported(element);
    };
  }

  /** The conditions of an event of LOCSIP 10. Each is a trigger of its own. */
  List<UnresolvedCondition> readLocsip(Element event) throws InvalidDocumentException {
    if (Dom.is(event, EXTENSIONS, "fences")) {
      return List.of(crossings.readCollection(event));
    }
    String name = FilterElements.nameIn(LOCSIP_NAMESPACES, event);
    CrossingReader.refuseRegionAttributes(name, event);
    return switch (name) {
      case "enter" -> List.of(crossings.read(event, Direction.ENTER, true));
      case "exit" -> List.of(crossings.read(event, Direction.EXIT, true));
      case "inRange" -> ranges(event, true);
      case "outOfRange" -> ranges(event, false);
      case "movedHoriz" -> one(new Moved(Moved.Axes.HORIZONTAL, Quantities.metres(event)));
      case "movedVert" -> one(new Moved(Moved.Axes.VERTICAL, Quantities.metres(event)));
      case "speedExceeds" -> one(new SpeedExceeds(Quantities.metresPerSecond(event)));
      case "valueChanges" -> one(new Changed(PathReader.steps(event), null));
      default -> throw FilterElements.unsupported(event);
    };
  }

  private static Condition changed(Element element, ElementPath path)
      throws InvalidDocumentException {
    String from = value(element, "from");
    String to = value(element, "to");
    String step = value(element, "by");
    BigDecimal by = step == null ? null : Quantities.decimal(step);
    if (step != null && (by == null || by.signum() < 0)) {
      throw invalid(element, "must have a by that is a number, and not negative");
    }
    return from == null && to == null ? new Changed(path, by) : new Transition(path, from, to, by);
  }

  private static @Nullable String value(Element element, String attribute)
      throws InvalidDocumentException {
    String value = FilterElements.attribute(element, attribute);
    if (value != null && value.length() > MAX_VALUE_LENGTH) {
      throw invalid(element, "has a " + attribute + " over " + MAX_VALUE_LENGTH + " characters");
    }
    return value;
  }

  /** One for each entry, so that a second Target's arrival fires while the first is in range. */
  private List<UnresolvedCondition> ranges(Element event, boolean within)
      throws InvalidDocumentException {
    List<UserId> others = new ArrayList<>();
    List<Double> distances = new ArrayList<>();
    for (Element child : Dom.children(event)) {
      switch (FilterElements.nameIn(LOCSIP_NAMESPACES, child)) {
        case "entry" -> others.add(user(child));
        case "distance" -> distances.add(Quantities.metres(child));
        default -> throw FilterElements.unsupported(child);
      }
    }
    if (others.isEmpty() || distances.size() != 1) {
      throw invalid(event, "must have at least one entry and exactly one distance");
    }
    return others.stream()
        .map(other -> resolved(new Range(other, within, distances.get(0))))
        .toList();
  }

  private UserId user(Element entry) throws InvalidDocumentException {
    String uri = Objects.requireNonNullElse(FilterElements.attribute(entry, "uri"), "");
    return users
        .parse(uri)
        .orElseThrow(
            () -> invalid(entry, "must have a sip, pres or tel uri, not '" + excerpt(uri) + "'"));
  }

  private static List<UnresolvedCondition> one(Condition condition) {
    return List.of(resolved(condition));
  }

  private static UnresolvedCondition resolved(Condition condition) {
    return regions -> condition;
  }
}
