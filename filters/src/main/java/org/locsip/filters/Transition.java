package org.locsip.filters;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.memory.HeapBytes;

/**
 * An element leaves or takes a given value (RFC 4661 3.6.1.1 and 3.6.1.2). It is compared with the
 * last fix that determined the value, since the last document sent may be from before the Target
 * arrived.
 *
 * @param by the least difference from the last document sent, if one is asked for too
 */
public record Transition(
    ElementPath path, @Nullable String from, @Nullable String to, @Nullable BigDecimal by)
    implements Condition {

  /** Whether the element's last known value was {@code from}, and whether it was {@code to}. */
  public record LastValue(boolean atFrom, boolean atTo) implements ConditionState {}

  private static final LastValue NEITHER = new LastValue(false, false);

  @Override
  public ConditionState update(ConditionState before, EvaluationContext context) {
    Fix current = context.observation().current();
    List<String> values = path.valuesIn(current);
    // An address that lacks the element means that it has no value. A fix without an address leaves
    // the value unknown.
    if (values.isEmpty() && !(path.isCivic() && current != null && current.civic() != null)) {
      return before instanceof LastValue ? before : NEITHER;
    }
    return new LastValue(isAmong(from, values), isAmong(to, values));
  }

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    LastValue was = before instanceof LastValue known ? known : NEITHER;
    boolean holds =
        after instanceof LastValue is
            && !context.isInitial(before)
            && (from == null || (was.atFrom() && !is.atFrom()))
            && (to == null || (is.atTo() && !was.atTo()))
            && (by == null || new Changed(path, by).holds(context.observation()));
    return holds ? "changed" : null;
  }

  private boolean isAmong(@Nullable String wanted, List<String> values) {
    if (wanted == null) {
      return false;
    }
    // Numbers compare by value (3 equals 3.0), but the postcode 01234 is not 1234.
    BigDecimal number = path.isCivic() ? null : Quantities.decimal(wanted);
    return values.contains(wanted)
        || (number != null && values.stream().map(Quantities::decimal).anyMatch(number::equals));
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    return path.label() + " has not made the change asked for";
  }

  @Override
  public long heapBytes() {
    return path.heapBytes() + HeapBytes.of(from) + HeapBytes.of(to);
  }
}
