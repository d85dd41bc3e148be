package org.locsip.accounts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/** Allows each key a burst of failures, and after that one in each interval. */
final class Throttle {
  private static final int MAX_KEYS = 10_000;

  private final Duration interval;
  private final Duration allowance;
  private final InstantSource clock;

  /** When all of a key's failures will have been forgiven. */
  private final Cache<String, Instant> forgiven =
      Caffeine.newBuilder().maximumSize(MAX_KEYS).executor(Runnable::run).build();

  Throttle(int burst, Duration interval, InstantSource clock) {
    this.interval = interval;
    this.allowance = interval.multipliedBy(burst - 1L);
    this.clock = clock;
  }

  /** How long this key has to wait before its next try. */
  Duration delay(String key) {
    Instant now = clock.instant();
    Duration delay = Duration.between(now, owedUntil(key, now)).minus(allowance);
    return delay.isNegative() ? Duration.ZERO : delay;
  }

  void failed(String key) {
    forgiven.put(key, owedUntil(key, clock.instant()).plus(interval));
  }

  private Instant owedUntil(String key, Instant now) {
    Instant until = forgiven.getIfPresent(key);
    return until == null || until.isBefore(now) ? now : until;
  }
}
