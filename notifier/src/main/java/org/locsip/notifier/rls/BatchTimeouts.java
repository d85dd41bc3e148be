package org.locsip.notifier.rls;

import java.time.Duration;

/** How long a batch waits for members here, and for those that other servers serve. */
record BatchTimeouts(Duration local, Duration remote) {
  private static final BatchTimeouts CHANGES =
      new BatchTimeouts(Duration.ofMillis(300), Duration.ofMillis(300));

  /**
   * The rules of a thousand members may have to be fetched. A slow peer holds up nobody for long.
   */
  private static final BatchTimeouts FULL =
      new BatchTimeouts(Duration.ofSeconds(3), Duration.ofMillis(500));

  private static final BatchTimeouts ONE_TARGET =
      new BatchTimeouts(Duration.ZERO, Duration.ofSeconds(2));

  /** A fetch has no later NOTIFY. Its members may themselves wait 25 s for a better fix. */
  private static final Duration FETCH = Duration.ofSeconds(6);

  private static final Duration LONGEST_FETCH = Duration.ofSeconds(28);

  static BatchTimeouts of(ListSubscription list, boolean hasSent, boolean full) {
    if (list.isFetch() && !hasSent) {
      Duration asked = list.parameters().qos().maxResponseTime();
      Duration wait = asked == null ? FETCH : asked.plusSeconds(3);
      Duration capped = wait.compareTo(LONGEST_FETCH) < 0 ? wait : LONGEST_FETCH;
      return new BatchTimeouts(capped, capped);
    }
    if (!full) {
      // Under a maximum rate, one who is late would wait for another hold.
      return list.parameters().rates().hasMaximum() ? FULL : CHANGES;
    }
    return list.subject().isList() ? FULL : ONE_TARGET;
  }
}
