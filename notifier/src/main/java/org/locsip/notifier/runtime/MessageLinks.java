package org.locsip.notifier.runtime;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;

/**
 * Carries the messages of one shard's Targets and lists, on that shard's thread. Between two of
 * them, each message is sent once the one before has been answered, and again until some node
 * answers it.
 */
public final class MessageLinks {
  public static final Duration RETRY = Duration.ofMillis(500);

  private record Ends(ShardKey from, ShardKey to) {}

  private record Waiting(TargetMessage message, CompletableFuture<Message> answer) {}

  private final Scheduler scheduler;
  private final Cluster cluster;
  private final Map<Ends, Deque<Waiting>> queues = new HashMap<>();
  private boolean closed;

  public MessageLinks(Scheduler scheduler, Cluster cluster) {
    this.scheduler = scheduler;
    this.cluster = cluster;
  }

  /** The answer comes on the sender's thread. */
  public CompletableFuture<Message> send(ShardKey from, TargetMessage message) {
    if (closed) {
      return CompletableFuture.completedFuture(Outcome.Refused.MOVED);
    }
    Ends ends = new Ends(from, message.key());
    Deque<Waiting> queue = queues.computeIfAbsent(ends, absent -> new ArrayDeque<>(2));
    Waiting waiting = new Waiting(message, new CompletableFuture<>());
    queue.addLast(waiting);
    if (queue.size() == 1) {
      attempt(ends, queue);
    }
    return waiting.answer();
  }

  /** Out of order, and it fails if no node serves the shard. The answer comes on any thread. */
  public CompletionStage<Message> sendOnce(TargetMessage message) {
    return cluster.ask(Shards.of(message.key()), message);
  }

  private void attempt(Ends ends, Deque<Waiting> queue) {
    if (!closed) {
      var unused =
          cluster
              .ask(Shards.of(ends.to()), queue.getFirst().message())
              .whenComplete(
                  (answer, failure) -> scheduler.run(ends.from(), () -> take(ends, queue, answer)));
    }
  }

  private void take(Ends ends, Deque<Waiting> queue, @Nullable Message answer) {
    if (closed) {
      return;
    }
    if (answer == null || answer.equals(Outcome.Refused.MOVED)) {
      scheduler.runAt(scheduler.now().plus(RETRY), ends.from(), () -> attempt(ends, queue));
      return;
    }
    Waiting done = queue.removeFirst();
    if (queue.isEmpty()) {
      queues.remove(ends);
    } else {
      attempt(ends, queue);
    }
    done.answer().complete(answer);
  }

  /** Another node takes the shard, and will send its own messages. */
  public void close() {
    closed = true;
    queues.values().stream()
        .flatMap(Deque::stream)
        .forEach(waiting -> waiting.answer().complete(Outcome.Refused.MOVED));
    queues.clear();
  }
}
