package org.locsip.notifier.time;

/** Decides for a thread whose queue is long, knowing of the node's other queues. */
@FunctionalInterface
public interface Admission {

  /**
   * Whether new work is refused.
   *
   * @param stands whether the queue will not shorten by itself
   * @param now by {@link System#nanoTime}
   */
  boolean refuses(boolean stands, long now);
}
