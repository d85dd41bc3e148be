package org.locsip.client;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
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
    mine.completeOnTimeout(true, Math.max(0, delay.toNanos()), TimeUnit.NANOSECONDS);
  }

  void cancel() {
    timer.cancel(false);
    timer = CompletableFuture.completedFuture(false);
  }

  /**
   * The pause after one more failure: none at first, then doubling from a second, and at least what
   * the server asks for. It has jitter, so that the clients of a server that has restarted do not
   * all come at once.
   */
  Duration backOff(Duration asked) {
    long now = System.nanoTime();
    failures = now - lastFailure > FAILURE_RESET.toNanos() ? 0 : failures;
    lastFailure = now;
    int earlier = failures++;
    long half = earlier == 0 ? 0 : BACKOFF.delay(earlier - 1).toMillis() / 2;
    long own = half + ThreadLocalRandom.current().nextLong(half + 1);
    return Duration.ofMillis(Math.max(own, asked.toMillis()));
  }

  /** Half way, which leaves time to try again. */
  static Duration refreshOf(Duration granted) {
    return Duration.ofMillis(Math.max(500, granted.toMillis() / 2));
  }
}
