package org.locsip.enablers.charging;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets so many requests be under way, and queues the others without blocking. One fix can call for
 * more debits than a peer takes at once, which must not look like an outage. Thread-safe.
 */
final class RequestLimiter {
  private static final int MAX_QUEUED = 20_000;

  /** Its turn is completed with false if it has waited too long. */
  private record Queued(Instant deadline, CompletableFuture<Boolean> turn) {}

  private final Duration maxWait;
  private final Clock clock;
  private final Deque<Queued> queue = new ArrayDeque<>();
  private int free;

  /** One thread at a time starts requests, so that those which end at once do not recurse. */
  private boolean starting;

  RequestLimiter(int limit, Duration maxWait, Clock clock) {
    this.free = limit;
    this.maxWait = maxWait;
    this.clock = clock;
  }

  /** The request's result, or {@code otherwise} if it has had no turn in time, or has thrown. */
  <T> CompletableFuture<T> run(Supplier<CompletableFuture<T>> request, T otherwise) {
    CompletableFuture<Boolean> turn = new CompletableFuture<>();
    CompletableFuture<T> result =
        turn.thenCompose(
                inTime -> inTime ? request.get() : CompletableFuture.completedFuture(otherwise))
            .whenComplete((value, failure) -> release());
    synchronized (this) {
      if (queue.size() >= MAX_QUEUED) {
        return CompletableFuture.completedFuture(otherwise);
      }
      queue.add(new Queued(clock.instant().plus(maxWait), turn));
    }
    startQueued();
    return result.exceptionally(failure -> otherwise);
  }

  private void release() {
    synchronized (this) {
      free++;
    }
    startQueued();
  }

  private void startQueued() {
    for (Queued next = take(false); next != null; next = take(true)) {
      next.turn().complete(!clock.instant().isAfter(next.deadline()));
    }
  }

  private synchronized @Nullable Queued take(boolean isStarter) {
    if (starting && !isStarter) {
      return null;
    }
    Queued next = free > 0 ? queue.poll() : null;
    starting = next != null;
    free -= starting ? 1 : 0;
    return next;
  }
}
