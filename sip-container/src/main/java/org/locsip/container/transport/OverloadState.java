package org.locsip.container.transport;

import java.util.concurrent.TimeUnit;

/**
 * The time after a queue has stood, in which all queues are kept short. A long one serves no more,
 * but is work for the collector and makes senders repeat their requests. A node has one for all its
 * queues, since a queue that is spared by another's refusals would otherwise grow long again.
 *
 * <p>It lasts while queues are long for a third of the time. So no bursts keep it up, however large
 * they are, whether from a peer or after each pause of the JVM.
 */
public final class OverloadState {
  private static final long CALM = TimeUnit.SECONDS.toNanos(1);
  private static final long STEP = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long RECENT = TimeUnit.MILLISECONDS.toNanos(100);

  // Of two threads' changes one may be lost, which moves the end by a few steps or is made again.
  private volatile long calmAt;
  private volatile long prolongedAt;
  private volatile long longAt;

  /** All times are by {@link System#nanoTime}. */
  public OverloadState(long now) {
    calmAt = now;
    prolongedAt = now;
    longAt = now - RECENT;
  }

  /** Whether some queue has just been long, in a flood or not. */
  public boolean isCrowded(long now) {
    return now - longAt < RECENT;
  }

  /**
   * Notes that a message has met a long queue.
   *
   * @param stands whether that queue will not shorten by itself
   * @return whether a new request must be refused there
   */
  public boolean noteLongQueue(boolean stands, long now) {
    // Seldom written, since every core reads it.
    if (now - longAt >= STEP) {
      longAt = now;
    }
    if (stands) {
      calmAt = now + CALM;
      return true;
    }
    long left = calmAt - now;
    if (left > 0 && now - prolongedAt >= STEP) {
      prolongedAt = now;
      calmAt = now + Math.min(CALM, left + 3 * STEP);
    }
    return left > 0;
  }
}
