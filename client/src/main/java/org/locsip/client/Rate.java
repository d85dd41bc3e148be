package org.locsip.client;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How often a watcher wants to be notified (LOCSIP 5.1.9, RFC 6446). Immutable: each method gives a
 * changed copy, or throws {@link IllegalArgumentException} for an impossible value.
 *
 * <pre>{@code
 * Rate.any().atMostEvery(Duration.ofSeconds(5)).atLeastEvery(Duration.ofMinutes(1))
 * }</pre>
 */
public final class Rate {
  private static final Rate ANY = new Rate(null, null);
  private static final Duration SHORTEST = Duration.ofMillis(20);

  private final @Nullable Duration minInterval;
  private final @Nullable Duration maxInterval;

  private Rate(@Nullable Duration minInterval, @Nullable Duration maxInterval) {
    if (minInterval != null && maxInterval != null && maxInterval.compareTo(minInterval) < 0) {
      throw new IllegalArgumentException("the longest interval is below the shortest");
    }
    this.minInterval = minInterval;
    this.maxInterval = maxInterval;
  }

  /** Returns the rate that leaves it all to the filter. */
  public static Rate any() {
    return ANY;
  }

  /**
   * Holds notifications back for this long after each notification, and then sends the latest
   * state.
   */
  public Rate atMostEvery(Duration interval) {
    return new Rate(checked(interval), maxInterval);
  }

  /** Sends the state after this long without a notification, whatever the filter. */
  public Rate atLeastEvery(Duration interval) {
    return new Rate(minInterval, checked(interval));
  }

  Duration shortestInterval() {
    return minInterval == null ? Duration.ZERO : minInterval;
  }

  boolean isPeriodic() {
    return maxInterval != null;
  }

  Rate withoutPeriod() {
    return new Rate(minInterval, null);
  }

  /** For the Event header. */
  String parameters() {
    return parameter("min-interval", "max-rate", minInterval)
        + parameter("max-interval", "min-rate", maxInterval);
  }

  /** LOCSIP's intervals are whole seconds, so any other goes as a rate of RFC 6446. */
  private static String parameter(String inSeconds, String asRate, @Nullable Duration interval) {
    if (interval == null) {
      return "";
    } else if (interval.toNanosPart() == 0) {
      return ";" + inSeconds + "=" + interval.toSeconds();
    }
    BigDecimal seconds = BigDecimal.valueOf(interval.toMillis(), 3);
    BigDecimal rate = BigDecimal.ONE.divide(seconds, 10, RoundingMode.HALF_UP);
    return ";" + asRate + "=" + rate.stripTrailingZeros().toPlainString();
  }

  private static Duration checked(Duration interval) {
    // RFC 6446 writes a rate with two digits before the point.
    if (Arguments.positive("an interval", interval).compareTo(SHORTEST) < 0) {
      throw new IllegalArgumentException("an interval must be at least 20 ms");
    }
    return interval;
  }
}
