package org.locsip.notifier.event;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.atomic.AtomicLong;

/** How many events may wait on this node, and how many do. Thread-safe. */
public final class EventBudget {

  /** So that absent watchers, who fill the budget, cannot cost a present one a quick visit. */
  private static final int ALWAYS_ALLOWED = 2;

  private final int maxForATarget;
  private final long maxCount;
  private final long maxBytes;
  private final AtomicLong count = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private final Counter lost;

  /**
   * Sets the limits.
   *
   * @param maxForATarget in one queue
   * @param maxCount in all queues together
   * @param maxBytes for those that are on the heap, at the two ends of each queue
   */
  public EventBudget(int maxForATarget, long maxCount, long maxBytes, MeterRegistry meters) {
    this.maxCount = maxCount;
    this.maxForATarget = maxForATarget;
    this.maxBytes = maxBytes;
    Gauge.builder("locsip.events.waiting", count, AtomicLong::get)
        .description("Events that wait for their watchers")
        .register(meters);
    lost =
        Counter.builder("locsip.events.lost")
            .description("Events that were dropped, and count as a gap")
            .register(meters);
  }

  /**
   * How many of its oldest events a queue of that length must drop, as it has just gained one. Over
   * the node's budget it drops two, so that long queues make room for short ones.
   */
  int excess(int length) {
    boolean isFull = count.get() > maxCount || bytes.get() > maxBytes;
    int overBudget = isFull ? Math.min(2, length - ALWAYS_ALLOWED) : 0;
    return Math.max(0, Math.max(length - maxForATarget, overBudget));
  }

  void add(int events, int heapBytes) {
    count.addAndGet(events);
    bytes.addAndGet(heapBytes);
  }

  void countLost(int events) {
    lost.increment(events);
  }
}
