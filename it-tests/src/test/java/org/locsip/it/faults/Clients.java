package org.locsip.it.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer;

/**
 * The clients' side of the run. A request goes to any server, and on to the next until it is
 * settled.
 */
final class Clients implements AutoCloseable {
  private static final int PAUSE_MILLIS = 100;
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  /**
   * @param retried whether an earlier attempt may have taken effect unseen
   */
  record Outcome(Message response, boolean retried) {}

  private final List<Server> servers;
  private final Random random;
  private final Map<String, Watching> byCallId = new ConcurrentHashMap<>();
  private final RoamingPeer peer = new RoamingPeer(this::notified);

  Clients(List<Server> servers, long seed) throws IOException {
    this.servers = servers;
    random = new Random(seed);
  }

  /** Every subscription that was asked for, acknowledged or not. */
  Collection<Watching> all() {
    return byCallId.values();
  }

  /** The first response that is not a server's failure. */
  Outcome settle(Supplier<Request> attempt) throws InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    int first = random.nextInt(servers.size());
    for (int turn = first; ; turn++) {
      Request request = attempt.get();
      Optional<Message> response = peer.send(running(turn).sipPort, request);
      if (response.isPresent() && response.get().status() < 500) {
        return new Outcome(response.get(), turn > first);
      }
      pause(deadline, response);
    }
  }

  Watching subscribe(String watcher, Supplier<Request> attempt) throws InterruptedException {
    Message response =
        settle(
                () -> {
                  Request request = attempt.get().with("Expires", "7200");
                  byCallId.put(request.header("Call-ID"), new Watching(watcher, request));
                  return request;
                })
            .response();
    if (response.status() != 200) {
      throw new AssertionError("a subscription is refused: " + response);
    }
    Watching watching = byCallId.get(response.header("Call-ID"));
    watching.accepted(response);
    return watching;
  }

  void refresh(Watching watching) throws InterruptedException {
    Message response = settle(watching::refresh).response();
    if (response.status() != 200) {
      watching.lose("a refresh got " + response.startLine());
    }
  }

  void unsubscribe(Watching watching) throws InterruptedException {
    watching.beginEnding();
    Outcome outcome = settle(() -> watching.refresh().with("Expires", "0"));
    if (outcome.response().status() != 200 && !outcome.retried()) {
      watching.lose("its end got " + outcome.response().startLine());
    }
  }

  /** On condition of the version that it replaces, so that no attempt can take effect late. */
  void putRules(String user, Supplier<String> document) throws InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (int turn = random.nextInt(servers.size()); ; turn++) {
      Object failure;
      try {
        URI uri = URI.create("http://127.0.0.1:" + running(turn).httpPort + "/xcap-root/");
        HttpRequest.Builder rules =
            HttpRequest.newBuilder(uri.resolve(Http.rulesPath(user)))
                .header("X-XCAP-Asserted-Identity", '"' + user + '"');
        Optional<String> version = Http.send(rules.copy()).headers().firstValue("ETag");
        HttpResponse<String> response =
            Http.send(
                rules
                    .header(version.isPresent() ? "If-Match" : "If-None-Match", version.orElse("*"))
                    .header("Content-Type", "application/auth-policy+xml")
                    .PUT(HttpRequest.BodyPublishers.ofString(document.get())));
        if (response.statusCode() < 300) {
          return;
        } else if (response.statusCode() == 409) {
          throw new AssertionError("the rules are refused: " + response.body());
        }
        failure = response + response.body();
      } catch (UncheckedIOException down) {
        failure = down;
      }
      pause(deadline, failure);
    }
  }

  @Override
  public void close() {
    peer.close();
  }

  private void notified(Message notify) {
    byCallId.get(notify.header("Call-ID")).notified(notify);
  }

  /** Also one that is starting, paused or cut off. */
  private Server running(int turn) {
    List<Server> running = servers.stream().filter(Server::isRunning).toList();
    List<Server> choice = running.isEmpty() ? servers : running;
    return choice.get(turn % choice.size());
  }

  private static void pause(long deadline, Object failure) throws InterruptedException {
    if (System.nanoTime() - deadline > 0) {
      throw new AssertionError("no server takes the request: " + failure);
    }
    Thread.sleep(PAUSE_MILLIS);
  }
}
