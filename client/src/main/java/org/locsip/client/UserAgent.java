package org.locsip.client;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What all the requests of one client share: its identity, and its route to the server. */
final class UserAgent {
  /** LOCSIP Appendix D: it distinguishes a location request from one for presence. */
  static final String ACCEPT_CONTACT = "Accept-Contact: *;+g.oma.locsip";

  private final Endpoint endpoint;
  private final String server;
  private final String identity;
  private final Digest.@Nullable Login login;
  private final Duration timeout;
  private volatile List<String> serviceRoute = List.of();
  private volatile boolean assertsIdentity = true;

  UserAgent(
      Endpoint endpoint,
      String server,
      String identity,
      Digest.@Nullable Login login,
      Duration timeout) {
    this.endpoint = endpoint;
    this.server = server;
    this.identity = identity;
    this.login = login;
    this.timeout = timeout;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  String identity() {
    return identity;
  }

  Optional<Digest.Login> login() {
    return Optional.ofNullable(login);
  }

  boolean assertsIdentity() {
    return assertsIdentity;
  }

  /** A registered device asserts only where it was not challenged, and so is a trusted peer. */
  void assertIdentity(boolean asserts) {
    assertsIdentity = asserts;
  }

  Duration timeout() {
    return timeout;
  }

  String contact() {
    return "Contact: <" + endpoint.contact() + ">;+g.oma.locsip";
  }

  List<String> firstHop() {
    return List.of("<" + server + ";lr>");
  }

  /** For a request outside a dialog. */
  List<String> routes() {
    List<String> routes = new ArrayList<>(firstHop());
    routes.addAll(serviceRoute);
    return routes;
  }

  /** RFC 3608: what the registrar wants requests to pass. */
  void follow(List<String> route) {
    serviceRoute = List.copyOf(route);
  }

  static CompletableFuture<Boolean> after(Duration time) {
    CompletableFuture<Boolean> timer = new CompletableFuture<>();
    completeAfter(timer, time);
    return timer;
  }

  /** On the JDK's timer thread. Cancelling the future stops the timer. */
  static void completeAfter(CompletableFuture<Boolean> timer, Duration time) {
    timer.completeOnTimeout(true, Math.max(0, time.toNanos()), TimeUnit.NANOSECONDS);
  }

  /** For futures that do not fail. */
  static <T> T await(CompletableFuture<T> future) throws InterruptedException {
    try {
      return future.get();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    }
  }

  static ThreadFactory threads(String job) {
    return task -> {
      Thread thread = new Thread(task, "locsip-client-" + job);
      thread.setDaemon(true);
      return thread;
    };
  }
}
