package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Has restored Targets fetch their rules a few at a time, as the XDMS could not take them all at
 * once. Those with work waiting go first, and then those that moved last, which may owe a NOTIFY.
 */
final class RulesPrefetchQueue {
  private static final int AT_ONCE = 16;

  /** The built-in XDMS starts only once the last shard is restored, and needs a moment. */
  private static final Duration STARTUP_GRACE = Duration.ofSeconds(20);

  private record Entry(TargetRules rules, Instant moved) {}

  private final Deque<TargetRules> urgent = new ArrayDeque<>();
  private final Queue<Entry> others =
      new PriorityQueue<>(Comparator.comparing(Entry::moved).reversed());
  private int fetching;
  private volatile Instant graceEnds = Instant.MIN;
  private volatile boolean stopping;

  void shardRestored(Instant now) {
    graceEnds = now.plus(STARTUP_GRACE);
  }

  /** Whether a Target that cannot get its first rules should stay paused and try again. */
  boolean isInStartupGrace(Instant now) {
    return now.isBefore(graceEnds);
  }

  void beginStop() {
    stopping = true;
  }

  /** The built-in XDMS stops before the Targets do, and their next start will fetch the rules. */
  boolean isStopping() {
    return stopping;
  }

  synchronized void add(TargetRules rules, Instant moved) {
    others.add(new Entry(rules, moved));
    next();
  }

  synchronized void addFirst(TargetRules rules) {
    urgent.addLast(rules);
    next();
  }

  private synchronized void done() {
    fetching--;
    next();
  }

  private void next() {
    while (fetching < AT_ONCE && !(urgent.isEmpty() && others.isEmpty())) {
      fetching++;
      (urgent.isEmpty() ? others.remove().rules() : urgent.removeFirst()).prefetch(this::done);
    }
  }
}
