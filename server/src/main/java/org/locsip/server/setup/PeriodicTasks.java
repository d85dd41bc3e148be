package org.locsip.server.setup;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread for recurring work on files, which may block as no Target's thread may. */
public final class PeriodicTasks implements Executor, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PeriodicTasks.class);

  private final ScheduledExecutorService thread;

  public PeriodicTasks(String name) {
    thread = Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, name));
  }

  /** Runs the task now, and then at that interval, also after it has failed. */
  public void every(Duration interval, Runnable task) {
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.error("A periodic task failed", e);
          }
        };
    var unused =
        thread.scheduleWithFixedDelay(guarded, 0, interval.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Runs the task once, between the others. */
  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  @Override
  public void close() {
    thread.shutdown();
  }
}
