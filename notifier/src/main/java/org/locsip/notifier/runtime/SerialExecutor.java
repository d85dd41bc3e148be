package org.locsip.notifier.runtime;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the tasks of one owner, such as a Target or a list, one at a time and in their order.
 *
 * <p>Many executors share the thread of their shard, and none blocks it. An executor is
 * <em>paused</em> while it {@linkplain #hold holds} for a stage, usually a write, and while its
 * owner has {@linkplain #setSuspended suspended} it. Its tasks then wait in order, so the code
 * after a write finds everything as it left it. A task that runs <em>in turn</em> honours the
 * pause. The result of a stage is taken <em>out of turn</em>, as it may be what ends the pause.
 *
 * <p>Every request is answered: it is refused if too many wait, if it throws, or if the executor is
 * closed first. Methods must be called on the shard's thread, unless they say "from any thread".
 */
public final class SerialExecutor implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(SerialExecutor.class);

  /** Whose tasks they are. */
  @FunctionalInterface
  public interface Owner {
    /** Follows each task that was not started by another task. */
    void afterTask();

    /** A request is about to run, or to wait. */
    default void beforeRequest() {}

    /** A task has to wait for the end of a pause. */
    default void taskWaits() {}

    /** A task has thrown. That has been logged. */
    default void taskFailed() {}
  }

  /** A task whose sender must learn of it if it is never run. */
  private record Abandonable(Runnable task, boolean isRequest, Runnable ifAbandoned)
      implements Runnable {
    @Override
    public void run() {
      task.run();
    }
  }

  private final Scheduler scheduler;
  private final ShardKey key;
  private final Owner owner;
  private final int maxRequests;
  private final AtomicInteger requests = new AtomicInteger();

  /** Urgent tasks jump the thread's queue, which would reverse them. This keeps their order. */
  private final @Nullable Queue<Runnable> urgent;

  /** Null while it is empty, as it nearly always is. */
  private @Nullable Deque<Runnable> waiting;

  private int holds;
  private int awaited;
  private boolean suspended;
  private boolean closed;

  /**
   * Makes an idle executor.
   *
   * @param maxRequests how many requests may wait
   * @param isUrgent whether its tasks go ahead of the others on the thread
   */
  public SerialExecutor(
      Scheduler scheduler, ShardKey key, int maxRequests, boolean isUrgent, Owner owner) {
    this.scheduler = scheduler;
    this.key = key;
    this.maxRequests = maxRequests;
    this.owner = owner;
    urgent = isUrgent ? new ConcurrentLinkedQueue<>() : null;
  }

  public ShardKey key() {
    return key;
  }

  public Instant now() {
    return scheduler.now();
  }

  public boolean isIdle() {
    return waiting == null && awaited == 0;
  }

  public boolean isClosed() {
    return closed;
  }

  // Tasks

  /** From any thread: runs the task in turn, and never before this returns. */
  @Override
  public void execute(Runnable task) {
    if (urgent == null) {
      scheduler.run(key, () -> enter(task));
    } else {
      urgent.add(task);
      scheduler.runFirst(key, () -> enter(urgent.remove()));
    }
  }

  /** From any thread: runs a task out of turn. */
  public void executeOutOfTurn(Runnable task) {
    if (urgent == null) {
      scheduler.run(key, task);
    } else {
      scheduler.runFirst(key, task);
    }
  }

  /** A timer whose task runs in turn. */
  public DeadlineTimer timer(Runnable task) {
    return new DeadlineTimer(scheduler, key, () -> enter(task));
  }

  /** A timer whose task runs even during a pause. */
  public DeadlineTimer timerOutOfTurn(Runnable task) {
    return new DeadlineTimer(scheduler, key, task);
  }

  /** Runs the task now, or after those that wait. */
  public void inTurn(Runnable task) {
    if (!queued(task, false)) {
      guarded(task);
    }
  }

  /** Runs the task now, or before those that wait. */
  public void next(Runnable task) {
    if (!queued(task, true)) {
      guarded(task);
    }
  }

  public void next(Runnable task, Runnable ifAbandoned) {
    next(new Abandonable(task, false, ifAbandoned));
  }

  // Requests

  /** Runs a request in turn. */
  public void serve(Consumer<? super Refused> reply, Runnable request) {
    admit(reply, request, this::inTurn);
  }

  /** The same from any thread. */
  public void submit(Consumer<? super Refused> reply, Runnable request) {
    admit(reply, request, this);
  }

  /** Runs a request out of turn. */
  public void serveNow(Consumer<? super Refused> reply, Runnable request) {
    try {
      request.run();
    } catch (RuntimeException fault) {
      reply.accept(Refused.INTERNAL_ERROR);
      failed(fault);
    }
  }

  private void admit(Consumer<? super Refused> reply, Runnable request, Executor queue) {
    if (requests.incrementAndGet() > maxRequests) {
      requests.decrementAndGet();
      reply.accept(Refused.QUEUE_FULL);
      return;
    }
    Runnable task =
        () -> {
          requests.decrementAndGet();
          serveNow(reply, request);
        };
    queue.execute(new Abandonable(task, true, () -> reply.accept(Refused.MOVED)));
  }

  // Pauses

  /**
   * Takes a result on the shard's thread, out of turn. {@code otherwise} stands in for it if the
   * stage fails, or if the executor has been closed meanwhile.
   */
  public <T> void await(CompletionStage<T> stage, T otherwise, Consumer<T> then) {
    awaited++;
    var unused =
        stage.whenComplete(
            (value, failure) ->
                executeOutOfTurn(
                    () -> {
                      awaited--;
                      guarded(then, failure != null || closed ? otherwise : value);
                      guarded(Owner::afterTask, owner);
                      resume();
                    }));
  }

  /** The same, and pauses until then. A stage that has succeeded already is taken at once. */
  public <T> void hold(CompletionStage<T> stage, T otherwise, Consumer<T> then) {
    CompletableFuture<T> result = stage.toCompletableFuture();
    if (result.isDone() && !result.isCompletedExceptionally()) {
      then.accept(result.join());
      return;
    }
    holds++;
    await(
        result,
        otherwise,
        value -> {
          holds--;
          then.accept(value);
        });
  }

  /** Begins or ends a pause. The tasks that wait go on after the next {@link #await}ed result. */
  public void setSuspended(boolean pause) {
    suspended = pause;
  }

  /** Runs no more tasks in turn. */
  public void close() {
    closed = true;
    while (waiting != null) {
      abandon(takeWaiting(waiting));
    }
  }

  /** A fault in one part of a task must not cost the other parts their work. */
  public <T> void guarded(Consumer<? super T> action, T subject) {
    try {
      action.accept(subject);
    } catch (RuntimeException fault) {
      failed(fault);
    }
  }

  public void guarded(Runnable task) {
    guarded(Runnable::run, task);
  }

  private void failed(RuntimeException fault) {
    LOG.error("A task for {} failed", key.text(), fault);
    owner.taskFailed();
  }

  private void enter(Runnable task) {
    if (!queued(task, false)) {
      guarded(task);
      guarded(Owner::afterTask, owner);
    }
  }

  private boolean isPaused() {
    return holds > 0 || suspended;
  }

  private boolean queued(Runnable task, boolean first) {
    if (closed) {
      abandon(task);
      return true;
    }
    if (task instanceof Abandonable abandonable && abandonable.isRequest()) {
      owner.beforeRequest();
    }
    if (!isPaused()) {
      return false;
    }
    if (waiting == null) {
      waiting = new ArrayDeque<>(2);
    }
    if (first) {
      waiting.addFirst(task);
    } else {
      waiting.addLast(task);
      owner.taskWaits();
    }
    return true;
  }

  private void resume() {
    while (waiting != null && !isPaused()) {
      guarded(takeWaiting(waiting));
      guarded(Owner::afterTask, owner);
    }
  }

  private Runnable takeWaiting(Deque<Runnable> tasks) {
    Runnable first = tasks.removeFirst();
    if (tasks.isEmpty()) {
      waiting = null;
    }
    return first;
  }

  private void abandon(Runnable task) {
    if (task instanceof Abandonable abandonable) {
      requests.addAndGet(abandonable.isRequest() ? -1 : 0);
      abandonable.ifAbandoned().run();
    }
  }
}
