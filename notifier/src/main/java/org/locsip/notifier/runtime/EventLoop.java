package org.locsip.notifier.runtime;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongSupplier;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.loadcontrol.OverloadThresholds;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread's queue of tasks. Timers that are due have a queue of their own and get only a share
 * of the thread, so that many expiries at one instant delay no request.
 */
final class EventLoop {
  private static final Logger LOG = LoggerFactory.getLogger(EventLoop.class);

  /** A timer's work comes back as a few tasks, which must be done before the next is taken. */
  private static final int TASKS_FOR_A_TIMER = 8;

  private record Task(Runnable work, long queued) {}

  private final LongSupplier nanos;
  private final OverloadControl overload;
  private final Deque<Task> tasks = new ArrayDeque<>();
  private final Deque<Runnable> timers = new ArrayDeque<>();
  private int sinceTimer;
  private boolean idle;
  private volatile boolean mayBeLong;

  EventLoop(LongSupplier nanos, OverloadControl overload) {
    this.overload = overload;
    this.nanos = nanos;
  }

  synchronized void add(Runnable work, boolean first) {
    Task oldest = tasks.peekFirst();
    if (first) {
      tasks.addFirst(new Task(work, oldest == null ? nanos.getAsLong() : oldest.queued()));
    } else {
      tasks.addLast(new Task(work, nanos.getAsLong()));
    }
    if (mayBeLong != (tasks.size() >= OverloadThresholds.LOOP_LONG_QUEUE)) {
      mayBeLong = !mayBeLong;
    }
    wakeIfIdle();
  }

  synchronized void addTimer(Runnable work) {
    timers.addLast(work);
    wakeIfIdle();
  }

  private void wakeIfIdle() {
    if (idle) {
      idle = false;
      notifyAll();
    }
  }

  /** Asked for each request on the sockets' threads, so the usual answer takes no lock. */
  boolean isOverloaded() {
    return mayBeLong && refuses();
  }

  private synchronized boolean refuses() {
    Task oldest = tasks.peekFirst();
    long now = nanos.getAsLong();
    return oldest != null && overload.loopRefuses(tasks.size(), now - oldest.queued(), now);
  }

  synchronized int backlog() {
    return tasks.size() + timers.size();
  }

  void serve() {
    while (!Thread.currentThread().isInterrupted()) {
      try {
        next().run();
      } catch (InterruptedException stop) {
        Thread.currentThread().interrupt();
      } catch (RuntimeException | Error e) {
        // A thread that died would silently stop every Target that it serves.
        LOG.error("A Target's task failed", e);
      }
    }
  }

  private synchronized Runnable next() throws InterruptedException {
    while (tasks.isEmpty() && timers.isEmpty()) {
      idle = true;
      wait();
    }
    if (tasks.isEmpty() || (!timers.isEmpty() && ++sinceTimer > TASKS_FOR_A_TIMER)) {
      sinceTimer = 0;
      return timers.removeFirst();
    }
    return tasks.removeFirst().work();
  }
}
