package org.locsip.notifier.runtime;

import io.netty.util.HashedWheelTimer;
import io.netty.util.Timeout;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;

/** A few threads, each serving some of the shards, and one timer wheel. */
public final class EventLoops implements Scheduler, AutoCloseable {
  /** A later task runs early instead, and finds that its time has not come. */
  private static final Duration HORIZON = Duration.ofDays(365);

  private static final long LAST_TASK_MILLIS = 2_000;

  private final Clock clock;
  private final List<EventLoop> loops = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private final HashedWheelTimer wheel =
      new HashedWheelTimer(
          new DefaultThreadFactory("timers", true), 10, TimeUnit.MILLISECONDS, 1 << 14);

  public EventLoops(int count, Clock clock, OverloadControl overload) {
    this.clock = clock;
    ThreadFactory factory = new DefaultThreadFactory("targets", true);
    for (int i = 0; i < count; i++) {
      EventLoop loop = new EventLoop(System::nanoTime, overload);
      loops.add(loop);
      threads.add(factory.newThread(loop::serve));
    }
    threads.forEach(Thread::start);
    wheel.start();
  }

  @Override
  public Instant now() {
    return clock.instant();
  }

  @Override
  public void run(ShardKey key, Runnable task) {
    loopOf(key).add(task, false);
  }

  @Override
  public void runFirst(ShardKey key, Runnable task) {
    loopOf(key).add(task, true);
  }

  @Override
  public Cancellable runAt(Instant time, ShardKey key, Runnable task) {
    Instant now = now();
    Duration delay = time.isAfter(now.plus(HORIZON)) ? HORIZON : Duration.between(now, time);
    EventLoop loop = loopOf(key);
    Timeout timeout =
        wheel.newTimeout(due -> loop.addTimer(task), delay.toMillis() + 1, TimeUnit.MILLISECONDS);
    return timeout::cancel;
  }

  @Override
  public boolean isOverloaded(ShardKey key) {
    return loopOf(key).isOverloaded();
  }

  /** The tasks that wait, on all threads. */
  public int backlog() {
    return loops.stream().mapToInt(EventLoop::backlog).sum();
  }

  private EventLoop loopOf(ShardKey key) {
    return loops.get(Shards.of(key) % loops.size());
  }

  @Override
  public void close() {
    threads.forEach(Thread::interrupt);
    try {
      // A task that is still running may set a timer.
      for (Thread thread : threads) {
        thread.join(LAST_TASK_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    wheel.stop();
  }
}
