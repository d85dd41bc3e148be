package org.locsip.loadcontrol;

import java.time.Duration;

/** Exponential back-off: a delay that doubles with each failure. The caller adds any jitter. */
public record Backoff(Duration first, Duration longest) {
  /** The delay after a failure that follows so many others in a row. */
  public Duration delay(int earlierFailures) {
    Duration delay = first;
    for (int i = 0; i < earlierFailures && delay.compareTo(longest) < 0; i++) {
      delay = delay.multipliedBy(2);
    }
    return delay.compareTo(longest) < 0 ? delay : longest;
  }
}
