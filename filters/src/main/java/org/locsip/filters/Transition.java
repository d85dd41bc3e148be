package org.locsip.filters;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Memory.Value;
import org.locsip.location.Fix;

/**
 * An element leaves or takes a given value (RFC 4661 3.6.1.1 and 3.6.1.2). It is compared with the
 * last fix that had a say on it, since the last document sent may be from before the arrival.
 *
 * @param by the least difference from the last document sent, if one is asked for too
 */
public record Transition(
    Path path, @Nullable String from, @Nullable String to, @Nullable BigDecimal by)
    implements Condition {

  private static final Value NEITHER = new Value(false, false);

  @Override
  public Memory follow(Memory before, Scene scene) {
    Fix current = scene.seen().current();
    List<String> values = path.valuesIn(current);
    // An address without a city says that there is none. A fix without an address says nothing.
    if (values.isEmpty() && !(path.isCivic() && current != null && current.civic() != null)) {
      return before instanceof Value ? before : NEITHER;
    }
    return new Value(isAmong(from, values), isAmong(to, values));
  }

  @Override
  public @Nullable String reason(Memory before, Memory after, Scene scene) {
    Value was = before instanceof Value known ? known : NEITHER;
    boolean holds =
        after instanceof Value is
            && !scene.isStartFor(before)
            && (from == null || (was.atFrom() && !is.atFrom()))
            && (to == null || (is.atTo() && !was.atTo()))
            && (by == null || new Changed(path, by).holds(scene.seen()));
    return holds ? "changed" : null;
  }

  private boolean isAmong(@Nullable String wanted, List<String> values) {
    if (wanted == null) {
      return false;
    }
    // A speed of 3 is one of 3.0, but the postcode 01234 is not 1234.
    BigDecimal number = path.isCivic() ? null : Quantities.decimal(wanted);
    return values.contains(wanted)
        || (number != null && values.stream().map(Quantities::decimal).anyMatch(number::equals));
  }

  @Override
  public String describe(Memory memory, Scene scene) {
    return path.label() + " has not made the change asked for";
  }
}
