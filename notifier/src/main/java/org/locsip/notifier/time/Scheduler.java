package org.locsip.notifier.time;

import java.time.Instant;
import org.locsip.location.identity.UserId;

/** The notifier's clock and threads. Tasks for one shard run one at a time, in order. */
public interface Scheduler {

  Instant now();

  void run(UserId user, Runnable task);

  /** Runs a task ahead of those that wait. */
  void runFirst(UserId user, Runnable task);

  /** Runs a task at about that time. */
  Cancellable runAt(Instant time, UserId user, Runnable task);

  /** Whether so much waits that new work for this user should be refused. */
  boolean isOverloaded(UserId user);

  /** A task that has not run yet. */
  @FunctionalInterface
  interface Cancellable {
    void cancel();
  }
}
