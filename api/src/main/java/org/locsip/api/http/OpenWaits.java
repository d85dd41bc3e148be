package org.locsip.api.http;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;

/** The answers that requests wait for, so that a stop can end each long poll and stream at once. */
@SuppressWarnings("CollectionUndefinedEquality") // A future is equal only to itself.
final class OpenWaits {
  private static final Refused STOPPING =
      new Refused(Refused.Kind.UNAVAILABLE, "the server is stopping", Duration.ofSeconds(5));

  private final Set<CompletableFuture<Message>> open = new HashSet<>();
  private boolean stopped;

  /** The engine's answer, or a refusal if the stop comes first. */
  synchronized CompletionStage<Message> until(CompletionStage<Message> answer) {
    if (stopped) {
      return CompletableFuture.completedFuture(STOPPING);
    }
    CompletableFuture<Message> wait = answer.toCompletableFuture().copy();
    open.add(wait);
    return wait.whenComplete((message, failure) -> remove(wait));
  }

  private synchronized void remove(CompletableFuture<Message> wait) {
    open.remove(wait);
  }

  synchronized void stop() {
    stopped = true;
    List.copyOf(open).forEach(wait -> wait.complete(STOPPING));
  }
}
