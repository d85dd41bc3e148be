package org.locsip.store.disk;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * The thread that commits all waiting writes at once, in their order. While writes come together,
 * it leaves an interval between commits, as a sync costs more CPU than many writes. A lone write is
 * committed at once.
 */
final class GroupCommit {
  /** A write, whose result the committer completes. */
  record Write(Entry entry, CompletableFuture<Void> result) {}

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(work -> new Thread(work, "store-commit"));
  private final long intervalNanos;
  private final Consumer<List<Write>> committer;
  private List<Write> waiting = new ArrayList<>();
  private long notBefore = System.nanoTime();

  GroupCommit(Duration interval, Consumer<List<Write>> committer) {
    this.intervalNanos = interval.toNanos();
    this.committer = committer;
  }

  synchronized CompletableFuture<Void> submit(Entry entry) {
    if (thread.isShutdown()) {
      return CompletableFuture.failedFuture(Database.closed());
    }
    Write write = new Write(entry, new CompletableFuture<>());
    waiting.add(write);
    if (waiting.size() == 1) {
      thread.execute(this::commit);
    }
    return write.result();
  }

  /** Returns once the writes that were submitted before have ended. */
  void awaitSubmitted() throws IOException {
    try {
      CompletableFuture.runAsync(() -> {}, thread).join();
    } catch (RejectedExecutionException e) {
      throw Database.closed();
    }
  }

  /** Commits what waits, and refuses later writes. */
  void close() throws InterruptedException {
    synchronized (this) {
      thread.shutdown();
    }
    thread.awaitTermination(10, TimeUnit.SECONDS);
  }

  private void commit() {
    LockSupport.parkNanos(notBefore - System.nanoTime());
    List<Write> writes = take();
    notBefore = System.nanoTime() + (writes.size() > 1 ? intervalNanos : 0);
    try {
      committer.accept(writes);
    } catch (RuntimeException e) {
      writes.forEach(write -> write.result().completeExceptionally(e));
    }
  }

  private synchronized List<Write> take() {
    List<Write> taken = waiting;
    waiting = new ArrayList<>();
    return taken;
  }
}
