package org.locsip.stress;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.TreeSet;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.Scheduler;

/** Runs the notifier's tasks on the caller's thread, where their cost can be counted. */
final class OneThread implements Scheduler {
  private record Timer(Instant time, long order, Runnable task) {}

  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final TreeSet<Timer> timers =
      new TreeSet<>(Comparator.comparing(Timer::time).thenComparingLong(Timer::order));
  private Instant now = Documents.NOW;
  private long order;

  /** Moves the clock on, and runs all that is then due. */
  void pass(Duration time) {
    now = now.plus(time);
    while (!tasks.isEmpty() || (!timers.isEmpty() && !timers.first().time().isAfter(now))) {
      (tasks.isEmpty() ? timers.pollFirst().task() : tasks.removeFirst()).run();
    }
  }

  @Override
  public Instant now() {
    return now;
  }

  @Override
  public void run(ShardKey key, Runnable task) {
    tasks.addLast(task);
  }

  @Override
  public void runFirst(ShardKey key, Runnable task) {
    tasks.addFirst(task);
  }

  @Override
  public Cancellable runAt(Instant time, ShardKey key, Runnable task) {
    Timer timer = new Timer(time, order++, task);
    timers.add(timer);
    return () -> timers.remove(timer);
  }

  @Override
  public boolean isOverloaded(ShardKey key) {
    return false;
  }
}
