package org.locsip.notifier.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.notifier.model.ShardKey;

class EventLoopsTest {
  private static final ShardKey ALICE = new ShardKey("sip:alice@example.com");

  @Test
  void aUsersTasksRunInOrderAndOutliveOneThatFails() throws Exception {
    List<String> ran = new ArrayList<>();
    CompletableFuture<Void> queued = new CompletableFuture<>();
    CompletableFuture<List<String>> done = new CompletableFuture<>();
    try (EventLoops loops =
        new EventLoops(2, Clock.systemUTC(), new OverloadControl(System.nanoTime()))) {
      loops.run(ALICE, queued::join);
      loops.run(ALICE, () -> ran.add("first"));
      loops.run(
          ALICE,
          () -> {
            throw new NoClassDefFoundError("on purpose");
          });
      loops.run(ALICE, () -> ran.add("second"));
      loops.runFirst(ALICE, () -> ran.add("emergency"));
      loops.runAt(loops.now(), ALICE, () -> done.complete(ran));
      queued.complete(null);
      assertThat(done.get(30, TimeUnit.SECONDS)).containsExactly("emergency", "first", "second");
    }
  }
}
