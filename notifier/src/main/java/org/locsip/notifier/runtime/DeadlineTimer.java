package org.locsip.notifier.runtime;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.ShardKey;

/**
 * One timer for all the deadlines of its owner. It is moved only to an earlier time, so it may fire
 * with nothing due. The owner then sets it again.
 */
public final class DeadlineTimer {
  private final Scheduler scheduler;
  private final ShardKey key;
  private final Runnable task;
  private @Nullable Instant time;
  private Scheduler.@Nullable Cancellable timer;

  public DeadlineTimer(Scheduler scheduler, ShardKey key, Runnable task) {
    this.scheduler = scheduler;
    this.key = key;
    this.task = task;
  }

  public static boolean isDue(@Nullable Instant deadline, Instant now) {
    return deadline != null && !deadline.isAfter(now);
  }

  public static @Nullable Instant earlier(@Nullable Instant one, @Nullable Instant other) {
    return one == null || (other != null && other.isBefore(one)) ? other : one;
  }

  /** That time, or the bound if that is later. */
  public static Instant later(Instant time, @Nullable Instant bound) {
    return bound != null && bound.isAfter(time) ? bound : time;
  }

  /** Makes sure that it fires by then. Null asks for nothing. */
  public void fireBy(@Nullable Instant deadline) {
    if (deadline != null && (time == null || deadline.isBefore(time))) {
      cancel();
      time = deadline;
      timer = scheduler.runAt(deadline, key, () -> fire(deadline));
    }
  }

  public void cancel() {
    if (timer != null) {
      timer.cancel();
    }
    time = null;
    timer = null;
  }

  /** A timer that was cancelled may be in the queue already. */
  private void fire(Instant setFor) {
    if (setFor.equals(time)) {
      time = null;
      timer = null;
      task.run();
    }
  }
}
