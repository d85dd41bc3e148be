package org.locsip.notifier.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The order in which one thread takes its work. */
class LaneTest {
  @Test
  void aMassOfTimersDoesNotHoldUpARequestNorStarve() {
    Lane lane = new Lane();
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
