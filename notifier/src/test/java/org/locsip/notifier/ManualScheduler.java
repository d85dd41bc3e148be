package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.Supplier;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.Scheduler;

/** One queue and a clock that moves only when the test says so. */
public final class ManualScheduler implements Scheduler {
  private record Timer(Instant time, long order, Runnable task) {}

  private record Task(ShardKey key, Runnable work) {}

  private final List<Task> tasks = new ArrayList<>();
  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(Comparator.comparing(Timer::time).thenComparing(Timer::order));
  private Instant now = Instant.parse("2024-05-01T12:00:00Z");
  private long order;
  private long tasksRun;
  public boolean overloaded;

  /** If set, users overtake each other as on several threads. Each one's tasks stay in order. */
  Random shuffle;

  /** How long after its time each timer fires. */
  Supplier<Duration> lateness = () -> Duration.ZERO;

  @Override
  public Instant now() {
    return now;
  }

  @Override
  public void run(ShardKey key, Runnable task) {
    tasks.add(new Task(key, task));
  }

  @Override
  public void runFirst(ShardKey key, Runnable task) {
    tasks.add(0, new Task(key, task));
  }

  @Override
  public Cancellable runAt(Instant time, ShardKey key, Runnable task) {
    Timer timer = new Timer(time.plus(lateness.get()), order++, task);
    timers.add(timer);
    return () -> timers.remove(timer);
  }

  @Override
  public boolean isOverloaded(ShardKey key) {
    return overloaded;
  }

  /** Runs all that is due, until nothing is. */
  public void settle() {
    advance(Duration.ZERO);
  }

  public void advance(Duration time) {
    Instant end = now.plus(time);
    for (int turns = 0; turns < 1_000_000; turns++) {
      if (!tasks.isEmpty()) {
        step();
      } else if (!timers.isEmpty() && !timers.peek().time().isAfter(end)) {
        Timer timer = timers.poll();
        now = timer.time().isAfter(now) ? timer.time() : now;
        timer.task().run();
      } else {
        now = end;
        return;
      }
    }
    throw new AssertionError("the notifier never comes to rest");
  }

  /** Runs one task, if there is one. */
  void step() {
    if (tasks.isEmpty()) {
      return;
    }
    ShardKey key = tasks.get(shuffle == null ? 0 : shuffle.nextInt(tasks.size())).key();
    int first = 0;
    while (!Objects.equals(tasks.get(first).key(), key)) {
      first++;
    }
    tasksRun++;
    tasks.remove(first).work().run();
  }

  /** Moves the clock as if the timers were late. */
  void jump(Duration time) {
    now = now.plus(time);
  }

  long tasksRun() {
    return tasksRun;
  }

  public int timerCount() {
    return timers.size();
  }
}
