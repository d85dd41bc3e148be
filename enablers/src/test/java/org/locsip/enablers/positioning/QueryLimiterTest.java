package org.locsip.enablers.positioning;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class QueryLimiterTest {
  private final List<String> served = new ArrayList<>();
  private final List<String> refused = new ArrayList<>();
  private long now = Long.MAX_VALUE - 1_000;
  private long alarmAt;
  private Runnable alarm;

  private QueryLimiter limiter(int perSecond, int concurrency) {
    return new QueryLimiter(
        perSecond,
        concurrency,
        () -> now,
        (nanos, task) -> {
          assertThat(alarm).as("one alarm at a time").isNull();
          alarmAt = now + nanos;
          alarm = task;
        });
  }

  private void ask(QueryLimiter limiter, String name, int times, boolean emergency) {
    for (int i = 0; i < times; i++) {
      limiter.acquire(emergency).thenAccept(granted -> (granted ? served : refused).add(name));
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
  void keepsToTheRateAlsoAfterLongIdleness() {
    QueryLimiter limiter = limiter(100, 10_000);
    pass(Duration.ofHours(1));
    ask(limiter, "poll", 400, false);
    assertThat(served).hasSize(11);
    pass(Duration.ofSeconds(2));
    assertThat(served).hasSize(211);
    pass(Duration.ofSeconds(2));
    assertThat(served).hasSize(400);
    assertThat(alarm).isNull();
  }

  @Test
  void anEmergencyOvertakesThoseWhoWait() {
    QueryLimiter limiter = limiter(1, 100);
    ask(limiter, "poll", 3, false);
    ask(limiter, "emergency", 1, true);
    pass(Duration.ofSeconds(3));
    assertThat(served).containsExactly("poll", "emergency", "poll", "poll");
  }

  @Test
  void slowAnswersLeaveASlotForAnEmergency() {
    QueryLimiter limiter = limiter(1000, 10);
    ask(limiter, "poll", 20, false);
    assertThat(limiter.running()).isEqualTo(9);
    ask(limiter, "emergency", 2, true);
    assertThat(served).hasSize(10).endsWith("poll", "emergency");
    limiter.release();
    assertThat(served).hasSize(11).endsWith("emergency", "emergency");
    limiter.release();
    limiter.release();
    assertThat(served).hasSize(12).endsWith("poll");
  }

  @Test
  void theQueueIsBoundedInLengthAndInTime() {
    QueryLimiter limiter = limiter(2, 1);
    ask(limiter, "poll", 15, false);
    assertThat(refused).hasSize(4);
    ask(limiter, "emergency", 1, true);
    assertThat(limiter.waiting()).isEqualTo(11);
    pass(QueryLimiter.MAX_WAIT.plusSeconds(1));
    assertThat(served).hasSize(1);
    assertThat(refused).hasSize(15);
    assertThat(limiter.waiting()).isZero();
  }
}
