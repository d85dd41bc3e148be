package org.locsip.client;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.locsip.loadcontrol.Backoff;

/** The pauses between one owner's failures. Not thread-safe. */
final class RetryPauses {
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(30));
  private static final Duration FAILURE_RESET = Duration.ofMinutes(2);

  private int failures;
  private long lastFailure;

  /**
   * The pause after one more failure: none at first, then doubling from a second, and at least what
   * the server asks for. It has jitter, so that the clients of a server that has restarted do not
   * all come at once.
   */
  Duration next(Duration asked) {
    long now = System.nanoTime();
    failures = now - lastFailure > FAILURE_RESET.toNanos() ? 0 : failures;
    lastFailure = now;
    int earlier = failures++;
    long half = earlier == 0 ? 0 : BACKOFF.delay(earlier - 1).toMillis() / 2;
    long own = half + ThreadLocalRandom.current().nextLong(half + 1);
    return Duration.ofMillis(Math.max(own, asked.toMillis()));
  }
}
