package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * One Target's publications (RFC 3903).
 *
 * @param all the least recently modified first
 */
public record Publications(List<Publication> all) {
  /** The newest fix of them all. */
  LocationContent newest() {
    LocationContent newest = LocationContent.UNKNOWN;
    for (Publication publication : all) {
      newest = newest.orBetter(publication.content());
    }
    return newest;
  }

  @Nullable Publication find(@Nullable String tag) {
    for (Publication publication : all) {
      if (publication.entityTag().equals(tag)) {
        return publication;
      }
    }
    return null;
  }

  /** Whether any but that source says where the Target is. */
  boolean haveOtherThan(String source) {
    String tag = Publication.tagOf(source);
    return all.stream()
        .anyMatch(each -> each.content().hasPlace() && !each.entityTag().equals(tag));
  }

  @Nullable Instant nextExpiry() {
    Instant next = null;
    for (Publication publication : all) {
      next = DeadlineTimer.earlier(next, publication.expires());
    }
    return next;
  }

  /** When the last one ends that names this alias. */
  @Nullable Instant lastExpiryNaming(UserId alias) {
    return all.stream()
        .filter(publication -> alias.equals(publication.alias()))
        .map(Publication::expires)
        .max(Comparator.naturalOrder())
        .orElse(null);
  }

  /** The same, but none holds a pair. */
  Publications namingNoAlias() {
    return new Publications(all.stream().map(Publication::withoutAlias).toList());
  }

  Publications without(Predicate<Publication> ended) {
    return new Publications(all.stream().filter(ended.negate()).toList());
  }

  /**
   * Without an old one it adds, and without a next it removes. The oldest give way to the limit.
   */
  Publications replacing(@Nullable Publication old, @Nullable Publication next, int limit) {
    List<Publication> changed = new ArrayList<>(all);
    int index = changed.indexOf(old);
    changed.remove(old);
    if (next != null) {
      boolean modified = old == null || !next.content().equals(old.content());
      changed.add(modified ? changed.size() : index, next);
    }
    int excess = Math.max(0, changed.size() - limit);
    return new Publications(List.copyOf(changed.subList(excess, changed.size())));
  }
}
