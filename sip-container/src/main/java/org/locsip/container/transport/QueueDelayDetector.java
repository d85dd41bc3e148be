package org.locsip.container.transport;

import java.util.concurrent.TimeUnit;

/**
 * Tells a standing queue, which only refusals can shorten, from a burst, a pause of the collector
 * or a cold start, which pass by themselves. The idea is CoDel's (RFC 8289).
 *
 * <p>Once a queue stands, requests are turned away as they arrive. Were they refused only at its
 * head, one burst would make all that follow late, and for a while none would be served.
 */
final class QueueDelayDetector {
  /** Well below the half second after which a sender repeats its request. */
  private static final long MAX_WAIT = TimeUnit.MILLISECONDS.toNanos(100);

  /** A burst or a pause passes in this time. At twice capacity, some senders repeat by then. */
  private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(400);

  /** A queue that was long again only after more than this has not stood meanwhile. */
  private static final long BREAK = TimeUnit.SECONDS.toNanos(1);

  private static final int SHORT_QUEUE = 200;

  private final OverloadState flood;
  private boolean behind;
  private long behindSince;
  private long lastBehind;

  QueueDelayDetector(OverloadState flood) {
    this.flood = flood;
  }

  /** Notes an arrival behind so many requests, and tells whether a new one is refused at once. */
  boolean noteArrival(long now, int queued) {
    return queued >= SHORT_QUEUE && flood.noteLongQueue(false, now);
  }

  /** For each message as its turn comes, with the number that wait behind it. */
  boolean isLate(long readAt, long now, int queued) {
    if (now - readAt < MAX_WAIT || queued < SHORT_QUEUE) {
      return false;
    }
    if (!behind || now - lastBehind > BREAK) {
      behind = true;
      behindSince = now;
    }
    lastBehind = now;
    return flood.noteLongQueue(now - behindSince > GRACE, now);
  }
}
