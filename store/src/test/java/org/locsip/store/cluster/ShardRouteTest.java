package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jgroups.util.UUID;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.model.Message;
import org.locsip.store.Note;
import org.locsip.store.cluster.ShardRoute.Owner;

class ShardRouteTest {
  private record Sent(Owner to, Message request, CompletableFuture<Optional<Message>> reply) {
    @Override
    public String toString() {
      return ((Note) request).text() + " to " + to.epoch();
    }
  }

  private final Owner first = new Owner(new UUID(0, 1), 1);
  private final Owner second = new Owner(new UUID(0, 2), 2);
  private final List<Sent> sent = new ArrayList<>();
  private final ShardRoute route =
      new ShardRoute(
          (to, request) -> {
            sent.add(new Sent(to, request, new CompletableFuture<>()));
            return sent.get(sent.size() - 1).reply();
          });

  private CompletionStage<Message> ask(String text, long now) {
    return route.ask(new Note("", "", text), now);
  }

  @Test
  void requestsKeepTheirOrderWhenTheShardChangesOwner() {
    route.ownerFound(first);
    CompletionStage<Message> slow = ask("a", 0);
    ask("b", 0);
    ask("c", 0);
    sent.get(1).reply().complete(Optional.empty());
    ask("d", 0);
    route.ownerFound(second);
    assertThat(sent).as("while c may still come back").hasSize(3);

    sent.get(2).reply().complete(Optional.empty());
    route.ownerFound(second);
    assertThat(sent).hasToString("[a to 1, b to 1, c to 1, b to 2, c to 2, d to 2]");
    sent.get(0).reply().complete(Optional.of(Message.DONE));
    assertThat(slow).isCompletedWithValue(Message.DONE);
  }

  @Test
  void requestsWaitOnlySoLongAndOnlySoMany() {
    CompletionStage<Message> early = ask("early", 1);
    CompletionStage<Message> late = ask("late", 2);
    route.expireBefore(1);
    assertThat(early).isCompletedExceptionally();
    assertThat(late).isNotDone();
    for (int i = 1; i < 1_000; i++) {
      assertThat(ask("more", 2)).isNotDone();
    }
    assertThat(ask("too many", 2)).isCompletedExceptionally();
  }
}
