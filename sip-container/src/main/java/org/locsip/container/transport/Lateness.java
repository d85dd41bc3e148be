package org.locsip.container.transport;

import java.util.concurrent.TimeUnit;

/**
 * Tells a standing queue, which only refusals can shorten, from a burst, a pause of the collector
 * or a cold start, which pass by themselves. The idea is CoDel's (RFC 8289).
 */
final class Lateness {
  /** Well below the half second after which a sender repeats its request. */
  private static final long MAX_WAIT = TimeUnit.MILLISECONDS.toNanos(100);

  /** Once the queue stands, a longer one serves no more, and is only work for the collector. */
  private static final long MAX_WAIT_IN_OVERLOAD = TimeUnit.MILLISECONDS.toNanos(20);

  /** At twice capacity, this ends before the wait is long enough to bring retransmissions. */
  private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(400);

  private static final long CALM = TimeUnit.SECONDS.toNanos(1);
  private static final int SHORT_QUEUE = 200;

  private boolean behind;
  private long behindSince;
  private long lastBehind;

  /** For each message as its turn comes, with the number that wait behind it. */
  boolean isLate(long readAt, long now, int queued) {
    behind &= now - lastBehind <= CALM;
    boolean overloaded = behind && lastBehind - behindSince > GRACE;
    if (now - readAt < (overloaded ? MAX_WAIT_IN_OVERLOAD : MAX_WAIT) || queued < SHORT_QUEUE) {
      return false;
    }
    if (!behind) {
      behind = true;
      behindSince = now;
    }
    lastBehind = now;
    return now - behindSince > GRACE;
  }
}
