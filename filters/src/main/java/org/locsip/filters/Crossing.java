package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Region;
import org.locsip.location.memory.HeapBytes;

/**
 * The Target enters or leaves a region (RFC 6447 3.4, LOCSIP 10.1).
 *
 * @param name the id that the watcher gave the region
 * @param dwell how long the Target must stay across before the crossing counts
 * @param ignoresCoarseFixes whether a fix that overlaps the region, but is too large to be inside
 *     it anywhere, leaves the side as it was. By RFC 6447 such a fix is outside.
 * @param late whether visits are also looked for among late fixes: see {@link Visits}
 * @param passing whether the line between two fixes can enter and leave
 */
public record Crossing(
    Region region,
    Direction direction,
    Duration dwell,
    @Nullable String name,
    boolean ignoresCoarseFixes,
    boolean late,
    boolean passing)
    implements Condition {

  /** An older fix is likely part of a backlog, whose next fix gets this long to arrive. */
  private static final Duration BACKLOG_WAIT = Duration.ofMinutes(1);

  /** Which crossings fire. */
  public enum Direction {
    ENTER,
    EXIT,
    EITHER;

    boolean leadsTo(Side side) {
      return this == EITHER || (this == ENTER) == (side == Side.INSIDE);
    }
  }

  /**
   * The Target's side of the region.
   *
   * @param side the last confirmed side, which is kept while there is no location
   * @param located whether the Target has coordinates now
   * @param dwellingSince the time of the first fix across from that side, while a dwell runs
   * @param pending whether the crossing to that side waits for the rest of its trigger
   * @param timerNotBefore the earliest that the timer may end the dwell, after an old fix
   * @param enteredAt when the Target entered, if that was seen. It is kept until the exit is
   *     notified
   * @param exitedAt when it left, while that is pending
   */
  public record SideState(
      Side side,
      boolean located,
      @Nullable Instant dwellingSince,
      boolean pending,
      @Nullable Instant timerNotBefore,
      @Nullable Instant enteredAt,
      @Nullable Instant exitedAt)
      implements ConditionState {

    public SideState(Side side, boolean located, @Nullable Instant dwellingSince, boolean pending) {
      this(side, located, dwellingSince, pending, null, null, null);
    }

    /** A side that no crossing has led to. */
    static SideState startingOn(Side side) {
      return new SideState(side, true, null, false);
    }

    @Override
    public SideState withoutTimes() {
      return new SideState(side, located, null, pending);
    }

    /** When the timer ends the running dwell, if there is one. */
    @Nullable Instant dwellEnd(Duration dwell) {
      if (!located || dwellingSince == null) {
        return null;
      }
      Instant end = dwellingSince.plus(dwell);
      return timerNotBefore != null && timerNotBefore.isAfter(end) ? timerNotBefore : end;
    }

    private SideState dwelling(
        boolean located, @Nullable Instant since, @Nullable Instant notBefore) {
      return new SideState(side, located, since, pending, notBefore, enteredAt, exitedAt);
    }

    /** The pending crossing. Where its time has been forgotten, the present fix stands for it. */
    FenceCrossing crossing(String fence, Fix present) {
      boolean entered = side == Side.INSIDE;
      Instant time =
          Objects.requireNonNullElse(entered ? enteredAt : exitedAt, present.timestamp());
      // The location can go back in time, when the newest publication ends.
      Duration stayed =
          entered || enteredAt == null || time.isBefore(enteredAt)
              ? null
              : Duration.between(enteredAt, time);
      return new FenceCrossing(fence, entered, time, stayed, false);
    }

    @Override
    public SideState notified() {
      Instant entry = side == Side.INSIDE ? enteredAt : null;
      return pending
          ? new SideState(side, located, dwellingSince, false, timerNotBefore, entry, null)
          : this;
    }
  }

  private static final SideState UNDECIDED = new SideState(Side.UNDECIDED, false, null, false);

  static Side sideIn(ConditionState state) {
    return state instanceof SideState known && known.located() ? known.side() : Side.UNDECIDED;
  }

  @Override
  public SideState update(ConditionState before, EvaluationContext context) {
    SideState known = before instanceof SideState kept ? kept : UNDECIDED;
    Estimate estimate = context.estimate();
    Fix fix = context.observation().current();
    if (fix == null || estimate == null) {
      // The side is kept for the Target's return. A fix without coordinates suspends a running
      // dwell. Having no location at all cancels it.
      return known.dwelling(false, fix == null ? null : known.dwellingSince(), null);
    }
    Side observed = estimate.sideOf(region, ignoresCoarseFixes);
    return context.isInitial(before)
        ? SideState.startingOn(observed)
        : advance(known, observed, fix, context.observation());
  }

  /** A dwell counts between the fixes' own times. The clock ends it only if no new fix has come. */
  private SideState advance(SideState before, Side observed, Fix fix, Observation observation) {
    Instant due = wakeAt(before);
    boolean sameFix = due != null && fix.equals(observation.previous());
    boolean timerEnds = due != null && sameFix && !observation.now().isBefore(due);
    // The Target counts as having stayed until this fix, wherever that is.
    SideState known =
        timerEnds || (before.located() && hasStayed(before, fix)) ? crossed(before) : before;
    Instant since = known.dwellingSince();
    if (observed == Side.OUTSIDE && known.side() == Side.UNDECIDED) {
      return new SideState(Side.OUTSIDE, true, null, false);
    } else if (observed == known.side() && observed != Side.UNDECIDED) {
      since = null;
    } else if (observed != Side.UNDECIDED && since == null) {
      since = fix.timestamp();
    }
    Instant notBefore = null;
    if (since != null) {
      notBefore = sameFix ? known.timerNotBefore() : backlogWaitEnd(fix, observation.now());
    }
    SideState next = known.dwelling(true, since, notBefore);
    return hasStayed(next, fix) ? crossed(next) : next;
  }

  /** The state with its dwell ended, if this fix proves the stay and is no longer across itself. */
  @Nullable SideState endedBy(SideState known, Fix fix) {
    if (!known.located() || !hasStayed(known, fix)) {
      return null;
    }
    SideState ended = crossed(known);
    Side observed = sideOf(fix);
    return fix.shape() != null && observed != ended.side() ? ended : null;
  }

  /** Where one fix is, whatever came before. */
  public Side sideOf(@Nullable Fix fix) {
    Estimate estimate = fix == null ? null : Estimate.of(fix);
    return estimate == null ? Side.UNDECIDED : estimate.sideOf(region, ignoresCoarseFixes);
  }

  private static @Nullable Instant backlogWaitEnd(Fix fix, Instant arrival) {
    return fix.timestamp().isBefore(arrival.minus(BACKLOG_WAIT))
        ? arrival.plus(BACKLOG_WAIT)
        : null;
  }

  private boolean hasStayed(SideState known, Fix fix) {
    Instant since = known.dwellingSince();
    return since != null && !fix.timestamp().isBefore(since.plus(dwell));
  }

  private SideState crossed(SideState known) {
    Side side = known.side() == Side.INSIDE ? Side.OUTSIDE : Side.INSIDE;
    // Crossing back undoes a crossing that was still waiting for the rest of its trigger.
    boolean pending = direction.leadsTo(side) && !known.pending();
    Instant time = known.dwellingSince();
    if (side == Side.INSIDE) {
      return new SideState(side, true, null, pending, null, time, null);
    }
    return pending
        ? new SideState(side, true, null, true, null, known.enteredAt(), time)
        : new SideState(side, true, null, false);
  }

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    if (after instanceof SideState known && known.pending() && known.located()) {
      return known.side() == Side.INSIDE ? "enter" : "exit";
    }
    return null;
  }

  @Override
  public @Nullable Instant wakeAt(ConditionState state) {
    return state instanceof SideState known ? known.dwellEnd(dwell) : null;
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    Side side = sideIn(state);
    String place = name == null ? "the region" : FenceNames.fromToken(name);
    Instant due = wakeAt(state);
    if (due != null) {
      Duration left = Duration.between(context.observation().now(), due);
      long stayed = Math.max(0, Math.min(dwell.toSeconds(), dwell.minus(left).toSeconds()));
      String across = side == Side.INSIDE ? "outside " : "inside ";
      return across + place + " for " + stayed + " s of " + dwell.toSeconds();
    }
    String known =
        side == Side.UNDECIDED
            ? "on no clear side of " + place
            : side.name().toLowerCase(Locale.ROOT) + " " + place;
    return isTooVague(context.estimate()) ? known + " (the fix is too vague to tell)" : known;
  }

  /** Whether the fix overlaps the region, and is too large to show which side the Target is on. */
  boolean isTooVague(@Nullable Estimate estimate) {
    return estimate != null && estimate.sideOf(region, true) == Side.UNDECIDED;
  }

  @Override
  public long heapBytes() {
    return 40 + HeapBytes.of(region) + HeapBytes.of(name);
  }

  @Override
  public int outlinePoints() {
    return region.outlinePoints();
  }
}
