package org.locsip.client;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.locsip.loadcontrol.Backoff;

/**
 * Its owner's one scheduled task: a refresh or a retry. The task runs with the owner's lock held.
 */
final class RetryTimer {
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(30));
  private static final Duration FAILURE_RESET = Duration.ofMinutes(2);

  private final Object owner;
  private CompletableFuture<Boolean> timer = CompletableFuture.completedFuture(false);
  private int failures;
  private long lastFailure;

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
    UserAgent.completeAfter(mine, delay);
  }

  void cancel() {
    timer.cancel(false);
    timer = CompletableFuture.completedFuture(false);
  }

  /**
   * The pause after one more failure: none at first, then doubling from a second. It has jitter, so
   * that the clients of a server that has restarted do not all come at once.
   */
  Duration backOff() {
    long now = System.nanoTime();
    failures = now - lastFailure > FAILURE_RESET.toNanos() ? 0 : failures;
    lastFailure = now;
    int earlier = failures++;
    long millis = earlier == 0 ? 0 : BACKOFF.delay(earlier - 1).toMillis();
    return Duration.ofMillis(millis / 2 + ThreadLocalRandom.current().nextLong(millis / 2 + 1));
  }

  /** The pause that the server asks for, but no less than our own. */
  Duration backOff(Duration asked) {
    Duration own = backOff();
    return asked.compareTo(own) > 0 ? asked : own;
  }

  /** Half way, which leaves time to try again. */
  static Duration refreshOf(Duration granted) {
    return Duration.ofMillis(Math.max(500, granted.toMillis() / 2));
  }
}
