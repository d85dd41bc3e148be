package org.locsip.filters;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/**
 * An element differs from the last document sent (RFC 4661 3.6.1, LOCSIP 10.5).
 *
 * @param by the least difference of a number; if null, any difference counts, and so does absence
 */
public record Changed(ElementPath path, @Nullable BigDecimal by) implements Condition {

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    return holds(context.observation()) ? "changed" : null;
  }

  boolean holds(Observation observation) {
    Fix sent = observation.lastSent();
    // The last location sent is kept after the location is lost. That loss must fire only once.
    if (sent == null || (observation.current() == null && observation.previous() == null)) {
      return false;
    }
    List<String> was = path.valuesIn(sent);
    List<String> is = path.valuesIn(observation.current());
    if (was.equals(is)) {
      return false;
    }
    // A watcher who has been sent no value needs one as the baseline.
    return by == null || was.isEmpty() || differBy(by, words(was), words(is));
  }

  private static boolean differBy(BigDecimal by, String[] was, String[] is) {
    for (int i = 0; i < Math.min(was.length, is.length); i++) {
      BigDecimal from = Quantities.decimal(was[i]);
      BigDecimal to = Quantities.decimal(is[i]);
      if (from != null && to != null && to.subtract(from).abs().compareTo(by) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** Some elements, such as a heading, hold several numbers. */
  private static String[] words(List<String> values) {
    return String.join(" ", values).split(" ", -1);
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    return path.label()
        + (holds(context.observation()) ? " has changed" : " has not changed")
        + (by == null ? "" : " by " + by.toPlainString());
  }

  @Override
  public long heapBytes() {
    return path.heapBytes();
  }
}
