package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Memory.Fence;
import org.locsip.location.geodesy.Region;

/**
 * The Target enters or leaves a region (RFC 6447 3.4, LOCSIP 10.1).
 *
 * @param name the id that the watcher gave the region
 * @param dwell how long the Target must stay across before the crossing counts
 */
public record Crossing(Region region, Direction direction, Duration dwell, @Nullable String name)
    implements Condition {

  /** Which crossings the watcher wants to hear of. */
  public enum Direction {
    ENTER,
    EXIT,
    EITHER;

    boolean leadsTo(Side side) {
      return this == EITHER || (this == ENTER) == (side == Side.INSIDE);
    }
  }

  private static final Fence UNDECIDED = new Fence(Side.UNDECIDED, false, null, false);

  /** A region without an id goes by its number, from 1. */
  String nameAt(int index) {
    return name == null ? String.valueOf(index + 1) : name;
  }

  static Side sideIn(Memory memory) {
    return memory instanceof Fence fence && fence.located() ? fence.side() : Side.UNDECIDED;
  }

  @Override
  public Memory follow(Memory before, Scene scene) {
    Fence fence = before instanceof Fence known ? known : UNDECIDED;
    Estimate estimate = scene.estimate();
    if (estimate == null) {
      // The side is kept for the Target's return. A fix without coordinates holds a dwell up,
      // but nobody is known to have stayed while there was no location at all.
      Instant since = scene.seen().current() == null ? null : fence.dwellingSince();
      return new Fence(fence.side(), false, since, fence.untold());
    }
    Side seen = estimate.sideOf(region);
    return scene.isStartFor(before)
        ? new Fence(seen, true, null, false)
        : advance(fence, seen, scene.seen().now());
  }

  private Fence advance(Fence before, Side seen, Instant now) {
    // A dwell that has run out counts even if this fix comes before the timer does.
    Fence fence = before.located() ? confirm(before, now) : before;
    Instant since = fence.dwellingSince();
    if (seen == Side.OUTSIDE && fence.side() == Side.UNDECIDED) {
      return new Fence(Side.OUTSIDE, true, null, false);
    } else if (seen == fence.side() && seen != Side.UNDECIDED) {
      since = null;
    } else if (seen != Side.UNDECIDED && since == null) {
      since = now;
    }
    return confirm(new Fence(fence.side(), true, since, fence.untold()), now);
  }

  private Fence confirm(Fence fence, Instant now) {
    Instant since = fence.dwellingSince();
    if (since == null || now.isBefore(since.plus(dwell))) {
      return fence;
    }
    Side side = fence.side() == Side.INSIDE ? Side.OUTSIDE : Side.INSIDE;
    // Crossing back undoes a crossing that was still waiting for the rest of its trigger.
    return new Fence(side, true, null, direction.leadsTo(side) && !fence.untold());
  }

  @Override
  public @Nullable String reason(Memory before, Memory after, Scene scene) {
    if (after instanceof Fence fence && fence.untold() && fence.located()) {
      return fence.side() == Side.INSIDE ? "enter" : "exit";
    }
    return null;
  }

  @Override
  public @Nullable Instant wakeAt(Memory memory) {
    Instant since = memory instanceof Fence fence && fence.located() ? fence.dwellingSince() : null;
    return since == null ? null : since.plus(dwell);
  }

  @Override
  public String describe(Memory memory, Scene scene) {
    Side side = sideIn(memory);
    String place = name == null ? "the region" : name;
    Instant due = wakeAt(memory);
    if (due != null) {
      long stayed = dwell.minus(Duration.between(scene.seen().now(), due)).toSeconds();
      String across = side == Side.INSIDE ? "outside " : "inside ";
      return across + place + " for " + stayed + " s of " + dwell.toSeconds();
    }
    return side == Side.UNDECIDED
        ? "on no clear side of " + place
        : side.name().toLowerCase(Locale.ROOT) + " " + place;
  }
}
