package org.locsip.notifier.targets;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.shape.Position;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.model.TargetRecord.TrackPoint;

/**
 * What a Target stores of its own, without its watchers' progress.
 *
 * @param landmarks the centre last shown for each obscuring radius
 * @param landmarksAlias the Target's other URI at that time. Its rules may be those that obscure.
 */
public record TargetState(
    Publications publications,
    TargetRecord.@Nullable Pair pair,
    Map<Integer, Position> landmarks,
    @Nullable UserId landmarksAlias) {
  static final TargetState EMPTY =
      new TargetState(new Publications(List.of()), null, Map.of(), null);

  static TargetState of(TargetRecord saved) {
    return new TargetState(
        new Publications(saved.publications()),
        saved.pair(),
        saved.landmarks(),
        saved.landmarksAlias());
  }

  @Nullable UserId alias() {
    return pair == null ? null : pair.alias();
  }

  /** The newest fix that has been published under the alias. */
  LocationContent aliasLocation() {
    return pair == null ? LocationContent.UNKNOWN : pair.newest();
  }

  /** Where the Target is, by both of its URIs. */
  LocationContent location() {
    return aliasLocation().orBetter(publications.newest());
  }

  /** The fix of that content, if it is older than the location. */
  @Nullable TrackPoint lateFixIn(LocationContent published) {
    LocationContent present = location();
    return present.hasPlace() && published.hasPlace() && published.isOlderThan(present)
        ? new TrackPoint(Objects.requireNonNull(published.fix()), true, published.source())
        : null;
  }

  /** Beyond the one publication that every Target has room for. */
  long heapBytes() {
    long bytes = HeapBytes.sum(publications.all(), it -> HeapCost.ofPublication(it.content()));
    return Math.max(0, bytes - HeapCost.PUBLICATION)
        + (pair == null ? 0 : HeapCost.ofPublication(pair.newest()))
        + 100L * landmarks.size();
  }

  boolean isEmpty() {
    return publications.all().isEmpty() && pair == null && landmarks.isEmpty();
  }

  TargetState withPublications(Publications next) {
    return new TargetState(next, pair, landmarks, landmarksAlias);
  }

  TargetState withPair(TargetRecord.@Nullable Pair next) {
    return new TargetState(publications, next, landmarks, landmarksAlias);
  }

  TargetState withLandmarks(Map<Integer, Position> next, @Nullable UserId shownWith) {
    return new TargetState(publications, pair, next, shownWith);
  }
}
