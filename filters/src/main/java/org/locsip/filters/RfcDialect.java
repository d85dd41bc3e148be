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
import javax.xml.namespace.QName;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.filters.FilterDocument.UnresolvedCondition;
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

  static boolean isRoot(QName name) {
    return name.equals(new QName(FilterSetXml.NAMESPACE, "filter-set"));
  }

  List<FilterUpdate<Content>> read(FilterSetXml root) throws InvalidDocumentException {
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
    List<FilterUpdate<Content>> changes = new ArrayList<>();
    for (FilterXml filter : root.filters) {
      String id = name("id", filter.id).intern();
      if (!ids.add(id)) {
        throw new InvalidDocumentException("two filters have the id " + excerpt(id));
      }
      boolean remove = FilterElements.flag("remove", filter.remove, false);
      boolean enabled = FilterElements.flag("enabled", filter.enabled, true);
      Content content = remove || filter.parts.isEmpty() ? null : content(filter);
      changes.add(new FilterUpdate<>(id, scope(filter), remove, enabled, content));
    }
    return changes;
  }

  private FilterScope scope(FilterXml filter) throws InvalidDocumentException {
    if (filter.uri != null && filter.domain != null) {
      throw new InvalidDocumentException("a filter cannot have both uri and domain");
    } else if (filter.domain != null) {
      return new FilterScope.Domain(Users.canonicalHost(name("domain", filter.domain)));
    } else if (filter.uri == null) {
      return FilterScope.SUBSCRIBED;
    }
    return FilterScope.User.of(name("uri", filter.uri), users);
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
    List<List<UnresolvedCondition>> triggers = new ArrayList<>();
    List<Element> what = new ArrayList<>();
    for (Object part : filter.parts) {
      if (part instanceof FilterSetXml.What group) {
        what.addAll(OpenElement.elements(group.items));
      } else if (part instanceof FilterSetXml.Trigger trigger) {
        triggers.add(trigger(OpenElement.elements(trigger.conditions), false));
      } else if (part instanceof OpenElement open && isLocationType(open.element())) {
        what.add(open.element());
      } else {
        triggers.add(trigger(List.of(((OpenElement) part).element()), true));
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
    boolean exact = FilterElements.flag("exact", FilterElements.attribute(element, "exact"), false);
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
