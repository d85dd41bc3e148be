package org.locsip.loadcontrol;

import static org.locsip.loadcontrol.OverloadThresholds.LOOP_LATE_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.LOOP_LONG_QUEUE;
import static org.locsip.loadcontrol.OverloadThresholds.LOOP_MAX_QUEUE;
import static org.locsip.loadcontrol.OverloadThresholds.LOOP_OVERLOADED_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.MODE_EXTENSION_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.MODE_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.MODE_STEP_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.SOCKET_LATE_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.SOCKET_LONG_QUEUE;
import static org.locsip.loadcontrol.OverloadThresholds.SOCKET_OVERLOADED_NANOS;
import static org.locsip.loadcontrol.OverloadThresholds.SOCKET_RECOVERED_NANOS;

/**
 * Decides when a node refuses new work. Its sockets and event loops report their queues here, and
 * the numbers are in {@link OverloadThresholds}.
 *
 * <p>A queue is <em>long</em> after a burst, a garbage collection or a cold start. That passes, so
 * it causes no refusal. A queue is <em>overloaded</em> when it stays long, and only refusals can
 * shorten it. The idea is CoDel's (RFC 8289).
 *
 * <p>An overloaded queue starts <em>overload mode</em>, in which every long queue refuses new work
 * on arrival. A long queue serves no more than a short one, but causes garbage collection and
 * retransmissions. The mode lasts a second, and goes on while queues are long for a third of the
 * time, so bursts alone cannot keep it up.
 *
 * <p>A node must have only one instance: otherwise a queue that another's refusals relieve would
 * grow long again. It is thread-safe and takes no lock. Times are by {@link System#nanoTime}.
 */
public final class OverloadControl {
  // Of two threads' updates one may be lost. That moves the mode's end by a few steps at most.
  private volatile long modeEndsAt;
  private volatile long extendedAt;

  public OverloadControl(long now) {
    modeEndsAt = now;
    extendedAt = now;
  }

  /** Whether an event loop refuses new work, given its queue and the wait of its oldest task. */
  public boolean loopRefuses(int queued, long waitedNanos, long now) {
    boolean overloaded = queued >= LOOP_MAX_QUEUE || waitedNanos > LOOP_OVERLOADED_NANOS;
    return queued >= LOOP_LONG_QUEUE
        && (overloaded || waitedNanos > LOOP_LATE_NANOS)
        && longQueueRefuses(overloaded, now);
  }

  public SocketMonitor newSocketMonitor() {
    return new SocketMonitor();
  }

  /** Records that some queue is long, and tells whether it refuses new work. */
  boolean longQueueRefuses(boolean overloaded, long now) {
    if (overloaded) {
      modeEndsAt = now + MODE_NANOS;
      return true;
    }
    long left = modeEndsAt - now;
    if (left > 0 && now - extendedAt >= MODE_STEP_NANOS) {
      extendedAt = now;
      modeEndsAt = now + Math.min(MODE_NANOS, left + MODE_EXTENSION_NANOS);
    }
    return left > 0;
  }

  /** Follows the delay in one socket's queue. Only that socket's thread may call it. */
  public final class SocketMonitor {
    private boolean wasLate;
    private long lateSince;
    private long lastLate;

    private SocketMonitor() {}

    /**
     * Whether a new request that arrives behind so many is refused at once. If requests were
     * refused only at the head of the queue, one burst would make all that follow it late.
     */
    public boolean refusesOnArrival(int queued, long now) {
      return queued >= SOCKET_LONG_QUEUE && longQueueRefuses(false, now);
    }

    /** Whether a new request at the head is refused. To be called for every message there. */
    public boolean refusesAtHead(int queuedBehind, long waitedNanos, long now) {
      if (waitedNanos < SOCKET_LATE_NANOS || queuedBehind < SOCKET_LONG_QUEUE) {
        return false;
      }
      if (!wasLate || now - lastLate > SOCKET_RECOVERED_NANOS) {
        wasLate = true;
        lateSince = now;
      }
      lastLate = now;
      return longQueueRefuses(now - lateSince > SOCKET_OVERLOADED_NANOS, now);
    }
  }
}
