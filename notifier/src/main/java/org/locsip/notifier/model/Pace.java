package org.locsip.notifier.model;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When a subscription last got a NOTIFY, and so when it may and must get the next.
 *
 * @param count the NOTIFYs in the last period of RFC 6446 7.4, taken as evenly spread over it
 * @param lateness how long after a minimum rate's deadline it was sent. It is not stored
 */
public record Pace(Instant lastSent, double count, Duration lateness) {
  /** The period is this many times the adaptive rate's interval. */
  private static final double EXPECTED_COUNT = 10;

  /** A longer delay is not made up for, so that a stall is not followed by a burst. */
  private static final Duration MAX_LATENESS = Duration.ofMillis(100);

  public Pace(Instant lastSent, double count) {
    this(lastSent, count, Duration.ZERO);
  }

  public static Pace startingAt(Instant firstSent) {
    return new Pace(firstSent, EXPECTED_COUNT);
  }

  public Pace afterSending(Rates rates, Instant now) {
    Instant due = dueAt(rates);
    if (due == null) {
      return startingAt(now);
    }
    Duration late = due.isBefore(now) ? Duration.between(due, now) : Duration.ZERO;
    late = late.compareTo(MAX_LATENESS) < 0 ? late : MAX_LATENESS;
    double period = EXPECTED_COUNT * rates.adaptiveInterval();
    if (Double.isInfinite(period)) {
      return new Pace(now, EXPECTED_COUNT, late);
    }
    double elapsed = Duration.between(scheduled(), now.minus(late)).toMillis() / 1e3;
    return new Pace(now, count * Math.max(0, 1 - elapsed / period) + 1, late);
  }

  /** The end of the hold that a maximum rate imposes, if there is one. */
  public @Nullable Instant allowedAt(Rates rates) {
    return rates.hasMaximum()
        ? lastSent.plusMillis((long) Math.ceil(rates.hold() * 1e3 - 1e-6))
        : null;
  }

  /**
   * When a minimum rate calls for a NOTIFY, if there is one. Timers fire late, so the period counts
   * from the last deadline, and leaves room for as much lateness again. A maximum rate prevails.
   */
  public @Nullable Instant dueAt(Rates rates) {
    double seconds = rates.period(count / EXPECTED_COUNT, lateness.toNanos() / 1e9);
    if (Double.isInfinite(seconds)) {
      return null;
    }
    Instant due = scheduled().plusMillis((long) (seconds * 1e3 + 1e-6));
    Instant allowed = allowedAt(rates);
    return allowed != null && allowed.isAfter(due) ? allowed : due;
  }

  private Instant scheduled() {
    return lastSent.minus(lateness);
  }
}
