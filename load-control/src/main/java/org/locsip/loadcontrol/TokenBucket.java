package org.locsip.loadcontrol;

import java.time.Duration;
import java.time.Instant;

/**
 * Limits a rate, and allows a burst after a rest. It starts full, and needs no timer: its only
 * state is the time at which it will be full again. Not thread-safe.
 */
public final class TokenBucket {
  private final long intervalNanos;
  private final long toleranceNanos;
  private long fullAt;

  /**
   * A bucket on a clock like {@link System#nanoTime}.
   *
   * @param interval the time in which one token is added
   * @param tolerance how far ahead of that rate a caller may get; zero allows no burst
   */
  public TokenBucket(Duration interval, Duration tolerance, long now) {
    intervalNanos = interval.toNanos();
    toleranceNanos = tolerance.toNanos();
    fullAt = now;
  }

  /** A bucket on the wall clock that holds {@code burst} tokens. */
  public TokenBucket(int burst, Duration interval, Instant now) {
    this(interval, interval.multipliedBy(burst - 1L), nanos(now));
  }

  /** The time until there is a token; zero if there is one now. */
  public Duration delay(long now) {
    return Duration.ofNanos(Math.max(0, fullAt - now - toleranceNanos));
  }

  public Duration delay(Instant now) {
    return delay(nanos(now));
  }

  /** Takes a token. If there is none, the delay grows by one interval. */
  public void take(long now) {
    fullAt = now + Math.max(0, fullAt - now) + intervalNanos;
  }

  public void take(Instant now) {
    take(nanos(now));
  }

  private static long nanos(Instant time) {
    return Duration.between(Instant.EPOCH, time).toNanos();
  }
}
