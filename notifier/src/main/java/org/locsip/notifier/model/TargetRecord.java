package org.locsip.notifier.model;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.policy.Watcher;

/**
 * A Target as it is stored.
 *
 * @param since when its location last changed
 * @param landmarks the centre last shown for each obscuring radius
 * @param landmarksAlias the Target's other URI at that time
 */
public record TargetRecord(
    UserId target,
    Instant since,
    List<Publication> publications,
    @Nullable Pair pair,
    Map<Integer, Position> landmarks,
    @Nullable UserId landmarksAlias,
    List<Progress> progress,
    List<RangeWatchState> rangeWatches)
    implements Stored {

  /**
   * The Target's other URI, and what has been published under it.
   *
   * @param heldUntil when the last publication there ends that names both, if there is one
   */
  public record Pair(UserId alias, LocationContent newest, @Nullable Instant heldUntil) {}

  /**
   * A range watch for another Target's subscription.
   *
   * @param shown the last view with a fix that the home Target has acted on, or else the first that
   *     it is sent
   * @param unconfirmed the views that it has yet to act on
   */
  public record RangeWatchState(
      UserId home, long subscription, Watcher watcher, View shown, List<View> unconfirmed) {}

  /** The same without the fixes of these sources. */
  public TargetRecord without(List<String> sources) {
    List<Publication> rest = publications.stream().filter(it -> !it.isFromAny(sources)).toList();
    return new TargetRecord(
        target, since, rest, pair, landmarks, landmarksAlias, progress, rangeWatches);
  }

  public static Key keyOf(UserId target) {
    return new Key(ShardKey.of(target), "");
  }

  @Override
  public Key key() {
    return keyOf(target);
  }
}
