package org.locsip.enablers.positioning;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThrottleTest {
  private final List<String> served = new ArrayList<>();
  private final List<String> refused = new ArrayList<>();
  private long now = Long.MAX_VALUE - 1_000;
  private long alarmAt;
  private Runnable alarm;

  private Throttle throttle(int perSecond, int concurrency) {
    return new Throttle(
        perSecond,
        concurrency,
        () -> now,
        (nanos, task) -> {
          assertThat(alarm).as("one alarm at a time").isNull();
          alarmAt = now + nanos;
          alarm = task;
        });
  }

  private void ask(Throttle throttle, String name, int times, boolean emergency) {
    for (int i = 0; i < times; i++) {
      throttle.turn(emergency).thenAccept(given -> (given ? served : refused).add(name));
    }
  }

  private void pass(Duration time) {
    long end = now + time.toNanos();
    while (alarm != null && alarmAt - end <= 0) {
      Runnable due = alarm;
      alarm = null;
      now = alarmAt;
      due.run();
    }
    now = end;
  }

  @Test
  void keepsToTheRateAlsoAfterALongRest() {
    Throttle throttle = throttle(100, 10_000);
    pass(Duration.ofHours(1));
    ask(throttle, "poll", 400, false);
    assertThat(served).hasSize(11);
    pass(Duration.ofSeconds(2));
    assertThat(served).hasSize(211);
    pass(Duration.ofSeconds(2));
    assertThat(served).hasSize(400);
    assertThat(alarm).isNull();
  }

  @Test
  void anEmergencyOvertakesThoseWhoWait() {
    Throttle throttle = throttle(1, 100);
    ask(throttle, "poll", 3, false);
    ask(throttle, "emergency", 1, true);
    pass(Duration.ofSeconds(3));
    assertThat(served).containsExactly("poll", "emergency", "poll", "poll");
  }

  @Test
  void slowAnswersLeaveAPlaceForAnEmergency() {
    Throttle throttle = throttle(1000, 10);
    ask(throttle, "poll", 20, false);
    assertThat(throttle.running()).isEqualTo(9);
    ask(throttle, "emergency", 2, true);
    assertThat(served).hasSize(10).endsWith("poll", "emergency");
    throttle.done();
    assertThat(served).hasSize(11).endsWith("emergency", "emergency");
    throttle.done();
    throttle.done();
    assertThat(served).hasSize(12).endsWith("poll");
  }

  @Test
  void theQueueIsBoundedInLengthAndInTime() {
    Throttle throttle = throttle(2, 1);
    ask(throttle, "poll", 15, false);
    assertThat(refused).hasSize(4);
    ask(throttle, "emergency", 1, true);
    assertThat(throttle.waiting()).isEqualTo(11);
    pass(Throttle.MAX_WAIT.plusSeconds(1));
    assertThat(served).hasSize(1);
    assertThat(refused).hasSize(15);
    assertThat(throttle.waiting()).isZero();
  }
}
