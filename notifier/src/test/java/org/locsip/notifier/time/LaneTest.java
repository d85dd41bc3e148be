package org.locsip.notifier.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The order in which one thread takes its work. */
class LaneTest {
  private long millis;
  private boolean flood;
  private final EventLoop lane =
      new EventLoop(() -> millis * 1_000_000, (stands, now) -> stands || flood);

  @ParameterizedTest
  @CsvSource({
    "499, 5000, false, false",
    "500, 20, false, false",
    "500, 21, true, false",
    "500, 400, true, false",
    "500, 401, true, true",
    "20000, 0, true, true"
  })
  void aQueueIsJudgedByItsLengthAndItsWait(
      int tasks, long waitMillis, boolean refusesInAFlood, boolean refusesAnyway) {
    for (int i = 0; i < tasks; i++) {
      lane.add(() -> {}, false);
    }
    millis += waitMillis;
    assertThat(lane.isOverloaded()).isEqualTo(refusesAnyway);
    flood = true;
    assertThat(lane.isOverloaded()).isEqualTo(refusesInAFlood);

    lane.add(() -> Thread.currentThread().interrupt(), false);
    lane.serve();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(lane.isOverloaded()).isFalse();
  }

  @Test
  void aMassOfTimersDoesNotHoldUpARequestNorStarve() {
    List<String> order = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      lane.addTimer(() -> order.add("timer"));
    }
    for (int i = 0; i < 100; i++) {
      lane.add(() -> order.add("request"), false);
    }
    lane.addTimer(() -> Thread.currentThread().interrupt());
    lane.serve();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(order).hasSize(1_100);
    assertThat(order.lastIndexOf("request")).isLessThan(120);
    assertThat(order.indexOf("timer")).isLessThan(10);
  }
}
