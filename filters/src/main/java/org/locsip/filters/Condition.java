package org.locsip.filters;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One test within a trigger, whichever dialect it was written in. Conditions are values. */
public sealed interface Condition
    permits Crossing, Moved, Changed, Transition, Appearance, SpeedExceeds, Range {

  /** Takes note of a scene. This happens at every evaluation, whatever other conditions say. */
  default Memory follow(Memory before, Scene scene) {
    return before;
  }

  /** The SIP token for why this condition holds, or null if it does not. */
  @Nullable String reason(Memory before, Memory after, Scene scene);

  /** How things stand, in a few words without coordinates or addresses. */
  String describe(Memory memory, Scene scene);

  /** When this condition may come to hold although nothing else happens. */
  default @Nullable Instant wakeAt(Memory memory) {
    return null;
  }
}
