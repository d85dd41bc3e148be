package org.locsip.notifier.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.loadcontrol.OverloadThresholds;

/** The order in which one thread takes its work. */
class EventLoopTest {
  private long millis;
  private final OverloadControl overload = new OverloadControl(0);
  private final EventLoop loop = new EventLoop(() -> millis * 1_000_000, overload);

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
      int tasks, long waitMillis, boolean refusesInOverloadMode, boolean refusesAnyway) {
    for (int i = 0; i < tasks; i++) {
      loop.add(() -> {}, false);
    }
    millis += waitMillis;
    assertThat(loop.isOverloaded()).isEqualTo(refusesAnyway);
    overload.loopRefuses(OverloadThresholds.LOOP_MAX_QUEUE, 0, millis * 1_000_000);
    assertThat(loop.isOverloaded()).isEqualTo(refusesInOverloadMode);

    loop.add(() -> Thread.currentThread().interrupt(), false);
    loop.serve();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(loop.isOverloaded()).isFalse();
  }

  @Test
  void aMassOfTimersDoesNotHoldUpARequestNorStarve() {
    List<String> order = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      loop.addTimer(() -> order.add("timer"));
    }
    for (int i = 0; i < 100; i++) {
      loop.add(() -> order.add("request"), false);
    }
    loop.addTimer(() -> Thread.currentThread().interrupt());
    loop.serve();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(order).hasSize(1_100);
    assertThat(order.lastIndexOf("request")).isLessThan(120);
    assertThat(order.indexOf("timer")).isLessThan(10);
  }
}
