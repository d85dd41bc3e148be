package org.locsip.accounts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.locsip.loadcontrol.TokenBucket;

/** Allows each key a burst of failures, and after that one in each interval. Not thread-safe. */
final class FailureLimiter {
  private static final int MAX_KEYS = 10_000;

  private final int burst;
  private final Duration interval;
  private final InstantSource clock;
  private final Cache<String, TokenBucket> buckets =
      Caffeine.newBuilder().maximumSize(MAX_KEYS).executor(Runnable::run).build();

  FailureLimiter(int burst, Duration interval, InstantSource clock) {
    this.burst = burst;
    this.interval = interval;
    this.clock = clock;
  }

  /** How long this key has to wait before its next try. */
  Duration delay(String key) {
    TokenBucket bucket = buckets.getIfPresent(key);
    return bucket == null ? Duration.ZERO : bucket.delay(clock.instant());
  }

  void failed(String key) {
    Instant now = clock.instant();
    buckets.get(key, absent -> new TokenBucket(burst, interval, now)).take(now);
  }
}
