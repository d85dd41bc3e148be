package org.locsip.store.cluster;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Stamp;

/**
 * This node's ownership of one shard, valid within one term of the {@link Lease}. It goes through
 * claim, {@link #open}, {@link #restore}, serving and {@link #release}, and is never reused.
 */
final class ShardOwnership {
  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  final int shard;

  /**
   * Higher than that of any earlier ownership of the shard: its upper half is the topology's id.
   */
  final long epoch;

  /** Completes when the handler has released the shard, and its writes have ended. */
  final CompletableFuture<Void> released = new CompletableFuture<>();

  private final Lease lease;
  private final int term;
  private final ShardWriter writer;
  private final ShardHandler handler;

  /** The last pending write of each record, by name. */
  private final Map<String, CompletableFuture<Void>> writing = new HashMap<>();

  private @Nullable Stamp stamp;
  private @Nullable CompletableFuture<Void> restored;
  private boolean ending;
  private boolean closed;
  private volatile boolean serving;

  ShardOwnership(int shard, long epoch, Lease lease, ShardWriter writer, ShardHandler handler) {
    this.shard = shard;
    this.epoch = epoch;
    this.lease = lease;
    this.term = lease.term();
    this.writer = writer;
    this.handler = handler;
  }

  boolean isServing() {
    return serving && hasLease();
  }

  boolean hasLease() {
    return term != Lease.NONE && lease.term() == term;
  }

  boolean isReleased() {
    return released.isDone();
  }

  /** Enables writes, with stamps above all earlier ones of this generation. */
  synchronized Stamp open(long generation) {
    stamp = new Stamp(generation, epoch, 0);
    return stamp;
  }

  /**
   * Writes of one record go one at a time, so that a state transfer never copies an older value
   * over a newer.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  CompletableFuture<Void> write(String name, byte[] value) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    CompletableFuture<Void> previous;
    synchronized (this) {
      if (stamp == null || closed) {
        return CompletableFuture.failedFuture(notServed());
      }
      previous = writing.getOrDefault(name, DONE);
      writing.put(name, result);
    }
    previous
        .exceptionally(failure -> null)
        .thenCompose(
            ready ->
                writer.put(
                    shard,
                    () -> List.of(Entry.of(shard, name, nextStamp(), value)),
                    this::hasLease))
        .whenComplete(
            (done, failure) -> {
              synchronized (this) {
                writing.remove(name, result);
              }
              if (failure == null) {
                result.complete(null);
              } else {
                result.completeExceptionally(failure);
              }
            });
    return result;
  }

  /** Writes recovered entries with their original stamps, before {@link #restore}. */
  CompletableFuture<Void> copy(List<Entry> entries) {
    return writer.put(shard, () -> entries, () -> hasLease() && !isEnding());
  }

  /**
   * Passes the records to the handler and starts serving, unless the shard was released meanwhile.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  CompletableFuture<Void> restore(List<Stored> records) {
    CompletableFuture<Void> ready = new CompletableFuture<>();
    CompletableFuture<Void> result =
        ready.thenCompose(now -> handler.restore(shard, records)).thenRun(this::beginServing);
    synchronized (this) {
      if (ending) {
        return DONE;
      }
      restored = result;
    }
    ready.complete(null);
    return result;
  }

  /** Stops serving at once. {@link #released} completes later. */
  @SuppressWarnings("FutureReturnValueIgnored")
  void release() {
    CompletableFuture<Void> begun;
    synchronized (this) {
      if (ending) {
        return;
      }
      ending = true;
      serving = false;
      begun = restored;
    }
    CompletionStage<Void> dropped =
        begun == null
            ? DONE
            : begun.exceptionally(failure -> null).thenCompose(done -> handler.release(shard));
    dropped
        .exceptionally(failure -> null)
        .thenCompose(done -> close())
        .whenComplete((done, failure) -> released.complete(null));
  }

  static IOException notServed() {
    return new IOException("this node does not serve the shard");
  }

  /**
   * Each attempt of a write gets its own. With its first one, a write could be acknowledged below
   * the highest stamp of an owner that left without it, and a restart would take that owner's copy.
   */
  private synchronized Stamp nextStamp() {
    stamp = Objects.requireNonNull(stamp).next();
    return stamp;
  }

  private synchronized void beginServing() {
    serving = !ending;
  }

  private synchronized boolean isEnding() {
    return ending;
  }

  private synchronized CompletableFuture<Void> close() {
    closed = true;
    return CompletableFuture.allOf(writing.values().toArray(CompletableFuture<?>[]::new));
  }
}
