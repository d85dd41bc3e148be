package org.locsip.client;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Its owner's one scheduled task: a refresh or a retry. The task runs with the owner's lock held.
 */
final class RetryTimer {
  private final Object owner;
  private final RetryPauses pauses = new RetryPauses();
  private CompletableFuture<Boolean> timer = CompletableFuture.completedFuture(false);

  RetryTimer(Object owner) {
    this.owner = owner;
  }

  /** Replaces what was set before. The caller holds the owner's lock. */
  void set(Duration delay, Runnable task) {
    cancel();
    CompletableFuture<Boolean> mine = new CompletableFuture<>();
    timer = mine;
    var unused =
        mine.thenRun(
            () -> {
              synchronized (owner) {
                if (timer == mine) {
                  task.run();
                }
              }
            });
    mine.completeOnTimeout(true, Math.max(0, delay.toNanos()), TimeUnit.NANOSECONDS);
  }

  void cancel() {
    timer.cancel(false);
    timer = CompletableFuture.completedFuture(false);
  }

  /** The pause after one more failure, which is at least what the server asks for. */
  Duration backOff(Duration asked) {
    return pauses.next(asked);
  }

  /** Half way, which leaves time to try again. */
  static Duration refreshOf(Duration granted) {
    return Duration.ofMillis(Math.max(500, granted.toMillis() / 2));
  }
}
