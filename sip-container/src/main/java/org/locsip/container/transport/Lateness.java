package org.locsip.container.transport;

import java.util.concurrent.TimeUnit;

/**
 * Tells a standing queue, which only refusals can shorten, from a burst, a pause of the collector
 * or a cold start, which pass by themselves. The idea is CoDel's (RFC 8289).
 *
 * <p>Once a queue stands, requests are turned away as they arrive. Were they refused only at its
 * head, one burst would make all that follow late, and for a while none would be served.
 */
final class Lateness {
  /** Well below the half second after which a sender repeats its request. */
  private static final long MAX_WAIT = TimeUnit.MILLISECONDS.toNanos(100);

  /** At twice capacity, this ends before the wait is long enough to bring retransmissions. */
  private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(400);

  private static final long CALM = TimeUnit.SECONDS.toNanos(1);

  /** A flood keeps the queue short, but the few refusals after each pause of the JVM do not. */
  private static final long PROLONGED_BY_A_REFUSAL = TimeUnit.MILLISECONDS.toNanos(1);

  private static final int SHORT_QUEUE = 200;

  private boolean behind;
  private long behindSince;
  private long lastBehind;
  private long calmAt;

  Lateness(long now) {
    calmAt = now;
  }

  /** For each message as it arrives, with the number that wait ahead of it. */
  boolean isFull(long now, int queued) {
    return queued >= SHORT_QUEUE && now - calmAt < 0;
  }

  void turnedAway(long now) {
    calmAt = now + Math.min(CALM, calmAt - now + PROLONGED_BY_A_REFUSAL);
  }

  /** For each message as its turn comes, with the number that wait behind it. */
  boolean isLate(long readAt, long now, int queued) {
    if (now - readAt < MAX_WAIT || queued < SHORT_QUEUE) {
      return false;
    }
    if (!behind || now - lastBehind > CALM) {
      behind = true;
      behindSince = now;
    }
    lastBehind = now;
    boolean stands = now - behindSince > GRACE || now - calmAt < 0;
    if (stands) {
      calmAt = now + CALM;
    }
    return stands;
  }
}
