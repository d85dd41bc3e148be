package org.locsip.loadcontrol;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BackoffTest {
  private final Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(30));

  @Test
  void theDelayDoublesUpToTheLongest() {
    assertThat(IntStream.range(0, 7).mapToObj(failures -> backoff.delay(failures).toSeconds()))
        .containsExactly(1L, 2L, 4L, 8L, 16L, 30L, 30L);
  }

  @Test
  void noNumberOfFailuresOverflowsIt() {
    assertThat(backoff.delay(64)).hasSeconds(30);
    assertThat(backoff.delay(Integer.MAX_VALUE)).hasSeconds(30);
  }
}
