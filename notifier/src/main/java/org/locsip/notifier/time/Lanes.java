package org.locsip.notifier.time;

import io.netty.util.HashedWheelTimer;
import io.netty.util.Timeout;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.locsip.location.identity.UserId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A few threads, each serving the users that hash to it, and one timer wheel. */
public final class Lanes implements Scheduler, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lanes.class);
  private static final int MAX_BACKLOG = 20_000;

  /** A later task runs early instead, and finds that its time has not come. */
  private static final Duration HORIZON = Duration.ofDays(365);

  private final Clock clock;
  private final List<BlockingDeque<Runnable>> queues = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private final HashedWheelTimer wheel =
      new HashedWheelTimer(
          new DefaultThreadFactory("timers", true), 10, TimeUnit.MILLISECONDS, 1 << 14);

  public Lanes(int count, Clock clock) {
    this.clock = clock;
    ThreadFactory factory = new DefaultThreadFactory("targets", true);
    for (int i = 0; i < count; i++) {
      BlockingDeque<Runnable> queue = new LinkedBlockingDeque<>();
      queues.add(queue);
      threads.add(factory.newThread(() -> serve(queue)));
    }
    threads.forEach(Thread::start);
    wheel.start();
  }

  @Override
  public Instant now() {
    return clock.instant();
  }

  @Override
  public void run(UserId user, Runnable task) {
    queueOf(user).addLast(task);
  }

  @Override
  public void runFirst(UserId user, Runnable task) {
    queueOf(user).addFirst(task);
  }

  @Override
  public Cancellable runAt(Instant time, UserId user, Runnable task) {
    Instant now = now();
    Duration delay = time.isAfter(now.plus(HORIZON)) ? HORIZON : Duration.between(now, time);
    Timeout timeout =
        wheel.newTimeout(due -> run(user, task), delay.toMillis() + 1, TimeUnit.MILLISECONDS);
    return timeout::cancel;
  }

  @Override
  public boolean isOverloaded(UserId user) {
    return queueOf(user).size() >= MAX_BACKLOG;
  }

  private BlockingDeque<Runnable> queueOf(UserId user) {
    return queues.get(Math.floorMod(user.hashCode(), queues.size()));
  }

  private static void serve(BlockingDeque<Runnable> queue) {
    while (!Thread.currentThread().isInterrupted()) {
      try {
        queue.take().run();
      } catch (InterruptedException stop) {
        Thread.currentThread().interrupt();
      } catch (RuntimeException | Error e) {
        // A lane that died would silently stop every Target that it serves.
        LOG.error("A Target's task failed", e);
      }
    }
  }

  @Override
  public void close() {
    threads.forEach(Thread::interrupt);
    wheel.stop();
  }
}
