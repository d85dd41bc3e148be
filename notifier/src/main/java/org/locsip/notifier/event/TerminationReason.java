package org.locsip.notifier.event;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Why a subscription has ended (RFC 6665 4.1.3). Another server may give any name. */
public record TerminationReason(String name, @Nullable Duration retryAfter) {
  public static final TerminationReason TIMEOUT = new TerminationReason("timeout", null);
  public static final TerminationReason REJECTED = new TerminationReason("rejected", null);
  public static final TerminationReason NO_RESOURCE = new TerminationReason("noresource", null);

  /** The subscriber is to subscribe again at once. */
  public static final TerminationReason DEACTIVATED = new TerminationReason("deactivated", null);

  /** The subscriber is to subscribe again after a pause. */
  public static final TerminationReason PROBATION =
      new TerminationReason("probation", Duration.ofSeconds(5));
}
