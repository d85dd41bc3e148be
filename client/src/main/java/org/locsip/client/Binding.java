package org.locsip.client;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * What the registration means for the client's other requests. While it is being repaired they
 * wait, since the network would refuse them, and that would end their subscriptions. Only the event
 * loop changes it.
 */
final class Binding {
  /**
   * What the last registration has settled.
   *
   * @param serviceRoute what the registrar wants requests to pass (RFC 3608)
   * @param identities those of P-Associated-URI, the default first (RFC 7315 4.1)
   * @param assertsIdentity a device that registers does so only where it was not challenged, and so
   *     is a trusted peer
   */
  record Terms(List<String> serviceRoute, List<String> identities, boolean assertsIdentity) {}

  private volatile Terms terms;
  private volatile CompletableFuture<RequestResult> state =
      CompletableFuture.completedFuture(RequestResult.OK);
  private volatile String cause = "";

  Binding(boolean assertsIdentity) {
    terms = new Terms(List.of(), List.of(), assertsIdentity);
  }

  Terms terms() {
    return terms;
  }

  /** A 2xx as soon as a request may leave, or else the result that the request has. */
  CompletableFuture<RequestResult> whenUsable(Duration timeout) {
    RequestResult tooLate = RequestResult.none("the client is not registered: " + cause);
    return state.copy().completeOnTimeout(tooLate, timeout.toMillis(), TimeUnit.MILLISECONDS);
  }

  void established(Terms settled) {
    terms = settled;
    state.complete(RequestResult.OK);
  }

  void lost(String why) {
    cause = why;
    if (state.isDone()) {
      state = new CompletableFuture<>();
    }
  }

  void ended(RequestResult refusal) {
    CompletableFuture<RequestResult> waiting = state;
    state = CompletableFuture.completedFuture(refusal);
    waiting.complete(refusal);
  }
}
