package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.filters.FilterDocument.UnresolvedCondition;
import org.locsip.location.LocationType;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;

/**
 * Reads one {@code filter-set} of RFC 4661 with the conditions of RFC 6447. Draft 06 differs only
 * in putting them and {@code locationType} directly under {@code filter}. Its Figure 3 is described
 * as "any of four fields", but has them in one trigger, so all four must change.
 */
final class RfcDialect {

  static final String NAMESPACE = "urn:ietf:params:xml:ns:simple-filter";

  private static final int MAX_NAME_LENGTH = 256;

  private final Users users;
  private final FilterLimits limits;
  private final ConditionReader conditions;
  private final Map<String, String> bindings = new HashMap<>();
  private int triggerCount;

  RfcDialect(Users users, FilterLimits limits, ConditionReader conditions) {
    this.users = users;
    this.limits = limits;
    this.conditions = conditions;
  }

  List<FilterUpdate<Content>> read(Element root) throws InvalidDocumentException {
    for (Element child : Dom.children(root)) {
      if (Dom.is(child, NAMESPACE, "ns-bindings")) {
        for (Element binding : Dom.children(child, NAMESPACE, "ns-binding")) {
          bindings.put(binding.getAttribute("prefix").strip(), binding.getAttribute("urn").strip());
        }
      } else if (!Dom.is(child, NAMESPACE, "filter")) {
        throw FilterElements.unsupported(child);
      }
    }
    if (root.hasAttribute("package") && !root.getAttribute("package").strip().equals("presence")) {
      throw new InvalidDocumentException("the package of a filter-set must be presence");
    }
    Set<String> ids = new HashSet<>();
    List<FilterUpdate<Content>> changes = new ArrayList<>();
    for (Element filter : Dom.children(root, NAMESPACE, "filter")) {
      FilterUpdate<Element> change = update(filter, scope(filter, users));
      if (!ids.add(change.id())) {
        throw new InvalidDocumentException("two filters have the id " + excerpt(change.id()));
      }
      changes.add(change.with(change.content() == null ? null : content(filter)));
    }
    if (changes.isEmpty()) {
      throw new InvalidDocumentException("filter-set has no filter");
    }
    return changes;
  }

  /** What a {@code filter} element does. Its content, if that counts, is the element itself. */
  static FilterUpdate<Element> update(Element filter, FilterScope scope)
      throws InvalidDocumentException {
    boolean remove = flag(filter, "remove", false);
    boolean bare = remove || Dom.children(filter).isEmpty();
    return new FilterUpdate<>(
        name(filter, "id").intern(),
        scope,
        remove,
        flag(filter, "enabled", true),
        bare ? null : filter);
  }

  static FilterScope scope(Element filter, Users users) throws InvalidDocumentException {
    if (filter.hasAttribute("uri") && filter.hasAttribute("domain")) {
      throw new InvalidDocumentException("a filter cannot have both uri and domain");
    } else if (filter.hasAttribute("domain")) {
      return new FilterScope.Domain(Users.canonicalHost(name(filter, "domain")));
    }
    return filter.hasAttribute("uri")
        ? FilterScope.User.of(name(filter, "uri"), users)
        : FilterScope.SUBSCRIBED;
  }

  private static boolean flag(Element filter, String name, boolean otherwise)
      throws InvalidDocumentException {
    return filter.hasAttribute(name)
        ? FilterElements.flag(name, filter.getAttribute(name))
        : otherwise;
  }

  private static String name(Element filter, String attribute) throws InvalidDocumentException {
    String name = FilterElements.strip(filter.getAttribute(attribute));
    if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
      throw new InvalidDocumentException(
          "the " + attribute + " of a filter must have 1 to " + MAX_NAME_LENGTH + " characters");
    }
    return name;
  }

  private Content content(Element filter) throws InvalidDocumentException {
    List<List<UnresolvedCondition>> triggers = new ArrayList<>();
    List<Element> what = new ArrayList<>();
    for (Element part : Dom.children(filter)) {
      if (Dom.is(part, NAMESPACE, "what")) {
        what.addAll(Dom.children(part));
      } else if (Dom.is(part, NAMESPACE, "trigger")) {
        triggers.add(trigger(Dom.children(part), false));
      } else if (isLocationType(part)) {
        what.add(part);
      } else {
        triggers.add(trigger(List.of(part), true));
      }
    }
    // RFC 4660 5.4: an empty trigger is as good as none.
    triggers.removeIf(List::isEmpty);
    return new Content(triggers, selection(what));
  }

  private List<UnresolvedCondition> trigger(List<Element> elements, boolean isDraft)
      throws InvalidDocumentException {
    limits.checkTriggers(++triggerCount);
    limits.checkConditions(elements.size());
    List<UnresolvedCondition> unresolved = new ArrayList<>();
    for (Element element : elements) {
      unresolved.add(conditions.readRfc(element, bindings, isDraft));
    }
    return unresolved;
  }

  private static boolean isLocationType(Element element) {
    return FilterElements.nameIn(ConditionReader.RFC_NAMESPACES, element).equals("locationType");
  }

  private static TypeSelection selection(List<Element> what) throws InvalidDocumentException {
    FilterElements.refuseAny(what.stream().filter(item -> !isLocationType(item)).toList());
    if (what.isEmpty()) {
      return TypeSelection.ANY;
    }
    Element element = what.get(0);
    if (what.size() > 1) {
      throw invalid(element, "may appear only once in a filter");
    }
    boolean exact = FilterElements.flag("exact", FilterElements.attribute(element, "exact"));
    String words = FilterElements.text(element).toLowerCase(Locale.ROOT).replaceAll("\\s+", " ");
    return switch (words) {
      case "any" -> TypeSelection.ANY;
      case "civic" -> new TypeSelection(List.of(LocationType.CIVIC), exact);
      case "geodetic" -> new TypeSelection(List.of(LocationType.GEODETIC), exact);
      case "civic geodetic" ->
          new TypeSelection(List.of(LocationType.CIVIC, LocationType.GEODETIC), exact);
      case "geodetic civic" ->
          new TypeSelection(List.of(LocationType.GEODETIC, LocationType.CIVIC), exact);
      default -> throw invalid(element, "must be any, or a list of civic and geodetic");
    };
  }
}
