package org.locsip.client;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What all the requests of one client share: its identity, and its route to the server. */
record UserAgent(
    Endpoint endpoint,
    String server,
    String identity,
    Digest.@Nullable Login login,
    Duration timeout,
    AtomicReference<Binding> lastBinding) {
  /** LOCSIP Appendix D: it distinguishes a location request from one for presence. */
  static final String ACCEPT_CONTACT = "Accept-Contact: *;+g.oma.locsip";

  /**
   * What the last registration has settled.
   *
   * @param serviceRoute what the registrar wants requests to pass (RFC 3608)
   * @param assertsIdentity a device that registers does so only where it was not challenged, and so
   *     is a trusted peer
   */
  record Binding(List<String> serviceRoute, boolean assertsIdentity) {}

  Binding binding() {
    return Objects.requireNonNull(lastBinding.get());
  }

  String contact() {
    return "Contact: <" + endpoint.contact() + ">;+g.oma.locsip";
  }

  List<String> firstHop() {
    return List.of("<" + server + ";lr>");
  }

  /** For a request outside a dialog. */
  List<String> routes() {
    return Stream.concat(firstHop().stream(), binding().serviceRoute().stream()).toList();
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
