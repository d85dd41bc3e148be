package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterDocument.Clause;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.filters.FilterSetXml.FilterXml;
import org.locsip.location.LocationType;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.OpenElement;
import org.w3c.dom.Element;

/**
 * Reads one {@code filter-set} of RFC 4661 with the conditions of RFC 6447. Draft 06 differs only
 * in putting them and {@code locationType} directly under {@code filter}.
 */
final class RfcDialect {

  /** No name is in both, so one that lacks its prefix still has a plain meaning. */
  private static final Set<String> NAMESPACES =
      Set.of(FilterSetXml.NAMESPACE, "urn:ietf:params:xml:ns:location-filter");

  private static final int MAX_NAME_LENGTH = 256;

  private final Users users;
  private final Limits limits;
  private final CrossingReader crossings;
  private final Map<String, String> bindings = new HashMap<>();
  private int triggerCount;

  RfcDialect(Users users, Limits limits, CrossingReader crossings) {
    this.users = users;
    this.limits = limits;
    this.crossings = crossings;
  }

  static boolean isRoot(QName name) {
    return name.equals(new QName(FilterSetXml.NAMESPACE, "filter-set"));
  }

  List<Change<Content>> read(FilterSetXml root) throws InvalidDocumentException {
    FilterElements.refuseAny(OpenElement.elements(root.others));
    if (root.eventPackage != null && !root.eventPackage.strip().equals("presence")) {
      throw new InvalidDocumentException("the package of a filter-set must be presence");
    }
    if (root.filters.isEmpty()) {
      throw new InvalidDocumentException("filter-set has no filter");
    }
    root.bindings.stream()
        .flatMap(group -> group.all.stream())
        .forEach(binding -> bindings.put(binding.prefix.strip(), binding.urn.strip()));
    Set<String> ids = new HashSet<>();
    List<Change<Content>> changes = new ArrayList<>();
    for (FilterXml filter : root.filters) {
      String id = name("id", filter.id).intern();
      if (!ids.add(id)) {
        throw new InvalidDocumentException("two filters have the id " + excerpt(id));
      }
      boolean remove = FilterElements.flag("remove", filter.remove, false);
      boolean enabled = FilterElements.flag("enabled", filter.enabled, true);
      Content content = remove || filter.parts.isEmpty() ? null : content(filter);
      changes.add(new Change<>(id, scope(filter), remove, enabled, content));
    }
    return changes;
  }

  private Scope scope(FilterXml filter) throws InvalidDocumentException {
    if (filter.uri != null && filter.domain != null) {
      throw new InvalidDocumentException("a filter cannot have both uri and domain");
    } else if (filter.domain != null) {
      return new Scope.Domain(Users.canonicalHost(name("domain", filter.domain)));
    } else if (filter.uri == null) {
      return Scope.SUBSCRIBED;
    }
    return Scope.User.of(name("uri", filter.uri), users);
  }

  private static String name(String attribute, String value) throws InvalidDocumentException {
    String name = FilterElements.strip(value);
    if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
      throw new InvalidDocumentException(
          "the " + attribute + " of a filter must have 1 to " + MAX_NAME_LENGTH + " characters");
    }
    return name;
  }

  private Content content(FilterXml filter) throws InvalidDocumentException {
    List<List<Clause>> triggers = new ArrayList<>();
    List<Element> what = new ArrayList<>();
    for (Object part : filter.parts) {
      if (part instanceof FilterSetXml.What group) {
        what.addAll(OpenElement.elements(group.items));
      } else if (part instanceof FilterSetXml.Trigger trigger) {
        triggers.add(trigger(OpenElement.elements(trigger.conditions)));
      } else if (part instanceof OpenElement open && isLocationType(open.element())) {
        what.add(open.element());
      } else {
        triggers.add(trigger(List.of(((OpenElement) part).element())));
      }
    }
    // RFC 4660 5.4: an empty trigger is as good as none.
    triggers.removeIf(List::isEmpty);
    return new Content(triggers, selection(what));
  }

  private List<Clause> trigger(List<Element> conditions) throws InvalidDocumentException {
    limits.checkTriggers(++triggerCount);
    limits.checkConditions(conditions.size());
    List<Clause> clauses = new ArrayList<>();
    for (Element element : conditions) {
      if (FilterElements.nameIn(NAMESPACES, element).equals("enterOrExit")) {
        clauses.add(crossings.read(element, Crossing.Direction.EITHER));
      } else {
        Condition condition = condition(element);
        clauses.add(regions -> condition);
      }
    }
    return clauses;
  }

  private Condition condition(Element element) throws InvalidDocumentException {
    CrossingReader.refuseDwell(element);
    return switch (FilterElements.nameIn(NAMESPACES, element)) {
      case "moved" -> new Moved(Moved.Axes.ALL, Quantities.metres(element));
      case "changed" -> changed(element);
      case "added" -> new Appearance(PathReader.singleElement(element, bindings), true);
      case "removed" -> new Appearance(PathReader.singleElement(element, bindings), false);
      default -> throw FilterElements.unsupported(element);
    };
  }

  private Condition changed(Element element) throws InvalidDocumentException {
    Path path = PathReader.singleElement(element, bindings);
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
    if (value != null && value.length() > MAX_NAME_LENGTH) {
      throw invalid(element, "has a " + attribute + " over " + MAX_NAME_LENGTH + " characters");
    }
    return value;
  }

  private static boolean isLocationType(Element element) {
    return FilterElements.nameIn(NAMESPACES, element).equals("locationType");
  }

  private static Selection selection(List<Element> what) throws InvalidDocumentException {
    FilterElements.refuseAny(what.stream().filter(item -> !isLocationType(item)).toList());
    if (what.isEmpty()) {
      return Selection.ANY;
    }
    Element element = what.get(0);
    if (what.size() > 1) {
      throw invalid(element, "may appear only once in a filter");
    }
    boolean exact = FilterElements.flag("exact", FilterElements.attribute(element, "exact"), false);
    String words = FilterElements.text(element).toLowerCase(Locale.ROOT).replaceAll("\\s+", " ");
    return switch (words) {
      case "any" -> Selection.ANY;
      case "civic" -> new Selection(List.of(LocationType.CIVIC), exact);
      case "geodetic" -> new Selection(List.of(LocationType.GEODETIC), exact);
      case "civic geodetic" ->
          new Selection(List.of(LocationType.CIVIC, LocationType.GEODETIC), exact);
      case "geodetic civic" ->
          new Selection(List.of(LocationType.GEODETIC, LocationType.CIVIC), exact);
      default -> throw invalid(element, "must be any, or a list of civic and geodetic");
    };
  }
}
