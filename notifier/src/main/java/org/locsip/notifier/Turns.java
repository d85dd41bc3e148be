package org.locsip.notifier;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The order of one Target's work.
 *
 * <p>The Target stands still while a change is being stored, and between the news that its rules
 * have changed and the arrival of the new ones. Its tasks then wait in order, so that no fix is
 * judged by the old rules and none is skipped. Its thread goes on with other Targets.
 */
final class Turns {
  private static final Logger LOG = LoggerFactory.getLogger(Turns.class);

  /** A task whose sender must hear of it if it is never run. */
  private record Promised(Runnable task, Runnable ifAbandoned) implements Runnable {
    @Override
    public void run() {
      task.run();
    }
  }

  private final Target target;
  private final Deque<Runnable> waiting = new ArrayDeque<>(0);
  private int holds;
  private int awaited;
  private boolean closed;

  Turns(Target target) {
    this.target = target;
  }

  boolean isIdle() {
    return waiting.isEmpty() && awaited == 0;
  }

  boolean isClosed() {
    return closed;
  }

  private boolean standsStill() {
    return holds > 0 || target.rules().isOutdated();
  }

  /** From any thread: runs the task in its turn. */
  void post(Runnable task) {
    target.outside().scheduler().run(ShardKey.of(target.id()), () -> enter(task));
  }

  /** A timer whose task runs in its turn. */
  DeadlineTimer alarm(Runnable task) {
    return new DeadlineTimer(
        target.outside().scheduler(), ShardKey.of(target.id()), () -> enter(task));
  }

  private void enter(Runnable task) {
    inTurn(task);
    target.dropIfIdle();
  }

  void inTurn(Runnable task) {
    if (!queued(task, false)) {
      guarded(task);
    }
  }

  /** Runs the task before any that wait. */
  void next(Runnable task) {
    if (!queued(task, true)) {
      guarded(task);
    }
  }

  void next(Runnable task, Runnable ifAbandoned) {
    next(new Promised(task, ifAbandoned));
  }

  /** Runs a request in its turn, unless too many wait already. */
  void serve(Consumer<? super Refused> reply, Runnable request) {
    if (waiting.size() >= OverloadThresholds.MAX_TARGET_QUEUE) {
      reply.accept(Refused.OVERLOADED);
    } else {
      target.rules().wakeForRequest();
      inTurn(new Promised(() -> answering(reply, request), () -> reply.accept(Refused.MOVED)));
    }
  }

  private boolean queued(Runnable task, boolean first) {
    if (closed) {
      abandon(task);
    } else if (!standsStill()) {
      return false;
    } else if (first) {
      waiting.addFirst(task);
    } else {
      waiting.addLast(task);
      target.rules().hurry();
    }
    return true;
  }

  /**
   * Takes a result on the Target's thread, out of turn. {@code otherwise} stands in for it if the
   * stage fails, or if the Target has left this node meanwhile.
   */
  <T> void await(CompletionStage<T> stage, T otherwise, Consumer<T> then) {
    awaited++;
    var unused =
        stage.whenComplete(
            (value, failure) ->
                target
                    .outside()
                    .scheduler()
                    .run(
                        ShardKey.of(target.id()),
                        () -> {
                          awaited--;
                          guarded(() -> then.accept(failure != null || closed ? otherwise : value));
                          resume();
                          target.dropIfIdle();
                        }));
  }

  /** The same, and the Target stands still until then. */
  <T> void hold(CompletionStage<T> stage, T otherwise, Consumer<T> then) {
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

  private void resume() {
    while (!standsStill() && !waiting.isEmpty()) {
      guarded(waiting.removeFirst());
    }
  }

  void close() {
    closed = true;
    while (!waiting.isEmpty()) {
      abandon(waiting.removeFirst());
    }
  }

  private static void abandon(Runnable task) {
    if (task instanceof Promised promised) {
      promised.ifAbandoned().run();
    }
  }

  /** A request is answered even if it meets a fault. */
  static void answering(Consumer<? super Refused> reply, Runnable request) {
    try {
      request.run();
    } catch (RuntimeException e) {
      LOG.error("A request failed", e);
      reply.accept(Refused.INTERNAL_ERROR);
    }
  }

  /** A fault in one watcher's work must not cost the others their notifications. */
  void guarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      LOG.error("A task for {} failed", target.id(), e);
    }
  }
}
