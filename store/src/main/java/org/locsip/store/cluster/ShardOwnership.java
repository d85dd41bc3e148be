package org.locsip.store.cluster;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.state.ShardHandler;
import org.locsip.notifier.state.Stored;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Stamp;

/** This node's hold on one shard, from its claim to its release. It is never taken up again. */
final class ShardOwnership {
  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  final int shard;

  /** Higher than that of any earlier tenure of the shard: it begins with the topology's id. */
  final long id;

  /** Complete when the tenant has let go, and its writes have ended. */
  final CompletableFuture<Void> released = new CompletableFuture<>();

  private final Lease lease;
  private final int term;
  private final Replicas replicas;
  private final ShardHandler tenant;

  /** For each name, the last of the writes that are on their way. */
  private final Map<String, CompletableFuture<Void>> writing = new HashMap<>();

  private @Nullable Stamp stamp;
  private @Nullable CompletableFuture<Void> restored;
  private boolean ending;
  private boolean closed;
  private volatile boolean serving;

  ShardOwnership(int shard, long id, Lease lease, Replicas replicas, ShardHandler tenant) {
    this.shard = shard;
    this.id = id;
    this.lease = lease;
    this.term = lease.term();
    this.replicas = replicas;
    this.tenant = tenant;
  }

  boolean isServing() {
    return serving && isEntitled();
  }

  boolean isEntitled() {
    return term != Lease.NONE && lease.term() == term;
  }

  boolean isReleased() {
    return released.isDone();
  }

  /** Lets writes begin, after everything that the shard has seen in this generation. */
  synchronized Stamp open(long generation) {
    stamp = new Stamp(generation, id, 0);
    return stamp;
  }

  /** Writes to one name go one after the other, so a copy is never made from an older one. */
  @SuppressWarnings("FutureReturnValueIgnored")
  CompletableFuture<Void> write(String name, byte[] value) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    CompletableFuture<Void> previous;
    Entry entry;
    synchronized (this) {
      if (stamp == null || closed) {
        return CompletableFuture.failedFuture(notServed());
      }
      stamp = stamp.next();
      entry = Entry.of(shard, name, stamp, value);
      previous = writing.getOrDefault(name, DONE);
      writing.put(name, result);
    }
    previous
        .exceptionally(failure -> null)
        .thenCompose(turn -> replicas.put(List.of(entry), this::isEntitled))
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

  /** For the taker, before {@link #restore}: entries that have their stamps already. */
  CompletableFuture<Void> copy(List<Entry> entries) {
    return replicas.put(entries, () -> isEntitled() && !isEnding());
  }

  /** Hands the records to the tenant, unless the shard has been given up meanwhile. */
  @SuppressWarnings("FutureReturnValueIgnored")
  CompletableFuture<Void> restore(List<Stored> records) {
    CompletableFuture<Void> turn = new CompletableFuture<>();
    CompletableFuture<Void> result =
        turn.thenCompose(now -> tenant.restore(shard, records)).thenRun(this::beginServing);
    synchronized (this) {
      if (ending) {
        return DONE;
      }
      restored = result;
    }
    turn.complete(null);
    return result;
  }

  /** Stops serving at once, and begins to let go. */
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
            : begun.exceptionally(failure -> null).thenCompose(done -> tenant.release(shard));
    dropped
        .exceptionally(failure -> null)
        .thenCompose(done -> close())
        .whenComplete((done, failure) -> released.complete(null));
  }

  static IOException notServed() {
    return new IOException("this node does not serve the shard");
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
