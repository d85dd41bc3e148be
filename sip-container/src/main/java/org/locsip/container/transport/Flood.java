package org.locsip.container.transport;

import java.util.concurrent.TimeUnit;

/**
 * The time after a queue has stood, in which all queues are kept short. It is one for the whole
 * node: a queue that is spared by another's refusals would otherwise grow long again, and a long
 * queue serves no more, but is work for the collector and makes senders repeat their requests.
 */
public final class Flood {
  private static final long CALM = TimeUnit.SECONDS.toNanos(1);

  /** So that it lasts while the load does, but not by the few refusals after each JVM pause. */
  private static final long PROLONGED_BY_A_REFUSAL = TimeUnit.MILLISECONDS.toNanos(1);

  /** Of two threads' changes one may be lost, and the next refusal makes up for that. */
  private volatile long calmAt;

  /** All times are by {@link System#nanoTime}. */
  public Flood(long now) {
    calmAt = now;
  }

  public void aQueueStands(long now) {
    calmAt = now + CALM;
  }

  boolean isOn(long now) {
    return now - calmAt < 0;
  }

  /** Whether a new request is refused that would join a queue that is not short. */
  public boolean turnsAway(long now) {
    long left = calmAt - now;
    if (left > 0) {
      calmAt = now + Math.min(CALM, left + PROLONGED_BY_A_REFUSAL);
    }
    return left > 0;
  }
}
