package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LatenessTest {
  private final Flood flood = new Flood(0);
  private final Lateness lateness = new Lateness(flood);

  @Test
  void aQueueMustStandForAWhile() {
    assertThat(isLate(0, 150, 500)).isFalse();
    assertThat(isLate(300, 150, 500)).isFalse();
    assertThat(isTurnedAway(300, 500)).isFalse();
    assertThat(isLate(500, 150, 500)).isTrue();
  }

  @Test
  void onceItHasStoodItIsKeptShort() {
    aQueueMustStandForAWhile();
    assertThat(isTurnedAway(1_200, 199)).isFalse();
    assertThat(isTurnedAway(1_200, 200)).isTrue();
  }

  @Test
  void itIsKeptShortWhileAnotherQueueRefuses() {
    flood.aQueueStands(0);
    for (int now = 0; now < 5_000; now++) {
      assertThat(flood.turnsAway(now * 1_000_000L)).isTrue();
    }
    assertThat(isTurnedAway(5_000, 200)).isTrue();
  }

  @Test
  void whatWasLetInIsServedUnlessItIsLate() {
    aQueueMustStandForAWhile();
    assertThat(isLate(1_200, 90, 500)).isFalse();
    assertThat(isLate(1_200, 110, 500)).isTrue();
  }

  @Test
  void aFloodKeepsItShortUntilASecondAfterItsEnd() {
    aQueueMustStandForAWhile();
    for (int now = 500; now < 10_000; now++) {
      assertThat(isTurnedAway(now, 200)).isTrue();
      assertThat(isTurnedAway(now, 200)).isTrue();
    }
    assertThat(isLate(10_000, 150, 500)).isTrue();
    assertThat(isTurnedAway(11_000, 5_000)).isFalse();
  }

  @Test
  void theBurstsAfterPausesDoNotKeepItShortForEver() {
    aQueueMustStandForAWhile();
    for (int now = 500; now < 3_000; now += 300) {
      for (int i = 0; i < 100; i++) {
        isTurnedAway(now, 200);
      }
    }
    assertThat(isTurnedAway(3_000, 5_000)).isFalse();
  }

  @Test
  void afterACalmSecondABurstIsServedAgain() {
    aQueueMustStandForAWhile();
    assertThat(isTurnedAway(2_200, 5_000)).isFalse();
    assertThat(isLate(2_200, 400, 5_000)).isFalse();
  }

  @Test
  void aFewSlowRequestsAreNoOverload() {
    for (int now = 0; now < 5_000; now += 100) {
      assertThat(isLate(now, now, 60)).isFalse();
    }
  }

  private boolean isTurnedAway(long nowMillis, int queued) {
    return lateness.turnsAway(nowMillis * 1_000_000, queued);
  }

  private boolean isLate(long nowMillis, long waitedMillis, int queued) {
    return lateness.isLate((nowMillis - waitedMillis) * 1_000_000, nowMillis * 1_000_000, queued);
  }
}
