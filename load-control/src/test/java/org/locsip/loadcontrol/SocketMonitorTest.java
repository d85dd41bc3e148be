package org.locsip.loadcontrol;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SocketMonitorTest {
  private final OverloadControl control = new OverloadControl(0);
  private final OverloadControl.SocketMonitor socket = control.newSocketMonitor();

  @Test
  void aQueueIsOverloadedOnlyAfterStayingLate() {
    assertThat(refusesAtHead(0, 150, 500)).isFalse();
    assertThat(refusesAtHead(300, 150, 500)).isFalse();
    assertThat(refusesOnArrival(300, 500)).isFalse();
    assertThat(refusesAtHead(500, 150, 500)).isTrue();
  }

  @Test
  void onceOverloadedItIsKeptShort() {
    aQueueIsOverloadedOnlyAfterStayingLate();
    assertThat(refusesOnArrival(1_200, 199)).isFalse();
    assertThat(refusesOnArrival(1_200, 200)).isTrue();
  }

  @Test
  void itIsKeptShortOnceAnotherQueueWasOverloaded() {
    control.longQueueRefuses(true, 0);
    assertThat(refusesOnArrival(500, 200)).isTrue();
  }

  @Test
  void onePauseDoesNotRenewOverloadMode() {
    control.longQueueRefuses(true, 0);
    assertThat(refusesAtHead(900, 150, 500)).isTrue();
    assertThat(refusesOnArrival(1_100, 500)).isFalse();
  }

  @Test
  void whatWasLetInIsServedUnlessItIsLate() {
    aQueueIsOverloadedOnlyAfterStayingLate();
    assertThat(refusesAtHead(1_200, 90, 500)).isFalse();
    assertThat(refusesAtHead(1_200, 110, 500)).isTrue();
  }

  @Test
  void afterACalmSecondABurstIsServedAgain() {
    aQueueIsOverloadedOnlyAfterStayingLate();
    assertThat(refusesOnArrival(2_200, 5_000)).isFalse();
    assertThat(refusesAtHead(2_200, 400, 5_000)).isFalse();
  }

  @Test
  void aFewSlowRequestsAreNoOverload() {
    for (int now = 0; now < 5_000; now += 100) {
      assertThat(refusesAtHead(now, now, 60)).isFalse();
    }
  }

  private boolean refusesOnArrival(long nowMillis, int queued) {
    return socket.refusesOnArrival(queued, nowMillis * 1_000_000);
  }

  private boolean refusesAtHead(long nowMillis, long waitedMillis, int queued) {
    return socket.refusesAtHead(queued, waitedMillis * 1_000_000, nowMillis * 1_000_000);
  }
}
