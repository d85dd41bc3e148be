package org.locsip.notifier.model;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterSet;
import org.locsip.qos.Qos;

/**
 * What has been agreed with a watcher.
 *
 * @param requested when its last SUBSCRIBE came
 * @param key what a terminal wants its locations encrypted with
 */
public record SubscriptionParameters(
    Instant requested,
    Instant expires,
    FilterSet filters,
    Qos qos,
    Rates rates,
    @Nullable String suppressIfMatch,
    boolean acceptsRelated,
    @Nullable SharedKey key) {

  /** LOCSIP 5.2.1.2. */
  public boolean isPaused() {
    return "*".equals(suppressIfMatch);
  }

  /** A one-time fetch (RFC 6665 4.4.3). */
  public boolean isFetch() {
    return lifetime().isZero();
  }

  public Duration lifetime() {
    return Duration.between(requested, expires);
  }

  public SubscriptionParameters with(Rates agreed) {
    return new SubscriptionParameters(
        requested, expires, filters, qos, agreed, suppressIfMatch, acceptsRelated, key);
  }

  public SubscriptionParameters unconditional() {
    return new SubscriptionParameters(
        requested, expires, filters, qos, rates, null, acceptsRelated, key);
  }
}
