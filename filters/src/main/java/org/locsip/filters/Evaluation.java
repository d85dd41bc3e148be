package org.locsip.filters;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The result of evaluating a filter.
 *
 * @param state for the next evaluation: the same instance as before if nothing in it changed
 * @param reasons SIP tokens for the conditions that fired, each once, in document order
 * @param crossings those among the conditions that fired, each once, in the order they happened
 * @param wakeAt when to evaluate again if nothing happens until then
 */
public record Evaluation(
    FilterState state,
    List<String> reasons,
    List<FenceCrossing> crossings,
    @Nullable Instant wakeAt) {

  public boolean fired() {
    return !reasons.isEmpty();
  }
}
