package org.locsip.notifier.runtime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.Message;

class ChangeBroadcasterTest implements Cluster {
  private static final CompletableFuture<Void> TOLD = CompletableFuture.completedFuture(null);

  private final ManualScheduler time = new ManualScheduler();
  private final ChangeBroadcaster broadcaster = new ChangeBroadcaster(this, time);
  private final List<Message> heard = new ArrayList<>();
  private CompletableFuture<Void> outcome = CompletableFuture.failedFuture(new IOException());

  @Test
  void aChangeThatCouldNotBeBroadcastIsBroadcastOnceItCan() {
    assertThat(broadcaster.announce(edit(1))).isCompletedExceptionally();
    time.advance(ofSeconds(600));
    outcome = TOLD;
    time.advance(ofSeconds(600));
    assertThat(heard).containsExactly(edit(1));
  }

  @Test
  void soIsNewsThatFailsAfterItsWriterHasGivenUp() {
    outcome = new CompletableFuture<>();
    broadcaster.announce(edit(1)).completeExceptionally(new TimeoutException());
    outcome.completeExceptionally(new IOException());
    outcome = TOLD;
    time.advance(ofSeconds(1));
    assertThat(heard).containsExactly(edit(1));
  }

  @Test
  void tooMuchNewsHasEverythingReadAgain() {
    for (int user = 0; user < 10 * ChangeBroadcaster.MAX_WAITING; user++) {
      var unused = broadcaster.announce(edit(user));
    }
    time.advance(ofSeconds(10));
    outcome = TOLD;
    time.advance(ofSeconds(10));
    assertThat(heard)
        .contains(DocumentChange.ANYTHING)
        .hasSizeLessThanOrEqualTo(ChangeBroadcaster.MAX_WAITING + 1);
  }

  private static DocumentChange edit(int user) {
    return new DocumentChange(
        "rules", new UserId("sip:" + user + "@example.com"), "index", "1", "2");
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    return outcome.thenRun(() -> heard.add(news));
  }

  @Override
  public boolean serves(int shard) {
    throw new AssertionError("news is for every node");
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    throw new AssertionError("news is for every node");
  }
}
