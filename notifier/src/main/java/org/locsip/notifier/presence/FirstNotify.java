package org.locsip.notifier.presence;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.qos.Qos;

/** How long a subscription's first NOTIFY waits. Only a one-time fetch waits for a better fix. */
final class FirstNotify {
  /** Below the 32 s after which a subscriber stops waiting for it (RFC 6665 4.1.2.4). */
  private static final Duration LONGEST = Duration.ofSeconds(25);

  private static final Duration FOR_POSITIONING = Duration.ofSeconds(10);
  private static final Duration FOR_OTHER_TARGETS = Duration.ofMillis(500);

  private FirstNotify() {}

  static Instant dueAt(
      SubscriptionParameters parameters,
      WatcherAccess access,
      boolean isBeingLocated,
      boolean awaitsOtherTargets,
      Instant now) {
    Duration wait = parameters.isFetch() ? longestWait(parameters.qos(), isBeingLocated) : null;
    if (wait != null
        && !parameters.qos().isMetBy(access.view().content().fix(), parameters.requested(), now)) {
      return parameters.requested().plus(wait);
    }
    return awaitsOtherTargets ? parameters.requested().plus(FOR_OTHER_TARGETS) : now;
  }

  private static @Nullable Duration longestWait(Qos qos, boolean isBeingLocated) {
    Duration asked = qos.maxResponseTime();
    if (asked != null) {
      return asked.compareTo(LONGEST) < 0 ? asked : LONGEST;
    }
    return isBeingLocated ? FOR_POSITIONING : null;
  }
}
