package org.locsip.filters;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/** An observation, with what the conditions of one evaluation would each work out from it. */
final class Scene {

  private final Observation seen;
  private @Nullable Estimate estimate;

  Scene(Observation seen) {
    this.seen = seen;
  }

  Observation seen() {
    return seen;
  }

  /** Where the Target is, or null without coordinates. */
  @Nullable Estimate estimate() {
    Fix current = seen.current();
    if (estimate == null && current != null) {
      estimate = Estimate.of(current);
    }
    return estimate;
  }

  /**
   * Whether a condition meets the state that a SUBSCRIBE is answered with. What it finds then is no
   * event. A condition that missed that state, because the QoS kept it away, starts undecided.
   */
  boolean isStartFor(Memory memory) {
    return memory instanceof Memory.Blank
        && (seen.lastSent() == null || Objects.equals(seen.current(), seen.previous()));
  }
}
