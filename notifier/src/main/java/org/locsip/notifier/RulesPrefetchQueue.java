package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.Queue;
import org.locsip.notifier.model.ShardKey;

/**
 * Has restored Targets fetch their rules a few at a time, as the XDMS could not take them all at
 * once. Those with work waiting go first, and then those that moved last, which may owe a NOTIFY.
 */
final class RulesPrefetchQueue {
  private static final int AT_ONCE = 16;

  /** The built-in XDMS starts only once the last shard is restored, and needs a moment. */
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private record Sleeper(Target target, Instant moved) {}

  private final Deque<Target> urgent = new ArrayDeque<>();
  private final Queue<Sleeper> others =
      new PriorityQueue<>(Comparator.comparing(Sleeper::moved).reversed());
  private int waking;
  private volatile Instant patientUntil = Instant.MIN;

  void shardRestored(Instant now) {
    patientUntil = now.plus(PATIENCE);
  }

  /** Whether a Target that cannot get its first rules should go on standing still. */
  boolean isPatient(Instant now) {
    return now.isBefore(patientUntil);
  }

  synchronized void add(Target target, Instant moved) {
    others.add(new Sleeper(target, moved));
    next();
  }

  synchronized void hurry(Target target) {
    urgent.addLast(target);
    next();
  }

  private synchronized void awake() {
    waking--;
    next();
  }

  private void next() {
    while (waking < AT_ONCE && !(urgent.isEmpty() && others.isEmpty())) {
      Target target = urgent.isEmpty() ? others.remove().target() : urgent.removeFirst();
      waking++;
      target
          .outside()
          .scheduler()
          .run(ShardKey.of(target.id()), () -> target.rules().wake(this::awake));
    }
  }
}
