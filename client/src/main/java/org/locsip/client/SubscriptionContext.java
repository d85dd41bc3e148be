package org.locsip.client;

import java.time.Duration;

/**
 * What the subscribers of one {@link Subscription} share.
 *
 * @param expiry they refresh after half of it. Zero is a one-time fetch, which is never repeated
 */
record SubscriptionContext(
    UserAgent agent,
    LocationDocumentReader documents,
    Duration expiry,
    TargetStates states,
    EventDelivery delivery) {
  private static final Duration RESUMABLE_EXPIRY = Duration.ofDays(1);

  boolean isFetch() {
    return expiry.isZero();
  }

  /** What a SUBSCRIBE asks for. With a state file, that is how long the client may be away. */
  Duration expires() {
    return delivery.hasStateFile() && expiry.compareTo(RESUMABLE_EXPIRY) < 0
        ? RESUMABLE_EXPIRY
        : expiry;
  }
}
