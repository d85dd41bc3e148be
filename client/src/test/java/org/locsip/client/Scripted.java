package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.ScriptedServer.ACTIVE;
import static org.locsip.client.ScriptedServer.PIDF;

import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.locsip.client.ScriptedServer.Message;

/** Bob's client, facing a server that the test plays. */
@Timeout(120)
abstract class Scripted {
  static final String BOB = "sip:bob@example.com";

  final ScriptedServer server = new ScriptedServer();
  final BlockingQueue<LocationEvent> events = new LinkedBlockingQueue<>();
  LocationClient.Builder builder = LocationClient.builder(server.uri(), BOB);
  Subscription subscription;
  private LocationClient client;

  @AfterEach
  void close() {
    if (client != null) {
      closeClient();
    }
    server.close();
  }

  LocationClient client() throws Exception {
    client = client == null ? builder.open() : client;
    return client;
  }

  /** Closes the client, so that the next call opens another. */
  void closeClient() {
    client.close();
    client = null;
  }

  static <T> Future<T> meanwhile(Callable<T> call) {
    FutureTask<T> task = new FutureTask<>(call);
    new Thread(task).start();
    return task;
  }

  /** Accepts a subscription with these headers, and returns its SUBSCRIBE. */
  Message watch(Query query, String... headers) throws Exception {
    Future<Subscription> started = meanwhile(() -> client().watch(query, events::add));
    Message subscribe = server.next();
    server.answer(subscribe, 200, headers);
    subscription = started.get();
    return subscribe;
  }

  void tell(Message subscribe, long sequence, double latitude, String why)
      throws IOException, InterruptedException {
    assertThat(offer(subscribe, sequence, latitude, why)).isEqualTo(200);
  }

  /** After a space, {@code why} may have the Locsip-Event. Returns the status of the answer. */
  int offer(Message subscribe, long sequence, double latitude, String why)
      throws IOException, InterruptedException {
    String reason = "Locsip-Reason: " + why.replace(" ", "\r\nLocsip-Event: ");
    return server.notify(
        subscribe,
        sequence,
        ScriptedServer.pidf(latitude),
        ACTIVE,
        PIDF,
        reason,
        "SIP-ETag: at" + latitude);
  }

  /** Each event is given by the start of its summary, such as {@code Entered home}. */
  void expect(String... summaries) throws InterruptedException {
    for (String summary : summaries) {
      assertThat(summary(ScriptedServer.take(events))).startsWith(summary);
    }
  }

  static String summary(LocationEvent event) {
    String kind = event.getClass().getSimpleName();
    if (event instanceof LocationEvent.Located located) {
      return kind
          + " "
          + located.fix().shape().toString().replaceAll(".*latitude=(\\d+).*", "$1")
          + " "
          + located.target();
    } else if (event instanceof LocationEvent.Crossing crossing) {
      return kind + " " + crossing.fence();
    } else if (event instanceof LocationEvent.Gap gap) {
      return kind + " " + gap.lost();
    }
    return event.toString().replaceAll("\\[\\w+=|, \\w+=", " ").replaceAll("\\[?]$", "");
  }
}
