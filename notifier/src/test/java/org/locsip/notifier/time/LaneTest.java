package org.locsip.notifier.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The order in which one thread takes its work. */
class LaneTest {
  private long millis;
  private final Lane lane = new Lane(() -> millis * 1_000_000);

  @Test
  void aQueueThatHasStoodIsKeptShortUntilASecondIsCalm() {
    assertThat(isOverloadedAfter(300)).isFalse();
    assertThat(isOverloadedAfter(500)).isTrue();
    assertThat(isOverloadedAfter(10)).isFalse();
    assertThat(isOverloadedAfter(30)).isTrue();
    millis += 1_000;
    assertThat(isOverloadedAfter(300)).isFalse();
  }

  @Test
  void aFewTasksAreTooManyOnlyInOverload() {
    assertThat(isOverloadedAfter(500, 300)).isFalse();
    assertThat(isOverloadedAfter(500)).isTrue();
    assertThat(isOverloadedAfter(30, 300)).isTrue();
    assertThat(isOverloadedAfter(30, 100)).isFalse();
  }

  @Test
  void aFloodKeepsItShortButARefusalNowAndThenDoesNot() {
    assertThat(isOverloadedAfter(500)).isTrue();
    fill(300);
    for (int i = 0; i < 200; i++) {
      millis += 20;
      for (int refusal = 0; refusal < 10; refusal++) {
        assertThat(lane.isOverloaded()).isTrue();
      }
    }
    for (int i = 0; i < 5; i++) {
      millis += 200;
      assertThat(lane.isOverloaded()).isTrue();
    }
    millis += 200;
    assertThat(lane.isOverloaded()).isFalse();
  }

  private void fill(int tasks) {
    for (int i = 0; i < tasks; i++) {
      lane.add(() -> {}, false);
    }
  }

  private boolean isOverloadedAfter(long waitMillis) {
    return isOverloadedAfter(waitMillis, 600);
  }

  private boolean isOverloadedAfter(long waitMillis, int tasks) {
    fill(tasks);
    millis += waitMillis;
    boolean overloaded = lane.isOverloaded();
    lane.add(() -> Thread.currentThread().interrupt(), false);
    lane.serve();
    assertThat(Thread.interrupted()).isTrue();
    return overloaded;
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
