package org.locsip.notifier.model;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When a subscription last got a NOTIFY, and so when it may and must get the next.
 *
 * @param count the NOTIFYs in the last period of RFC 6446 7.4, taken as evenly spread over it
 */
public record Pace(Instant lastSent, double count) {
  /** The period is this many times the adaptive rate's interval. */
  private static final double EXPECTED_COUNT = 10;

  public static Pace startingAt(Instant firstSent) {
    return new Pace(firstSent, EXPECTED_COUNT);
  }

  public Pace afterSending(Rates rates, Instant now) {
    double period = EXPECTED_COUNT * rates.adaptiveInterval();
    if (Double.isInfinite(period)) {
      return startingAt(now);
    }
    double elapsed = Duration.between(lastSent, now).toMillis() / 1e3;
    return new Pace(now, count * Math.max(0, 1 - elapsed / period) + 1);
  }

  /** The end of the hold that a maximum rate imposes, if there is one. */
  public @Nullable Instant allowedAt(Rates rates) {
    return rates.hasMaximum() ? after(rates.hold()) : null;
  }

  /** When a minimum rate calls for a NOTIFY, if there is one. */
  public @Nullable Instant dueAt(Rates rates) {
    double seconds = rates.period(count / EXPECTED_COUNT);
    return Double.isInfinite(seconds) ? null : after(seconds);
  }

  private Instant after(double seconds) {
    return lastSent.plusMillis((long) Math.ceil(seconds * 1e3 - 1e-6));
  }
}
