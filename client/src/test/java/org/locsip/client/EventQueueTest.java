package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.ScriptedServer.ACTIVE;
import static org.locsip.client.ScriptedServer.ALICE;
import static org.locsip.client.ScriptedServer.PIDF;
import static org.locsip.client.ScriptedServer.pidf;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.locsip.client.ScriptedServer.Message;

/** A listener that falls behind does not lose its subscription. */
class EventQueueTest extends Scripted {
  @Test
  void aServerThatGaveUpIsFoundOutAsSoonAsThereIsRoom() throws Exception {
    EventQueue eventQueue = new EventQueue(1);
    CompletableFuture<Boolean> listenerReturns = new CompletableFuture<>();
    try (Endpoint endpoint =
        new Endpoint(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), false)) {
      UserAgent agent = new UserAgent(endpoint, server.uri(), BOB, null, Duration.ofSeconds(32));
      Subscriber subscriber =
          new Subscriber(
              agent,
              LocationDocumentReader.CLEAR,
              Query.of(ALICE),
              Duration.ofMinutes(10),
              events::add,
              eventQueue);
      var unused = subscriber.start();
      Message first = server.next();
      server.answer(first, 200);
      tell(first, 1, 1, "subscribe");

      eventQueue.execute(listenerReturns::join);
      eventQueue.execute(() -> {});
      Message busy = server.answerTo(first, 2, pidf(2), ACTIVE, PIDF);
      assertThat(busy.line()).contains(" 503 ");
      assertThat(busy.header("Retry-After")).isEqualTo("10");
      assertThat(server.notify(first, 3, pidf(2), ACTIVE, PIDF)).isEqualTo(503);
      assertThat(server.hasNoRequest()).isTrue();

      listenerReturns.complete(true);
      Message refresh = server.next();
      assertThat(refresh.header("Call-ID")).isEqualTo(first.header("Call-ID"));
      server.answer(refresh, 481);
      Message second = server.next();
      server.answer(second, 200);
      tell(second, 1, 2, "subscribe");
      expect("Located 1", "Interrupted 481", "Resumed", "Located 2");
      var unusedEnd = subscriber.unsubscribe();
    } finally {
      listenerReturns.complete(true);
      eventQueue.close();
    }
  }
}
