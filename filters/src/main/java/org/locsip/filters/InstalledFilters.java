package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A subscription's filters with their ids and scopes, and how a SUBSCRIBE updates them (RFC 4660
 * 3.3).
 *
 * @param <T> the form in which a filter is kept
 */
public record InstalledFilters<T>(List<Entry<T>> entries) {

  /** The id of a LOCSIP document's filter. One of RFC 4661 cannot have it. */
  static final String NO_ID = "";

  public record Entry<T>(String id, FilterScope scope, boolean enabled, T filter) {
    boolean isFor(FilterScope wanted) {
      return enabled
          && (scope.equals(wanted)
              || (scope instanceof FilterScope.Phone phone && phone.mayBe(wanted)));
    }
  }

  /**
   * A LOCSIP filter replaces all others, and any document replaces a LOCSIP filter, which has no id
   * to be removed by.
   */
  InstalledFilters<T> updatedBy(List<FilterUpdate<T>> changes) throws InvalidDocumentException {
    Map<String, Entry<T>> byId = new LinkedHashMap<>();
    if (changes.stream().noneMatch(change -> change.id().equals(NO_ID))) {
      entries.forEach(entry -> byId.put(entry.id(), entry));
      byId.remove(NO_ID);
    }
    for (FilterUpdate<T> change : changes) {
      Entry<T> entry = changed(byId.remove(change.id()), change);
      if (entry != null) {
        byId.put(entry.id(), entry);
      }
    }
    return new InstalledFilters<>(List.copyOf(byId.values()));
  }

  /** The filter for the Target's URI, its domain, the URI subscribed to, or else everyone. */
  @Nullable T closest(UserId target, UserId subscribed) {
    List<FilterScope> closestFirst =
        List.of(
            new FilterScope.User(target),
            new FilterScope.Domain(Objects.requireNonNullElse(target.domain(), "")),
            new FilterScope.User(subscribed),
            FilterScope.SUBSCRIBED);
    for (FilterScope scope : closestFirst) {
      for (Entry<T> entry : entries) {
        if (entry.isFor(scope)) {
          return entry.filter();
        }
      }
    }
    return null;
  }

  private @Nullable Entry<T> changed(@Nullable Entry<T> old, FilterUpdate<T> change)
      throws InvalidDocumentException {
    if (change.remove()) {
      return null;
    }
    if (change.content() != null) {
      return new Entry<>(change.id(), change.scope(), change.enabled(), change.content());
    }
    if (old != null) {
      FilterScope scope =
          change.scope().equals(FilterScope.SUBSCRIBED) ? old.scope() : change.scope();
      return new Entry<>(old.id(), scope, change.enabled(), old.filter());
    }
    if (change.enabled()) {
      throw new InvalidDocumentException(
          "the new filter " + excerpt(change.id()) + " needs a what or a trigger");
    }
    return null;
  }
}
