package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.location.geodesy.Region;

/**
 * The Target enters or leaves a region (RFC 6447 3.4, LOCSIP 10.1).
 *
 * @param name the id that the watcher gave the region
 * @param dwell how long the Target must stay across before the crossing counts
 */
public record Crossing(Region region, Direction direction, Duration dwell, @Nullable String name)
    implements Condition {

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
   * @param dwellingSince when the Target crossed from that side, while a dwell runs
   * @param pending whether the crossing to that side waits for the rest of its trigger
   */
  public record SideState(
      Side side, boolean located, @Nullable Instant dwellingSince, boolean pending)
      implements ConditionState {

    @Override
    public ConditionState notified() {
      return pending ? new SideState(side, located, dwellingSince, false) : this;
    }
  }

  private static final SideState UNDECIDED = new SideState(Side.UNDECIDED, false, null, false);

  /** A region without an id is named by its position, from 1. */
  String nameAt(int index) {
    return name == null ? String.valueOf(index + 1) : name;
  }

  static Side sideIn(ConditionState state) {
    return state instanceof SideState known && known.located() ? known.side() : Side.UNDECIDED;
  }

  @Override
  public ConditionState update(ConditionState before, EvaluationContext context) {
    SideState known = before instanceof SideState kept ? kept : UNDECIDED;
    Estimate estimate = context.estimate();
    if (estimate == null) {
      // The side is kept for the Target's return. A fix without coordinates suspends a running
      // dwell. Having no location at all cancels it.
      Instant since = context.observation().current() == null ? null : known.dwellingSince();
      return new SideState(known.side(), false, since, known.pending());
    }
    Side observed = estimate.sideOf(region);
    return context.isInitial(before)
        ? new SideState(observed, true, null, false)
        : advance(known, observed, context.observation().now());
  }

  private SideState advance(SideState before, Side observed, Instant now) {
    // A dwell that has run out counts even if this fix comes before the timer does.
    SideState known = before.located() ? confirm(before, now) : before;
    Instant since = known.dwellingSince();
    if (observed == Side.OUTSIDE && known.side() == Side.UNDECIDED) {
      return new SideState(Side.OUTSIDE, true, null, false);
    } else if (observed == known.side() && observed != Side.UNDECIDED) {
      since = null;
    } else if (observed != Side.UNDECIDED && since == null) {
      since = now;
    }
    return confirm(new SideState(known.side(), true, since, known.pending()), now);
  }

  private SideState confirm(SideState known, Instant now) {
    Instant since = known.dwellingSince();
    if (since == null || now.isBefore(since.plus(dwell))) {
      return known;
    }
    Side side = known.side() == Side.INSIDE ? Side.OUTSIDE : Side.INSIDE;
    // Crossing back undoes a crossing that was still waiting for the rest of its trigger.
    return new SideState(side, true, null, direction.leadsTo(side) && !known.pending());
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
    Instant since =
        state instanceof SideState known && known.located() ? known.dwellingSince() : null;
    return since == null ? null : since.plus(dwell);
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    Side side = sideIn(state);
    String place = name == null ? "the region" : name;
    Instant due = wakeAt(state);
    if (due != null) {
      long stayed = dwell.minus(Duration.between(context.observation().now(), due)).toSeconds();
      String across = side == Side.INSIDE ? "outside " : "inside ";
      return across + place + " for " + stayed + " s of " + dwell.toSeconds();
    }
    return side == Side.UNDECIDED
        ? "on no clear side of " + place
        : side.name().toLowerCase(Locale.ROOT) + " " + place;
  }

  @Override
  public int outlinePoints() {
    return region.outlinePoints();
  }
}
