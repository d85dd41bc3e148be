package org.locsip.enablers.charging;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

/** Logs a fault at once, and then at intervals while it lasts. For one thread. */
final class ThrottledLog {
  private static final Duration INTERVAL = Duration.ofSeconds(10);

  private final Clock clock;
  private final Consumer<String> sink;
  private Instant lastLogged = Instant.EPOCH;

  ThrottledLog(Clock clock, Consumer<String> sink) {
    this.clock = clock;
    this.sink = sink;
  }

  /** Returns whether it was logged this time. */
  boolean log(String message) {
    Instant now = clock.instant();
    if (Duration.between(lastLogged, now).abs().compareTo(INTERVAL) < 0) {
      return false;
    }
    lastLogged = now;
    sink.accept(message);
    return true;
  }
}
