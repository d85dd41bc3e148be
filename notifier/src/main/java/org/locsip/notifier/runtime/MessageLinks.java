package org.locsip.notifier.runtime;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;

/**
 * Carries the calls of one shard's Targets and lists, on that shard's thread. Between two of them,
 * each call is made once the one before has been answered, and again until some node answers it.
 */
public final class MessageLinks {
  public static final Duration RETRY = Duration.ofMillis(500);

  private record Ends(ShardKey from, ShardKey to) {}

  private record Waiting(TargetMessage call, CompletableFuture<Message> answer) {}

  private final Scheduler scheduler;
  private final Cluster cluster;
  private final Map<Ends, Deque<Waiting>> lines = new HashMap<>();
  private boolean closed;

  public MessageLinks(Scheduler scheduler, Cluster cluster) {
    this.scheduler = scheduler;
    this.cluster = cluster;
  }

  /** The answer comes on the caller's thread. */
  public CompletableFuture<Message> call(ShardKey from, TargetMessage call) {
    if (closed) {
      return CompletableFuture.completedFuture(Outcome.Refused.MOVED);
    }
    Ends ends = new Ends(from, call.key());
    Deque<Waiting> line = lines.computeIfAbsent(ends, absent -> new ArrayDeque<>(2));
    Waiting waiting = new Waiting(call, new CompletableFuture<>());
    line.addLast(waiting);
    if (line.size() == 1) {
      attempt(ends, line);
    }
    return waiting.answer();
  }

  private void attempt(Ends ends, Deque<Waiting> line) {
    if (!closed) {
      var unused =
          cluster
              .ask(Shards.of(ends.to()), line.getFirst().call())
              .whenComplete(
                  (answer, failure) -> scheduler.run(ends.from(), () -> take(ends, line, answer)));
    }
  }

  private void take(Ends ends, Deque<Waiting> line, @Nullable Message answer) {
    if (closed) {
      return;
    }
    if (answer == null || answer.equals(Outcome.Refused.MOVED)) {
      scheduler.runAt(scheduler.now().plus(RETRY), ends.from(), () -> attempt(ends, line));
      return;
    }
    Waiting done = line.removeFirst();
    if (line.isEmpty()) {
      lines.remove(ends);
    } else {
      attempt(ends, line);
    }
    done.answer().complete(answer);
  }

  /** Another node takes the shard, and will make its own calls. */
  public void close() {
    closed = true;
    lines.values().stream()
        .flatMap(Deque::stream)
        .forEach(waiting -> waiting.answer().complete(Outcome.Refused.MOVED));
    lines.clear();
  }
}
