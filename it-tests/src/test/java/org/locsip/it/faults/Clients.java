package org.locsip.it.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer;
import org.locsip.it.harness.RoamingPeer.Transport;

/**
 * The clients' side of the run. A request goes to the proxy or to any server, and on to the next
 * until it is settled.
 */
final class Clients implements AutoCloseable {
  static final Duration TIMEOUT = Duration.ofSeconds(2);

  private static final int PAUSE_MILLIS = 100;
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  /**
   * @param retried whether an earlier attempt may have taken effect unseen
   */
  record Outcome(Message response, boolean retried) {}

  final RoamingPeer peer;
  private final List<Server> servers;
  private final Random random;
  private final Map<String, Watching> byCallId = new ConcurrentHashMap<>();
  private final Transport transport;
  private final Kamailio proxy;
  private final Queue<Integer> refusals = new ConcurrentLinkedQueue<>();

  /** {@code proxy} is null where there is none. */
  Clients(List<Server> servers, Transport transport, Kamailio proxy, long seed) throws IOException {
    this.servers = servers;
    this.transport = transport;
    this.proxy = proxy;
    random = new Random(seed);
    peer = new RoamingPeer(transport, this::notified);
  }

  /** The next NOTIFYs get this status. */
  void refuse(int count, int status) {
    refusals.addAll(Collections.nCopies(count, status));
  }

  boolean isRefusing() {
    return !refusals.isEmpty();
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
      int port = proxy == null ? running(turn).sipPort : proxy.accessPort;
      Optional<Message> response = peer.send(port, request, TIMEOUT);
      if (response.isPresent() && !isTemporary(response.get().status())) {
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
                  byCallId.put(
                      request.header("Call-ID"), new Watching(watcher, request, toString()));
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

  void refreshAll() throws InterruptedException {
    for (Watching watching : all()) {
      if (watching.isLive()) {
        refresh(watching);
      }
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
  public void close() throws IOException {
    peer.close();
  }

  @Override
  public String toString() {
    return transport + (proxy == null ? "" : " through Kamailio");
  }

  private int notified(Message notify) {
    int status = Objects.requireNonNullElse(refusals.poll(), 200);
    return byCallId.get(notify.header("Call-ID")).notified(notify, status);
  }

  /** A proxy that was restarted after its challenge challenges again. */
  private static boolean isTemporary(int status) {
    return status >= 500 || status == 486 || status == 407 || status == 408;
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
