package org.locsip.policy;

import java.time.Duration;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.location.UsageRules;

/** The four transformations of usage rules (RFC 6772 6.1 to 6.4). Null keeps what was published. */
public record UsageChanges(
    @Nullable Boolean retransmissionAllowed,
    @Nullable Duration retention,
    UsageRules.@Nullable Note noteWell,
    @Nullable Boolean keepRuleReference) {

  public static final UsageChanges NONE = new UsageChanges(null, null, null, null);

  /** RFC 4745 10.2: true and the longer time win. It does not rank texts, so the first stays. */
  UsageChanges plus(UsageChanges other) {
    return new UsageChanges(
        combine(retransmissionAllowed, other.retransmissionAllowed, Boolean::logicalOr),
        combine(retention, other.retention, BinaryOperator.maxBy(Duration::compareTo)),
        noteWell != null ? noteWell : other.noteWell,
        combine(keepRuleReference, other.keepRuleReference, Boolean::logicalOr));
  }

  UsageRules applyTo(UsageRules published) {
    return new UsageRules(
        retransmissionAllowed != null ? retransmissionAllowed : published.retransmissionAllowed(),
        retention != null ? new UsageRules.Retention.For(retention) : published.retention(),
        Boolean.FALSE.equals(keepRuleReference) ? null : published.externalRuleset(),
        noteWell != null ? noteWell : published.noteWell());
  }

  static <T> @Nullable T combine(@Nullable T one, @Nullable T other, BinaryOperator<T> both) {
    if (one == null || other == null) {
      return one == null ? other : one;
    }
    return both.apply(one, other);
  }
}
