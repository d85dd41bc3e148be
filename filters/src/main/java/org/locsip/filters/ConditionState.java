package org.locsip.filters;

/**
 * What one condition keeps between evaluations. It is stored, and holds no latitude, longitude or
 * address. A state that only one condition uses is declared in that condition's file.
 */
public sealed interface ConditionState
    permits ConditionState.Empty,
        ConditionState.EdgeTrigger,
        Crossing.SideState,
        CollectionCrossing.Sides,
        Moved.BaseAltitude,
        Transition.LastValue {

  /** This state after the watcher has been notified. */
  default ConditionState notified() {
    return this;
  }

  /** This state without the times of fixes. */
  default ConditionState withoutTimes() {
    return this;
  }

  /** For a condition that has not been evaluated yet, or that needs no state. */
  record Empty() implements ConditionState {
    public static final Empty INSTANCE = new Empty();
  }

  /**
   * For a condition that fires when it becomes true, and not while it stays true.
   *
   * @param pending whether it has become true since the last notification
   */
  record EdgeTrigger(boolean holds, boolean pending) implements ConditionState {

    static EdgeTrigger after(ConditionState before, boolean holds) {
      boolean notified = before instanceof EdgeTrigger was && was.holds && !was.pending;
      return new EdgeTrigger(holds, holds && !notified);
    }

    @Override
    public ConditionState notified() {
      return pending ? new EdgeTrigger(holds, false) : this;
    }
  }
}
