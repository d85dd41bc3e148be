package org.locsip.policy;

import java.time.Duration;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.location.UsageRules;

/** The four transformations of usage rules (RFC 6772 6.1 to 6.4). Null means no change. */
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

  /** What both allow. Where only one of them changes a usage rule, the change must not widen it. */
  UsageChanges intersection(UsageChanges other) {
    return new UsageChanges(
        both(retransmissionAllowed, other.retransmissionAllowed),
        combine(retention, other.retention, BinaryOperator.minBy(Duration::compareTo)),
        noteWell != null ? noteWell : other.noteWell,
        both(keepRuleReference, other.keepRuleReference));
  }

  private static @Nullable Boolean both(@Nullable Boolean one, @Nullable Boolean other) {
    if (Boolean.FALSE.equals(one) || Boolean.FALSE.equals(other)) {
      return false;
    }
    return one == null ? null : other;
  }

  /**
   * For a restricted view. The publisher's note and link are free text that may give the place
   * away, so unlike in RFC 6772 6.3 and 6.4 they are dropped by default.
   */
  UsageRules applyToRestricted(UsageRules published) {
    String link = Boolean.TRUE.equals(keepRuleReference) ? published.externalRuleset() : null;
    return applyTo(
        new UsageRules(published.retransmissionAllowed(), published.retention(), link, null));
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
