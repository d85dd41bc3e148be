package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class QueueDelayDetectorTest {
  private final OverloadState flood = new OverloadState(0);
  private final QueueDelayDetector lateness = new QueueDelayDetector(flood);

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
  void itIsKeptShortOnceAnotherQueueHasStood() {
    flood.noteLongQueue(true, 0);
    assertThat(isTurnedAway(500, 200)).isTrue();
  }

  @Test
  void onePauseDoesNotRenewAFlood() {
    flood.noteLongQueue(true, 0);
    assertThat(isLate(900, 150, 500)).isTrue();
    assertThat(isTurnedAway(1_100, 500)).isFalse();
  }

  @Test
  void whatWasLetInIsServedUnlessItIsLate() {
    aQueueMustStandForAWhile();
    assertThat(isLate(1_200, 90, 500)).isFalse();
    assertThat(isLate(1_200, 110, 500)).isTrue();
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
    return lateness.noteArrival(nowMillis * 1_000_000, queued);
  }

  private boolean isLate(long nowMillis, long waitedMillis, int queued) {
    return lateness.isLate((nowMillis - waitedMillis) * 1_000_000, nowMillis * 1_000_000, queued);
  }
}
