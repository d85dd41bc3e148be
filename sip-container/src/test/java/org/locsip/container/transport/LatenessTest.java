package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LatenessTest {
  private final Lateness lateness = new Lateness();

  @Test
  void aQueueMustStandForAWhile() {
    assertThat(isLate(0, 150, 500)).isFalse();
    assertThat(isLate(300, 150, 500)).isFalse();
    assertThat(isLate(500, 150, 500)).isTrue();
  }

  @Test
  void onceItHasStoodItIsKeptShort() {
    aQueueMustStandForAWhile();
    assertThat(isLate(1_200, 10, 500)).isFalse();
    assertThat(isLate(1_300, 30, 500)).isTrue();
  }

  @Test
  void afterACalmSecondABurstIsServedAgain() {
    aQueueMustStandForAWhile();
    assertThat(isLate(2_200, 400, 5_000)).isFalse();
  }

  @Test
  void aFewSlowRequestsAreNoOverload() {
    for (int now = 0; now < 5_000; now += 100) {
      assertThat(isLate(now, now, 60)).isFalse();
    }
  }

  private boolean isLate(long nowMillis, long waitedMillis, int queued) {
    return lateness.isLate((nowMillis - waitedMillis) * 1_000_000, nowMillis * 1_000_000, queued);
  }
}
