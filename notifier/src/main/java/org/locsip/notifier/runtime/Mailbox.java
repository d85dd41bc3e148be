package org.locsip.notifier.runtime;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.notifier.model.ShardKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One dialog's tasks, in their order. While it awaits a write they wait here, and its lane serves
 * others: so the code after the write finds everything as it left it.
 */
public final class Mailbox implements Executor {

  private static final Logger LOG = LoggerFactory.getLogger(Mailbox.class);

  private final Scheduler scheduler;
  private final ShardKey lane;
  private final boolean urgent;
  private final Consumer<Runnable> runner;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger requests = new AtomicInteger();

  private boolean awaiting;

  /** The tasks whose turn came during a write. */
  private int overdue;

  /**
   * Makes an empty one.
   *
   * @param urgent whether its tasks go ahead of the others on the lane
   * @param runner runs each task, with whatever must follow every one
   */
  public Mailbox(Scheduler scheduler, ShardKey lane, boolean urgent, Consumer<Runnable> runner) {
    this.scheduler = scheduler;
    this.lane = lane;
    this.urgent = urgent;
    this.runner = runner;
  }

  /** From any thread. */
  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    onLane(
        () -> {
          overdue++;
          runOverdue();
        });
  }

  /** The same for a request from outside, unless too many wait. */
  public boolean offer(Runnable request) {
    if (requests.incrementAndGet() > OverloadThresholds.MAX_SUBSCRIPTION_QUEUE) {
      requests.decrementAndGet();
      return false;
    }
    execute(
        () -> {
          requests.decrementAndGet();
          request.run();
        });
    return true;
  }

  /** From any thread: runs a task that cannot wait for a write. */
  public CompletableFuture<Void> interrupt(Runnable task) {
    return CompletableFuture.runAsync(task, this::onLane);
  }

  /** From a task: runs no other until the write is over, and tells whether it succeeded. */
  public void await(CompletionStage<Void> write, Consumer<Boolean> then) {
    CompletableFuture<Boolean> stored = write.handle(Mailbox::succeeded).toCompletableFuture();
    if (stored.isDone()) {
      then.accept(stored.join());
    } else {
      awaiting = true;
      var unused = stored.thenAccept(result -> onLane(() -> resume(() -> then.accept(result))));
    }
  }

  public boolean isAwaiting() {
    return awaiting;
  }

  private static boolean succeeded(@Nullable Void nothing, @Nullable Throwable failure) {
    if (failure != null) {
      LOG.debug("A dialog's record was not stored", failure);
    }
    return failure == null;
  }

  private void resume(Runnable rest) {
    awaiting = false;
    run(rest);
    runOverdue();
  }

  private void runOverdue() {
    while (overdue > 0 && !awaiting) {
      overdue--;
      run(tasks.remove());
    }
  }

  private void run(Runnable task) {
    try {
      runner.accept(task);
    } catch (RuntimeException fault) {
      LOG.error("A dialog's task failed", fault);
    }
  }

  private void onLane(Runnable task) {
    if (urgent) {
      scheduler.runFirst(lane, task);
    } else {
      scheduler.run(lane, task);
    }
  }
}
