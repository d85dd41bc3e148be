package org.locsip.fences;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.location.geodesy.Region;

/** One edit of a collection, as the rows that it writes. It runs inside the table's transaction. */
final class CollectionEdit {

  /** From the regions by token to the new ones. Null is no collection, and as a result no edit. */
  interface Change {
    @Nullable Map<String, Region> apply(@Nullable Map<String, Region> before);
  }

  private final CollectionId id;
  private final Change change;

  /** Null for a removal, which works also where a limit has been lowered. */
  private final @Nullable FenceLimits limits;

  private @Nullable Map<String, Region> before;
  private @Nullable FenceLimitException refusal;

  CollectionEdit(CollectionId id, Change change, @Nullable FenceLimits limits) {
    this.id = id;
    this.change = change;
    this.limits = limits;
  }

  /** The regions that it has found, or null if there was no such collection. */
  @Nullable Map<String, Region> before() {
    return before;
  }

  void throwIfRefused() throws FenceLimitException {
    if (refusal != null) {
      throw refusal;
    }
  }

  /** None if nothing changes, or the edit is refused. */
  List<Bucket> rowsToWrite(Map<String, Bucket> rows) {
    List<Bucket> present =
        rows.values().stream()
            .filter(it -> it.collection().equals(id) && it.fences() != null)
            .toList();
    Map<String, Region> regions = new HashMap<>();
    present.forEach(
        it -> it.fencesOrNone().forEach((token, fence) -> regions.put(token, fence.region())));
    before = present.isEmpty() ? null : regions;
    Map<String, Region> after = change.apply(before);
    // By the clock too, so that no revision is used again after a backup has been restored.
    long last = rows.values().stream().mapToLong(Bucket::revision).max().orElse(0);
    long revision = Math.max(last + 1, System.currentTimeMillis());
    if (after == null) {
      return List.of();
    }
    refusal = limits == null ? null : refusal(limits, rows.values(), after);
    if (refusal != null) {
      return List.of();
    }
    return after.isEmpty() && present.isEmpty()
        ? List.of(new Bucket(id, 0, revision, Map.of()))
        : changedBuckets(rows, after, revision);
  }

  private List<Bucket> changedBuckets(
      Map<String, Bucket> rows, Map<String, Region> after, long revision) {
    Map<Integer, List<String>> tokens =
        after.keySet().stream().collect(Collectors.groupingBy(Bucket::numberOf));
    List<Bucket> changed = new ArrayList<>();
    for (int number = 0; number < Bucket.COUNT; number++) {
      Bucket row = rows.get(Bucket.id(id, number));
      Map<String, Fence> old = row == null ? Map.of() : row.fencesOrNone();
      Map<String, Fence> fences = new HashMap<>();
      for (String token : tokens.getOrDefault(number, List.of())) {
        Region region = Objects.requireNonNull(after.get(token));
        Fence same = old.get(token);
        fences.put(
            token,
            same != null && same.region().equals(region)
                ? same
                : new Fence(token, region, revision));
      }
      if (!fences.equals(old)) {
        changed.add(new Bucket(id, number, revision, fences));
      }
    }
    return changed;
  }

  private @Nullable FenceLimitException refusal(
      FenceLimits limits, Collection<Bucket> rows, Map<String, Region> after) {
    try {
      limits.checkFences(after.size());
      limits.checkAllVertices(after.values().stream().mapToLong(Region::outlinePoints).sum());
      if (before == null) {
        Stream<CollectionId> owned =
            rows.stream()
                .filter(it -> it.fences() != null)
                .map(Bucket::collection)
                .filter(it -> it.owner().equals(id.owner()));
        limits.checkCollections(owned.distinct().count() + 1);
      }
      return null;
    } catch (FenceLimitException e) {
      return e;
    }
  }
}
