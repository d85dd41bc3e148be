package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * The filters of one subscription, which last until it changes them (RFC 4660 3.3.3). Only {@link
 * #updatedBy} checks limits.
 */
public record FilterSet(InstalledFilters<Filter> installed) {

  public static final FilterSet EMPTY = new FilterSet(new InstalledFilters<>(List.of()));

  /** One filter for every Target. */
  public static FilterSet of(Filter filter) {
    return new FilterSet(
        new InstalledFilters<>(
            List.of(
                new InstalledFilters.Entry<>(
                    InstalledFilters.NO_ID, FilterScope.SUBSCRIBED, true, filter))));
  }

  /**
   * The set after a SUBSCRIBE with this document.
   *
   * @param fetchedRegions the content of each of the document's {@link FilterDocument#regionUrls}
   */
  public FilterSet updatedBy(FilterDocument document, Map<URI, byte[]> fetchedRegions)
      throws InvalidDocumentException {
    Regions regions =
        new Regions(document.xml(), document.limits(), fetchedRegions, document.collections());
    List<FilterUpdate<Filter>> changes = new ArrayList<>();
    for (FilterUpdate<Content> change : document.changes()) {
      Content content = change.content();
      changes.add(change.with(content == null ? null : content.compile(regions)));
    }
    FilterSet updated = new FilterSet(installed.updatedBy(changes));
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
    return Objects.requireNonNullElse(installed.closest(target, subscribed), Filter.NONE);
  }

  /** An estimate for the memory budget. */
  public long heapBytes() {
    return HeapBytes.sum(
        installed.entries(), it -> 100 + HeapBytes.of(it.id()) + it.filter().heapBytes());
  }

  private void check(FilterLimits limits) throws InvalidDocumentException {
    Set<FilterScope> scopes = new HashSet<>();
    int triggers = 0;
    int outlinePoints = 0;
    for (InstalledFilters.Entry<Filter> entry : installed.entries()) {
      if (entry.enabled() && !scopes.add(entry.scope())) {
        throw new InvalidDocumentException(
            "the filter " + excerpt(entry.id()) + " is for the same uri or domain as another");
      }
      triggers += Math.max(1, entry.filter().triggers().size());
      outlinePoints += entry.filter().outlinePoints();
    }
    limits.checkTriggers(triggers);
    limits.checkOutlinePoints(outlinePoints);
  }
}
