package org.locsip.filters;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What one condition keeps from one evaluation to the next. */
public sealed interface Memory {

  /** The same, once the watcher has been notified. */
  default Memory told() {
    return this;
  }

  /** Of a condition that has seen nothing yet, or that needs no memory. */
  record Blank() implements Memory {
    public static final Blank INSTANCE = new Blank();
  }

  /**
   * Of a region.
   *
   * @param side the last confirmed side, which outlasts the location
   * @param located whether the Target has coordinates now
   * @param dwellingSince when the Target crossed from that side, while a dwell runs
   * @param untold whether the crossing to that side waits for the rest of its trigger
   */
  record Fence(Side side, boolean located, @Nullable Instant dwellingSince, boolean untold)
      implements Memory {
    @Override
    public Memory told() {
      return untold ? new Fence(side, located, dwellingSince, false) : this;
    }
  }

  /**
   * Of a condition that fires when it becomes true.
   *
   * @param untold whether it has become true since the last notification
   */
  record Truth(boolean holds, boolean untold) implements Memory {

    static Truth after(Memory before, boolean holds) {
      boolean isOld = before instanceof Truth was && was.holds && !was.untold;
      return new Truth(holds, holds && !isOld);
    }

    @Override
    public Memory told() {
      return untold ? new Truth(holds, false) : this;
    }
  }

  /** Whether the last known value of an element was its condition's from, and its to. */
  record Value(boolean atFrom, boolean atTo) implements Memory {}

  /** The altitude to measure from while the last location sent has none. */
  record Altitude(double metres) implements Memory {}
}
