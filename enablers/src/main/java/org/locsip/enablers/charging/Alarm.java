package org.locsip.enablers.charging;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

/** Logs a fault at once, and then at intervals while it lasts. For one thread. */
final class Alarm {
  private static final Duration INTERVAL = Duration.ofSeconds(10);

  private final Clock clock;
  private final Consumer<String> log;
  private Instant raised = Instant.EPOCH;

  Alarm(Clock clock, Consumer<String> log) {
    this.clock = clock;
    this.log = log;
  }

  /** Returns whether it was logged this time. */
  boolean raise(String message) {
    Instant now = clock.instant();
    if (Duration.between(raised, now).abs().compareTo(INTERVAL) < 0) {
      return false;
    }
    raised = now;
    log.accept(message);
    return true;
  }
}
