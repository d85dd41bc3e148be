package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.SubscriptionParameters;

/** How long a subscription's first NOTIFY waits. Only a one-time fetch waits for a better fix. */
final class FirstNotify {
  /** Below the 32 s after which a subscriber stops waiting for it (RFC 6665 4.1.2.4). */
  private static final Duration LONGEST = Duration.ofSeconds(25);

  private static final Duration FOR_A_SOURCE = Duration.ofSeconds(10);
  private static final Duration FOR_OTHER_TARGETS = Duration.ofMillis(500);

  private FirstNotify() {}

  static Instant dueAt(LiveSubscription live, Instant now) {
    SubscriptionParameters terms = live.record().terms();
    Duration patience = terms.isFetch() ? patience(terms, live.target.locating()) : null;
    if (patience != null
        && !terms.qos().isMetBy(live.view().content().fix(), terms.requested(), now)) {
      return terms.requested().plus(patience);
    }
    return live.course().awaitsOtherTargets() ? terms.requested().plus(FOR_OTHER_TARGETS) : now;
  }

  private static @Nullable Duration patience(
      SubscriptionParameters terms, @Nullable PositioningPoller locating) {
    Duration asked = terms.qos().maxResponseTime();
    if (asked != null) {
      return asked.compareTo(LONGEST) < 0 ? asked : LONGEST;
    }
    return locating != null && locating.isAsking() ? FOR_A_SOURCE : null;
  }
}
