package org.locsip.loadcontrol;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class TokenBucketTest {
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final TokenBucket bucket = new TokenBucket(3, Duration.ofSeconds(10), now);

  @Test
  void aBurstIsFollowedByOneTokenInEachInterval() {
    assertThat(takeAll()).isEqualTo(3);
    assertThat(bucket.delay(now)).hasSeconds(10);
    now = now.plusSeconds(9);
    assertThat(bucket.delay(now)).hasSeconds(1);
    now = now.plusSeconds(1);
    assertThat(takeAll()).isEqualTo(1);
  }

  @Test
  void aLongRestGivesNoMoreThanOneBurst() {
    takeAll();
    now = now.plus(Duration.ofDays(1));
    assertThat(takeAll()).isEqualTo(3);
  }

  @Test
  void theClockMayWrapAround() {
    long start = Long.MAX_VALUE - 5;
    TokenBucket fast = new TokenBucket(Duration.ofNanos(10), Duration.ofNanos(15), start);
    fast.take(start);
    assertThat(fast.delay(start)).isZero();
    fast.take(start);
    assertThat(fast.delay(start)).hasNanos(5);
    assertThat(fast.delay(start + 10)).isZero();
  }

  private int takeAll() {
    int taken = 0;
    for (; taken < 100 && bucket.delay(now).isZero(); taken++) {
      bucket.take(now);
    }
    return taken;
  }
}
