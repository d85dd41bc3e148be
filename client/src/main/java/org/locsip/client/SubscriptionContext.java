package org.locsip.client;

import java.time.Duration;
import java.util.function.Supplier;

/**
 * What the subscribers of one {@link Subscription} share.
 *
 * @param keys the reader with the keys that the client has now
 * @param expiry they refresh after half of it. Zero is a one-time fetch, which is never repeated
 */
record SubscriptionContext(
    UserAgent agent,
    Supplier<LocationDocumentReader> keys,
    Duration expiry,
    EventDelivery delivery) {
  private static final Duration RESUMABLE_EXPIRY = Duration.ofDays(1);

  LocationDocumentReader documents() {
    return keys.get();
  }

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
