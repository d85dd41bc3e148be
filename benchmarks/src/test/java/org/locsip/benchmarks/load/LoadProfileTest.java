package org.locsip.benchmarks.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class LoadProfileTest {
  @Test
  void refusalsNarrowADeepWindowAndSuccessesWidenItAgain() {
    LoadProfile saturating = LoadProfile.saturating(Duration.ofSeconds(1));
    assertThat(saturating.windowAfter(0, 5_000)).isEqualTo(512);
    assertThat(saturating.windowAfter(100, 0)).isEqualTo(412);
    assertThat(saturating.windowAfter(100, 9_000)).isEqualTo(502);
    assertThat(saturating.windowAfter(100_000, 0)).isEqualTo(LoadProfile.WINDOW);
  }

  @Test
  void refusalsNarrowNeitherAShallowWindowNorAFixedRate() {
    assertThat(LoadProfile.warming(10).windowAfter(100, 0)).isEqualTo(2);
    assertThat(LoadProfile.overloading(Duration.ofHours(1), 50_000).windowAfter(180_000_000, 0))
        .isGreaterThan(1_000_000);
  }
}
