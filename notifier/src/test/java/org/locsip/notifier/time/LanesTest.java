package org.locsip.notifier.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;

class LanesTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");

  @Test
  void aUsersTasksRunInOrderAndOutliveOneThatFails() throws Exception {
    List<String> ran = new ArrayList<>();
    CompletableFuture<Void> queued = new CompletableFuture<>();
    CompletableFuture<List<String>> done = new CompletableFuture<>();
    try (EventLoops lanes = new EventLoops(2, Clock.systemUTC(), (stands, now) -> stands)) {
      lanes.run(ALICE, queued::join);
      lanes.run(ALICE, () -> ran.add("first"));
      lanes.run(
          ALICE,
          () -> {
            throw new NoClassDefFoundError("on purpose");
          });
      lanes.run(ALICE, () -> ran.add("second"));
      lanes.runFirst(ALICE, () -> ran.add("emergency"));
      lanes.runAt(lanes.now(), ALICE, () -> done.complete(ran));
      queued.complete(null);
      assertThat(done.get(30, TimeUnit.SECONDS)).containsExactly("emergency", "first", "second");
    }
  }
}
