package org.locsip.store.cluster;

import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.store.disk.Entry;

/**
 * Writes to the cache, and retries across topology changes. A write is acknowledged only if two
 * owners stored it within one topology, while this node had its lease.
 */
final class ShardWriter {
  /** Longer than it takes to remove an unresponsive owner from the view. */
  static final int TIMEOUT_SECONDS = 12;

  private static final int RETRY_MILLIS = 25;

  private final ShardCache cache;
  private final NodeContext context;
  private final Set<Put> pending = Collections.synchronizedSet(new LinkedHashSet<>());

  ShardWriter(ShardCache cache, NodeContext context) {
    this.cache = cache;
    this.context = context;
  }

  /**
   * Writes entries of one shard. Their stamps make a repeat harmless.
   *
   * @param entries asked for at each attempt
   * @param mayWrite checked before and after: while it holds, no other node has taken the shard
   *     over
   */
  CompletableFuture<Void> put(int shard, Supplier<List<Entry>> entries, BooleanSupplier mayWrite) {
    Put put = new Put(shard, entries, mayWrite);
    pending.add(put);
    context.writer().execute(put::attempt);
    return put.result.whenComplete((done, failure) -> pending.remove(put));
  }

  /** Fails the pending writes. Call it only once the channel is disconnected. */
  void abandon() {
    List.copyOf(pending)
        .forEach(put -> put.result.completeExceptionally(ShardOwnership.notServed()));
  }

  private final class Put {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    private final int shard;
    private final Supplier<List<Entry>> entries;
    private final BooleanSupplier mayWrite;
    private final long deadline =
        context.time().nanoTime() + TimeUnit.SECONDS.toNanos(TIMEOUT_SECONDS);

    Put(int shard, Supplier<List<Entry>> entries, BooleanSupplier mayWrite) {
      this.shard = shard;
      this.entries = entries;
      this.mayWrite = mayWrite;
    }

    /**
     * Waits for a second owner: just after a failure, Infinispan would acknowledge a single copy.
     */
    void attempt() {
      try {
        ShardCache.Topology before = cache.topology();
        if (!mayWrite.getAsBoolean()) {
          throw ShardOwnership.notServed();
        } else if (context.time().nanoTime() - deadline > 0) {
          throw new IOException("the shard has no second owner");
        } else if (before.owners().applyAsInt(shard) < context.peers().owners()) {
          retry();
        } else {
          cache.put(entries.get()).whenComplete((done, failure) -> sent(before.id(), failure));
        }
      } catch (IOException | RuntimeException e) {
        result.completeExceptionally(e);
      }
    }

    private void sent(int topologyId, @Nullable Throwable failure) {
      if (!mayWrite.getAsBoolean() || cache.topology().id() != topologyId) {
        retry();
      } else if (failure != null) {
        result.completeExceptionally(failure);
      } else {
        result.complete(null);
      }
    }

    private void retry() {
      var unused = context.time().after(RETRY_MILLIS).thenRunAsync(this::attempt, context.writer());
    }
  }
}
