package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RejoinBackoffTest {
  private long free = Long.MAX_VALUE;
  private long now;
  private final RejoinBackoff rejoinBackoff =
      new RejoinBackoff(Duration.ofNanos(4), () -> free, () -> now);

  @Test
  void itWaitsUntilTheDiskHasMoreRoomThanAtTheFailure() {
    rejoinBackoff.failedAfter(5_000);
    now += 1_000;
    free = 5_000;
    assertThat(rejoinBackoff.isDue()).isFalse();
    free += RejoinBackoff.SPARE_BYTES;
    assertThat(rejoinBackoff.isDue()).isTrue();
  }

  @Test
  void thePauseDoublesUpToALimitUntilAJoinSucceeds() {
    assertThat(LongStream.generate(this::nextPause).limit(8))
        .containsExactly(4L, 8L, 16L, 32L, 64L, 128L, 256L, 256L);
    rejoinBackoff.succeeded();
    assertThat(nextPause()).isEqualTo(4);
  }

  private long nextPause() {
    long failed = now;
    rejoinBackoff.failedAfter(0);
    while (!rejoinBackoff.isDue()) {
      now++;
    }
    return now - failed;
  }
}
