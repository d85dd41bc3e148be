package org.locsip.filters;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * One test within a trigger, whichever dialect it was written in. A condition is an immutable value
 * with pure methods: its caller keeps the {@link ConditionState}, and it sees only the watcher's
 * view of each fix.
 *
 * <p>A condition has three parts: its own file, a case in {@link ConditionReader}, and a stored
 * form in the store's {@code ConditionFormats}. The store's tests fail if either of the last two is
 * missing.
 */
public sealed interface Condition
    permits Crossing,
        CollectionCrossing,
        Moved,
        Changed,
        Transition,
        Appearance,
        SpeedExceeds,
        Range {

  /** The next state. It is called at every evaluation, even if the rest of the trigger fails. */
  default ConditionState update(ConditionState before, EvaluationContext context) {
    return before;
  }

  /** The SIP token for why this condition holds, or null if it does not. */
  @Nullable String reason(ConditionState before, ConditionState after, EvaluationContext context);

  /** Its present status for an operator, in a few words without coordinates or addresses. */
  String describe(ConditionState state, EvaluationContext context);

  /** When to evaluate again if no fix arrives, or null if time alone changes nothing. */
  default @Nullable Instant wakeAt(ConditionState state) {
    return null;
  }

  /** Another Target whose fixes this condition needs in {@link Observation#others}. */
  default @Nullable UserId otherTarget() {
    return null;
  }

  /** The size of its regions, which {@link FilterLimits} bounds. */
  default int outlinePoints() {
    return 0;
  }

  /** An estimate for the memory budget. */
  default long heapBytes() {
    return 120;
  }
}
