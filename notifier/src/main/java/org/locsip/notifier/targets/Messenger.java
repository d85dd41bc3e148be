package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.runtime.SerialExecutor;

/** Sends one Target's messages to other Targets and to lists. */
public final class Messenger {
  private static final CompletableFuture<Void> NONE = CompletableFuture.completedFuture(null);

  private final SerialExecutor executor;
  private final MessageLinks links;
  private CompletableFuture<Void> recalls = NONE;

  Messenger(SerialExecutor executor, MessageLinks links) {
    this.executor = executor;
    this.links = links;
  }

  /** Repeats the message until some node answers. The answer comes out of turn. */
  public CompletableFuture<Message> send(TargetMessage message) {
    CompletableFuture<Message> answer = new CompletableFuture<>();
    executor.await(links.send(executor.key(), message), Refused.MOVED, answer::complete);
    return answer;
  }

  /** Asks once, and pauses the Target until the answer. A failure counts as a move. */
  void askFirst(TargetMessage message, Consumer<Message> then) {
    executor.hold(links.sendOnce(message), Refused.MOVED, then);
  }

  /** Notes a message that takes back from a list what it has been offered. */
  public void addRecall(CompletableFuture<Message> answer) {
    recalls = CompletableFuture.allOf(recalls, answer);
  }

  /** Complete once every list has acted on every recall so far. */
  public CompletableFuture<Void> recallsConfirmed() {
    return recalls;
  }

  SerialExecutor executor() {
    return executor;
  }

  Instant now() {
    return executor.now();
  }
}
