package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.net.URI;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterDocument.Change;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;

/** The filters of one subscription, which last until it changes them (RFC 4660 3.3.3). */
public final class FilterSet {

  public static final FilterSet EMPTY = new FilterSet(List.of());

  /** The id of a LOCSIP document's filter. One of RFC 4661 cannot have it. */
  static final String NO_ID = "";

  private record Entry(String id, Scope scope, boolean enabled, Filter filter) {}

  private final List<Entry> entries;

  private FilterSet(List<Entry> entries) {
    this.entries = entries;
  }

  /**
   * The set after a SUBSCRIBE with this document. A LOCSIP document replaces all filters, and any
   * document replaces a LOCSIP filter, which has no id to be removed by.
   *
   * @param fetchedRegions the content of each of the document's {@link FilterDocument#regionUrls}
   */
  public FilterSet updatedBy(FilterDocument document, Map<URI, byte[]> fetchedRegions)
      throws InvalidDocumentException {
    Map<String, Entry> byId = new LinkedHashMap<>();
    if (!document.replacesAll()) {
      entries.forEach(entry -> byId.put(entry.id(), entry));
      byId.remove(NO_ID);
    }
    Regions regions = document.regions(fetchedRegions);
    for (Change change : document.changes()) {
      Entry entry = changed(byId.remove(change.id()), change, regions);
      if (entry != null) {
        byId.put(entry.id(), entry);
      }
    }
    FilterSet updated = new FilterSet(List.copyOf(byId.values()));
    updated.check(document.limits());
    return updated;
  }

  /** The filter for a Target: the one for its URI, else for its domain, else for everyone. */
  public Filter filterFor(UserId target) {
    return filterFor(target, target);
  }

  /**
   * The same where the SUBSCRIBE names something else: a list that the Target is on (RFC 4660 4.1),
   * or its alias. A filter for that URI comes after one for the domain.
   */
  public Filter filterFor(UserId target, UserId subscribed) {
    List<Scope> closestFirst =
        List.of(
            new Scope.User(target),
            new Scope.Domain(Objects.requireNonNullElse(target.domain(), "")),
            new Scope.User(subscribed),
            Scope.SUBSCRIBED);
    for (Scope scope : closestFirst) {
      for (Entry entry : entries) {
        if (entry.enabled() && entry.scope().equals(scope)) {
          return entry.filter();
        }
      }
    }
    return Filter.NONE;
  }

  private static @Nullable Entry changed(@Nullable Entry old, Change change, Regions regions)
      throws InvalidDocumentException {
    if (change.remove()) {
      return null;
    }
    if (change.content() != null) {
      Filter filter = change.content().compile(regions);
      return new Entry(change.id(), change.scope(), change.enabled(), filter);
    }
    if (old != null) {
      Scope scope = change.scope().equals(Scope.SUBSCRIBED) ? old.scope() : change.scope();
      return new Entry(old.id(), scope, change.enabled(), old.filter());
    }
    if (change.enabled()) {
      throw new InvalidDocumentException(
          "the new filter " + excerpt(change.id()) + " needs a what or a trigger");
    }
    return null;
  }

  private void check(Limits limits) throws InvalidDocumentException {
    Set<Scope> scopes = new HashSet<>();
    int triggers = 0;
    int outlinePoints = 0;
    for (Entry entry : entries) {
      if (entry.enabled() && !scopes.add(entry.scope())) {
        throw new InvalidDocumentException(
            "the filter " + excerpt(entry.id()) + " is for the same uri or domain as another");
      }
      triggers += Math.max(1, entry.filter().triggerCount());
      outlinePoints += entry.filter().outlinePoints();
    }
    limits.checkTriggers(triggers);
    limits.checkOutlinePoints(outlinePoints);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof FilterSet set && entries.equals(set.entries);
  }

  @Override
  public int hashCode() {
    return entries.hashCode();
  }
}
