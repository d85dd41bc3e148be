package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterSet;
import org.locsip.notifier.rate.Rates;
import org.locsip.qos.Qos;

/**
 * What has been agreed with a watcher.
 *
 * @param requested when its last SUBSCRIBE came
 */
public record Terms(
    Instant requested,
    Instant expires,
    FilterSet filters,
    Qos qos,
    Rates rates,
    @Nullable String suppressIfMatch,
    boolean acceptsRelated) {

  /** LOCSIP 5.2.1.2. */
  boolean isPaused() {
    return "*".equals(suppressIfMatch);
  }

  Duration lifetime() {
    return Duration.between(requested, expires);
  }

  Terms with(Rates agreed) {
    return new Terms(requested, expires, filters, qos, agreed, suppressIfMatch, acceptsRelated);
  }

  Terms unconditional() {
    return new Terms(requested, expires, filters, qos, rates, null, acceptsRelated);
  }
}
