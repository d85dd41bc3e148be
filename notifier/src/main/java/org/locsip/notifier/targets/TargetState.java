package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.shape.Position;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.PairHold.Basis;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * What a Target stores of its own, without its watchers' progress.
 *
 * @param landmarks the centre last shown for each obscuring radius
 * @param landmarksAlias the Target's other URI at that time. Its rules may be those that obscure.
 */
public record TargetState(
    Publications publications,
    TargetRecord.@Nullable Pair pair,
    List<PairHold> holds,
    TargetRecord.@Nullable FormerOwner formerOwner,
    Map<Integer, Position> landmarks,
    @Nullable UserId landmarksAlias) {
  static final TargetState EMPTY =
      new TargetState(new Publications(List.of()), null, List.of(), null, Map.of(), null);

  private static final UserId ERASED_OWNER = new UserId("urn:locsip:erased");

  static TargetState of(TargetRecord saved) {
    return new TargetState(
        new Publications(saved.publications()),
        saved.pair(),
        saved.holds(),
        saved.formerOwner(),
        saved.landmarks(),
        saved.landmarksAlias());
  }

  @Nullable UserId alias() {
    return pair == null ? null : pair.alias();
  }

  /** The longest of this side's reasons to be paired with that URI. */
  @Nullable PairHold ownHoldOn(UserId other) {
    Instant published = publications.lastExpiryNaming(other);
    PairHold longest = published == null ? null : new PairHold(Basis.PUBLICATION, published);
    if (other.equals(alias())) {
      for (PairHold hold : holds) {
        longest = longer(hold, longest);
      }
    }
    return longest;
  }

  /** The longest on either side. Null without a pair. */
  @Nullable PairHold hold() {
    return pair == null ? null : longer(ownHoldOn(pair.alias()), pair.hold());
  }

  private static @Nullable PairHold longer(@Nullable PairHold one, @Nullable PairHold other) {
    return one == null || (other != null && other.until().isAfter(one.until())) ? other : one;
  }

  /** Null unless this URI's own registration holds the pair. */
  @Nullable Instant registeredUntil() {
    for (PairHold hold : holds) {
      if (hold.basis() == Basis.REGISTRATION) {
        return hold.until();
      }
    }
    return null;
  }

  /** Whether the fix was taken while this number was somebody's who no longer has it. */
  boolean isFormerOwners(Fix fix) {
    return formerOwner != null && !fix.timestamp().isAfter(formerOwner.until());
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
    return new TargetState(next, pair, holds, formerOwner, landmarks, landmarksAlias);
  }

  /**
   * A number that loses its SIP URI loses every fix with it, also those that were published under
   * the number itself. One that passes to another user loses those that have come since, and its
   * landmarks.
   */
  TargetState withPair(TargetRecord.@Nullable Pair next, Instant now) {
    UserId before = alias();
    UserId after = next == null ? null : next.alias();
    List<PairHold> kept = Objects.equals(before, after) ? holds : List.of();
    if (before != null && after == null && !before.isTel()) {
      return new TargetState(
          EMPTY.publications, null, kept, ownedUntil(before, now), landmarks, landmarksAlias);
    }
    if (before == null
        && after != null
        && formerOwner != null
        && !after.equals(formerOwner.user())) {
      Publications own = publications.without(it -> !after.equals(it.alias()));
      return new TargetState(own, next, kept, ownedUntil(formerOwner.user(), now), Map.of(), null);
    }
    return new TargetState(publications, next, kept, formerOwner, landmarks, landmarksAlias);
  }

  /** The alias's node may have a clock that is ahead of this one's. */
  private TargetRecord.FormerOwner ownedUntil(UserId owner, Instant now) {
    Fix last = location().fix();
    return new TargetRecord.FormerOwner(
        owner, DeadlineTimer.later(now, last == null ? null : last.timestamp()));
  }

  /** A fix from before the change of owner has become the location, so it is the new owner's. */
  TargetState withPresentOwnerSince(Fix fix) {
    TargetRecord.FormerOwner former =
        formerOwner == null
            ? null
            : new TargetRecord.FormerOwner(formerOwner.user(), fix.timestamp().minusNanos(1));
    return new TargetState(publications, pair, holds, former, landmarks, landmarksAlias);
  }

  /** In place of any hold on the same basis. */
  TargetState withHold(PairHold hold) {
    List<PairHold> next = new ArrayList<>(withoutHold(hold.basis()).holds);
    next.add(hold);
    return new TargetState(
        publications, pair, List.copyOf(next), formerOwner, landmarks, landmarksAlias);
  }

  TargetState withoutHold(Basis basis) {
    List<PairHold> rest = List.copyOf(holds.stream().filter(it -> it.basis() != basis).toList());
    return new TargetState(publications, pair, rest, formerOwner, landmarks, landmarksAlias);
  }

  /** Whether it names such a user as its Target's other URI, now or formerly. */
  boolean names(Predicate<UserId> test) {
    return (pair != null && test.test(pair.alias()))
        || (formerOwner != null && test.test(formerOwner.user()))
        || (landmarksAlias != null && test.test(landmarksAlias))
        || publications.all().stream().anyMatch(it -> it.alias() != null && test.test(it.alias()));
  }

  /** A number keeps the time at which it changed hands, and loses its former owner's landmarks. */
  TargetState without(Predicate<UserId> erased, Instant now) {
    TargetState rest = pair != null && erased.test(pair.alias()) ? withPair(null, now) : this;
    List<Publication> own =
        rest.publications.all().stream()
            .map(it -> it.alias() != null && erased.test(it.alias()) ? it.withoutAlias() : it)
            .toList();
    TargetRecord.FormerOwner former = rest.formerOwner;
    if (former != null && erased.test(former.user())) {
      former = new TargetRecord.FormerOwner(ERASED_OWNER, former.until());
    }
    TargetState next =
        new TargetState(
            new Publications(own), rest.pair, rest.holds, former, landmarks, landmarksAlias);
    return landmarksAlias != null && erased.test(landmarksAlias)
        ? next.withLandmarks(landmarksAlias.isTel() ? landmarks : Map.of(), null)
        : next;
  }

  TargetState withLandmarks(Map<Integer, Position> next, @Nullable UserId shownWith) {
    return new TargetState(publications, pair, holds, formerOwner, next, shownWith);
  }
}
