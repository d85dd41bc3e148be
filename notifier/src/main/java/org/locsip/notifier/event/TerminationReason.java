package org.locsip.notifier.event;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.EndCause;

/**
 * Why a subscription has ended.
 *
 * @param name what the subscriber is told (RFC 6665 4.1.3). Another server may give any name.
 * @param cause what the operator is told. Null if the subscriber asked for the end.
 */
public record TerminationReason(
    String name, @Nullable Duration retryAfter, @Nullable EndCause cause) {

  /** An unsubscription, or a one-time fetch. */
  public static final TerminationReason REQUESTED = new TerminationReason("timeout", null, null);

  public static final TerminationReason TIMEOUT = of("timeout", EndCause.EXPIRED);
  public static final TerminationReason REJECTED = of("rejected", EndCause.RULES);
  public static final TerminationReason BY_OPERATOR = of("rejected", EndCause.OPERATOR);
  public static final TerminationReason NO_CREDIT = of("rejected", EndCause.CREDIT);
  public static final TerminationReason NO_RESOURCE = of("noresource", EndCause.DELETED);

  /** The subscriber is to subscribe again at once. */
  public static final TerminationReason DEACTIVATED = of("deactivated", EndCause.KEY);

  /** The subscriber is to subscribe again after a pause. */
  public static final TerminationReason PROBATION =
      new TerminationReason("probation", Duration.ofSeconds(5), EndCause.FAILURE);

  public static TerminationReason of(String name, EndCause cause) {
    return new TerminationReason(name, null, cause);
  }

  /** Null if the subscription has expired, or its subscriber has ended it. */
  public @Nullable EndCause abortedBy() {
    return cause == EndCause.EXPIRED ? null : cause;
  }
}
