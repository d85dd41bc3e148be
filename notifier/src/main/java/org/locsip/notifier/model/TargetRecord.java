package org.locsip.notifier.model;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.policy.Watcher;

/**
 * A Target as it is stored.
 *
 * @param since when its location last changed
 * @param holds its own registration and the operator's word, which keep the pair
 * @param landmarks the centre last shown for each obscuring radius
 * @param landmarksAlias the Target's other URI at that time
 * @param track null unless a watcher asks for late fixes
 */
public record TargetRecord(
    UserId target,
    Instant since,
    List<Publication> publications,
    @Nullable Pair pair,
    List<PairHold> holds,
    @Nullable FormerOwner formerOwner,
    Map<Integer, Position> landmarks,
    @Nullable UserId landmarksAlias,
    List<Progress> progress,
    List<RangeWatchState> rangeWatches,
    @Nullable TrackState track)
    implements Stored {

  /**
   * The Target's other URI, and what has been published under it.
   *
   * @param heldUntil when the last hold there ends, if there is one
   * @param heldBy the basis of that hold. An earlier release, which knew only one, leaves it out
   */
  public record Pair(
      UserId alias,
      LocationContent newest,
      @Nullable Instant heldUntil,
      PairHold.@Nullable Basis heldBy) {
    public static Pair of(UserId alias, LocationContent newest, @Nullable PairHold hold) {
      return hold == null
          ? new Pair(alias, newest, null, null)
          : new Pair(alias, newest, hold.until(), hold.basis());
    }

    public @Nullable PairHold hold() {
      return heldUntil == null
          ? null
          : new PairHold(heldBy == null ? PairHold.Basis.PUBLICATION : heldBy, heldUntil);
    }
  }

  /**
   * The SIP URI that a number was last paired with.
   *
   * @param until the fixes up to this time were that user's, and are no longer shown by the number
   */
  public record FormerOwner(UserId user, Instant until) {}

  /**
   * A range watch for another Target's subscription.
   *
   * @param shown the last view with a fix that the home Target has acted on, or else the first that
   *     it is sent
   * @param unconfirmed the views that it has yet to act on
   */
  public record RangeWatchState(
      UserId home, long subscription, Watcher watcher, View shown, List<View> unconfirmed) {}

  /**
   * A Target's recent fixes, in the order of time.
   *
   * @param forgottenUntil all fixes after that time are here
   */
  public record TrackState(Instant forgottenUntil, List<TrackPoint> points) {

    /** The same without its fixes. */
    public TrackState forgotten() {
      return points.isEmpty()
          ? this
          : new TrackState(points.get(points.size() - 1).fix.timestamp(), List.of());
    }
  }

  /**
   * A fix is {@code late} here from its arrival after a newer one, until watchers have had it.
   *
   * @param source as in {@link LocationContent}
   */
  public record TrackPoint(Fix fix, boolean late, @Nullable String source) {}

  /** The same without the fixes of these sources. */
  public TargetRecord without(List<String> sources) {
    List<Publication> rest = publications.stream().filter(it -> !it.isFromAny(sources)).toList();
    TrackState kept =
        track == null || rest.size() == publications.size() ? track : track.forgotten();
    return new TargetRecord(
        target,
        since,
        rest,
        pair,
        holds,
        formerOwner,
        landmarks,
        landmarksAlias,
        progress,
        rangeWatches,
        kept);
  }

  /**
   * The obscured centres stay, since new ones would let a watcher narrow the Target down. So does a
   * pair that rests on no publication, since the blocks under each URI depend on it.
   */
  public TargetRecord withoutFixes() {
    Pair kept =
        pair != null && hasLastingPair()
            ? Pair.of(pair.alias, LocationContent.UNKNOWN, pair.hold())
            : null;
    return new TargetRecord(
        target,
        since,
        List.of(),
        kept,
        holds,
        formerOwner,
        landmarks,
        landmarksAlias,
        List.of(),
        List.of(),
        null);
  }

  /** Whether a registration or the operator holds its pair, on either side. */
  public boolean hasLastingPair() {
    PairHold theirs = pair == null ? null : pair.hold();
    return !holds.isEmpty() || (theirs != null && theirs.basis() != PairHold.Basis.PUBLICATION);
  }

  /**
   * This record of a backup, with the lasting pair that the Target has now, or with none. A number
   * that has lost its owner keeps nothing of that user's, as in a running server.
   */
  public TargetRecord withPairOf(@Nullable TargetRecord later, Instant now) {
    TargetRecord lasting = later == null ? null : later.withoutFixes();
    Pair next = lasting == null ? null : lasting.pair;
    List<PairHold> held = lasting == null ? List.of() : lasting.holds;
    if (pair != null && next != null && pair.alias.equals(next.alias)) {
      Pair renewed = Pair.of(pair.alias, pair.newest, next.hold());
      return new TargetRecord(
          target,
          since,
          publications,
          renewed,
          held,
          formerOwner,
          landmarks,
          landmarksAlias,
          progress,
          rangeWatches,
          track);
    }
    if (!target.isTel() || (pair == null && formerOwner == null)) {
      List<Publication> own = publications.stream().map(Publication::withoutAlias).toList();
      return new TargetRecord(
          target,
          since,
          own,
          next,
          held,
          formerOwner,
          landmarks,
          landmarksAlias,
          progress,
          rangeWatches,
          null);
    }
    UserId owner = pair == null ? Objects.requireNonNull(formerOwner).user : pair.alias;
    return new TargetRecord(
        target,
        since,
        List.of(),
        next,
        held,
        new FormerOwner(owner, now),
        Map.of(),
        null,
        progress,
        rangeWatches,
        null);
  }

  public static Key keyOf(UserId target) {
    return new Key(ShardKey.of(target), "");
  }

  @Override
  public Key key() {
    return keyOf(target);
  }
}
