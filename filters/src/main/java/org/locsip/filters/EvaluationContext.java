package org.locsip.filters;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/** An observation, with derived values that the conditions of one evaluation share. */
final class EvaluationContext {

  private final Observation observation;
  private @Nullable Estimate estimate;

  EvaluationContext(Observation observation) {
    this.observation = observation;
  }

  Observation observation() {
    return observation;
  }

  /** Where the Target is, or null without coordinates. */
  @Nullable Estimate estimate() {
    Fix current = observation.current();
    if (estimate == null && current != null) {
      estimate = Estimate.of(current);
    }
    return estimate;
  }

  /**
   * Whether this is a condition's first evaluation, on the location that answers a SUBSCRIBE. That
   * only sets its state, and is no event. If the QoS excluded that location, the condition starts
   * undecided.
   */
  boolean isInitial(ConditionState state) {
    return state instanceof ConditionState.Empty
        && (observation.lastSent() == null
            || Objects.equals(observation.current(), observation.previous()));
  }
}
