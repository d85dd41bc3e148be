package org.locsip.filters;

import org.jspecify.annotations.Nullable;
import org.locsip.filters.ConditionState.EdgeTrigger;

/**
 * An element appears in the document, or disappears from it (RFC 4661 3.6.2 and 3.6.3).
 *
 * @param added true for {@code added}, and false for {@code removed}
 */
public record Appearance(ElementPath path, boolean added) implements Condition {

  @Override
  public ConditionState update(ConditionState before, EvaluationContext context) {
    EdgeTrigger edge =
        EdgeTrigger.after(
            before, path.valuesIn(context.observation().current()).isEmpty() != added);
    return context.isInitial(before) ? edge.notified() : edge;
  }

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    if (after instanceof EdgeTrigger edge && edge.pending()) {
      return added ? "added" : "removed";
    }
    return null;
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    boolean absent = path.valuesIn(context.observation().current()).isEmpty();
    return path.label() + (absent ? " is absent" : " is present");
  }

  @Override
  public long heapBytes() {
    return path.heapBytes();
  }
}
