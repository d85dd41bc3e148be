package org.locsip.notifier.time;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread's queue. Timers that are due have a queue of their own and get only a share of the
 * turns, so that a mass of expiries at one instant holds up no request.
 */
final class EventLoop {
  private static final Logger LOG = LoggerFactory.getLogger(EventLoop.class);

  /** A timer's work comes back as a few tasks, which must be done before the next is taken. */
  private static final int TASKS_FOR_A_TIMER = 8;

  /** Overload is a long wait behind many tasks. One behind a few is only a pause of the JVM. */
  private static final long MAX_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  /** A few dozen updates bring some hundreds, in the answers to their NOTIFYs. */
  private static final int MANY = 500;

  private static final int MAX_BACKLOG = 20_000;

  /** This much keeps the thread at work, and more would only wait. */
  private static final long AMPLE_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private record Task(Runnable work, long queued) {}

  private final LongSupplier nanos;
  private final Admission admission;
  private final Deque<Task> tasks = new ArrayDeque<>();
  private final Deque<Runnable> timers = new ArrayDeque<>();
  private int sinceTimer;
  private boolean idle;
  private volatile boolean mayBeLong;

  EventLoop(LongSupplier nanos, Admission admission) {
    this.admission = admission;
    this.nanos = nanos;
  }

  synchronized void add(Runnable work, boolean first) {
    Task oldest = tasks.peekFirst();
    if (first) {
      tasks.addFirst(new Task(work, oldest == null ? nanos.getAsLong() : oldest.queued()));
    } else {
      tasks.addLast(new Task(work, nanos.getAsLong()));
    }
    if (mayBeLong != (tasks.size() >= MANY)) {
      mayBeLong = !mayBeLong;
    }
    rouse();
  }

  synchronized void addTimer(Runnable work) {
    timers.addLast(work);
    rouse();
  }

  private void rouse() {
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
    if (tasks.size() < MANY) {
      return false;
    }
    long now = nanos.getAsLong();
    long waited = now - tasks.getFirst().queued();
    boolean stands = tasks.size() >= MAX_BACKLOG || waited > MAX_WAIT_NANOS;
    return (stands || waited > AMPLE_WAIT_NANOS) && admission.refuses(stands, now);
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
        // A lane that died would silently stop every Target that it serves.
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
