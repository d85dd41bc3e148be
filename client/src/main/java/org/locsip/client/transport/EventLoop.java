package org.locsip.client.transport;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * The one thread on which a client takes messages and runs their timers. It keeps the JVM running.
 * Once it is closed, further tasks are dropped.
 */
public final class EventLoop implements Executor {
  /** The bytes of the messages that wait for it. Past that, the sockets are not read. */
  private static final int MAX_WAITING_BYTES = 2 * StreamFraming.MAX_BODY_BYTES;

  private static final int TASK_BYTES = 256;

  private final ScheduledThreadPoolExecutor executor;
  private final Semaphore room = new Semaphore(MAX_WAITING_BYTES);

  EventLoop() {
    executor =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = daemons("sip").newThread(task);
              thread.setDaemon(false);
              return thread;
            });
    executor.setRemoveOnCancelPolicy(true);
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    executor.prestartCoreThread();
  }

  public static ThreadFactory daemons(String job) {
    return task -> {
      Thread thread = new Thread(task, "locsip-client-" + job);
      thread.setDaemon(true);
      return thread;
    };
  }

  @Override
  public void execute(Runnable task) {
    var unused = schedule(Duration.ZERO, task);
  }

  public Future<?> schedule(Duration delay, Runnable task) {
    try {
      return executor.schedule(() -> runLoudly(task), delay.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException closed) {
      return CompletableFuture.completedFuture(false);
    }
  }

  /** For a socket's reader, which waits here while too much is waiting. */
  void handOver(int bytes, Runnable task) throws InterruptedException {
    room.acquire(bytes + TASK_BYTES);
    execute(
        () -> {
          room.release(bytes + TASK_BYTES);
          task.run();
        });
  }

  /** The executor would keep a fault to itself. */
  private static void runLoudly(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      Thread.currentThread()
          .getUncaughtExceptionHandler()
          .uncaughtException(Thread.currentThread(), e);
    }
  }

  void close() {
    executor.shutdown();
  }
}
