package org.locsip.benchmarks.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class RatioTest {
  private final Ratio ratio = new Ratio();

  @Test
  void driftBetweenRoundsLeavesNoDoubt() {
    ratio.add(75, 100);
    ratio.add(150, 200);
    assertThat(ratio.value()).isEqualTo(0.75);
    assertThat(ratio.margin()).isZero();
  }

  @Test
  void driftWithinRoundsGivesNoGain() {
    ratio.add(200, 100);
    ratio.add(100, 200);
    assertThat(ratio.value()).isEqualTo(1);
  }

  @Test
  void theMarginIsTwoStandardErrors() {
    ratio.add(70, 100);
    ratio.add(90, 100);
    // The mean of 0.7 and 0.9 has a standard error of 0.1.
    assertThat(ratio.margin()).isCloseTo(0.2, within(1e-9));
  }

  @Test
  void oneRoundHasNoMargin() {
    ratio.add(70, 100);
    assertThat(ratio.margin()).isNaN();
  }
}
