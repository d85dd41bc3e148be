package org.locsip.notifier.runtime;

import java.time.Instant;
import org.locsip.notifier.model.ShardKey;

/** The notifier's clock and threads. Tasks for one shard run one at a time, in order. */
public interface Scheduler {

  Instant now();

  void run(ShardKey key, Runnable task);

  /** Runs a task ahead of those that wait. */
  void runFirst(ShardKey key, Runnable task);

  /** Runs a task at about that time. */
  Cancellable runAt(Instant time, ShardKey key, Runnable task);

  /** Whether so much waits that new work for this user should be refused. */
  boolean isOverloaded(ShardKey key);

  /** A task that has not run yet. */
  @FunctionalInterface
  interface Cancellable {
    void cancel();
  }
}
