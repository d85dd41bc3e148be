package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.time.Scheduler;

/** One queue and a clock that moves only when the test says so. */
public final class ManualScheduler implements Scheduler {
  private record Timer(Instant time, long order, Runnable task) {}

  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(Comparator.comparing(Timer::time).thenComparing(Timer::order));
  private Instant now = Instant.parse("2024-05-01T12:00:00Z");
  private long order;
  private long tasksRun;
  boolean overloaded;

  @Override
  public Instant now() {
    return now;
  }

  @Override
  public void run(UserId user, Runnable task) {
    tasks.addLast(task);
  }

  @Override
  public void runFirst(UserId user, Runnable task) {
    tasks.addFirst(task);
  }

  @Override
  public Cancellable runAt(Instant time, UserId user, Runnable task) {
    Timer timer = new Timer(time, order++, task);
    timers.add(timer);
    return () -> timers.remove(timer);
  }

  @Override
  public boolean isOverloaded(UserId user) {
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
        tasksRun++;
        tasks.removeFirst().run();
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

  /** Moves the clock as if the timers were late. */
  void jump(Duration time) {
    now = now.plus(time);
  }

  long tasksRun() {
    return tasksRun;
  }

  int timerCount() {
    return timers.size();
  }
}
