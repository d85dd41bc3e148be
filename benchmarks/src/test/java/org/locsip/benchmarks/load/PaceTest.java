package org.locsip.benchmarks.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class PaceTest {
  @Test
  void refusalsNarrowADeepWindowAndSuccessesWidenItAgain() {
    Pace saturating = Pace.saturating(Duration.ofSeconds(1));
    assertThat(saturating.windowAfter(0, 5_000)).isEqualTo(512);
    assertThat(saturating.windowAfter(100, 0)).isEqualTo(412);
    assertThat(saturating.windowAfter(100, 9_000)).isEqualTo(502);
    assertThat(saturating.windowAfter(100_000, 0)).isEqualTo(Pace.WINDOW);
  }

  @Test
  void theyLeaveAShallowWindowAsItIsAndDoNotHoldBackAFlood() {
    assertThat(Pace.warming(10).windowAfter(100, 0)).isEqualTo(2);
    assertThat(Pace.tooFast(Duration.ofHours(1), 50_000).windowAfter(180_000_000, 0))
        .isGreaterThan(1_000_000);
  }
}
