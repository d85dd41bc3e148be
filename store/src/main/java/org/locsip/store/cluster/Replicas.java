package org.locsip.store.cluster;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.infinispan.AdvancedCache;
import org.infinispan.configuration.cache.CacheMode;
import org.infinispan.configuration.cache.ConfigurationBuilder;
import org.infinispan.context.Flag;
import org.infinispan.distribution.LocalizedCacheTopology;
import org.infinispan.distribution.ch.ConsistentHash;
import org.infinispan.manager.EmbeddedCacheManager;
import org.infinispan.notifications.Listener;
import org.infinispan.notifications.cachelistener.annotation.TopologyChanged;
import org.infinispan.notifications.cachelistener.event.TopologyChangedEvent;
import org.infinispan.partitionhandling.AvailabilityMode;
import org.infinispan.partitionhandling.PartitionHandling;
import org.infinispan.remoting.transport.Address;
import org.jspecify.annotations.Nullable;
import org.locsip.store.disk.Caches;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.TransferFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The distributed Infinispan cache. It says which nodes own each shard, and completes a write only
 * when both owners have stored it.
 */
@Listener(observation = Listener.Observation.BOTH)
public final class Replicas {
  private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);

  /** Longer than it takes to remove an unresponsive owner from the view. */
  private static final int WRITE_TIMEOUT_SECONDS = 12;

  private static final int RETRY_MILLIS = 25;

  private final AdvancedCache<String, byte[]> cache;
  private final AdvancedCache<String, byte[]> writeOnly;
  private final Address self;
  private final ShardStore logs;
  private final TransferFailure transferFailure;
  private final int owners;
  private final Executor writer;
  private final Set<Put> pending = ConcurrentHashMap.newKeySet();

  /** Joins the cache, and returns before its share of the shards has arrived. */
  Replicas(
      EmbeddedCacheManager manager,
      ShardStore logs,
      TransferFailure transferFailure,
      int owners,
      Executor writer) {
    this.logs = logs;
    this.transferFailure = transferFailure;
    this.owners = owners;
    this.writer = writer;
    ConfigurationBuilder configuration = new ConfigurationBuilder();
    configuration
        .clustering()
        .cacheMode(CacheMode.DIST_SYNC)
        .remoteTimeout(WRITE_TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .hash()
        .numOwners(2)
        .stateTransfer()
        .awaitInitialTransfer(false)
        .partitionHandling()
        .whenSplit(PartitionHandling.DENY_READ_WRITES);
    cache = Caches.start(manager, configuration, logs, transferFailure);
    // A write would otherwise read the value that it replaces.
    writeOnly =
        cache.withFlags(
            Flag.IGNORE_RETURN_VALUES, Flag.SKIP_CACHE_LOAD, Flag.SKIP_LISTENER_NOTIFICATION);
    self = manager.getAddress();
  }

  void watchTopology() {
    cache.addListener(this);
    markComplete(topology().getReadConsistentHash());
  }

  /**
   * Infinispan waits for this listener, so the previous owner keeps a shard until the new one has
   * marked its copy complete.
   */
  @TopologyChanged
  public void topologyChanged(TopologyChangedEvent<String, byte[]> event) {
    if (!event.isPre()) {
      markComplete(event.getReadConsistentHashAtEnd());
    }
  }

  LocalizedCacheTopology topology() {
    return cache.getDistributionManager().getCacheTopology();
  }

  /** Whether this node is a member, and no shard is on its way from one node to another. */
  boolean isBalanced() {
    LocalizedCacheTopology topology = topology();
    return topology.isConnected()
        && topology.getPendingCH() == null
        && topology.getMembersSet().contains(self)
        && topology.getMembers().size() >= owners;
  }

  /** Whether Infinispan has lost the majority, or both owners of some shard. */
  boolean isDegraded() {
    return cache.getAvailability() == AvailabilityMode.DEGRADED_MODE;
  }

  /**
   * Writes entries of one shard, and retries across topology changes. Their stamps make a repeat
   * harmless.
   *
   * @param mayWrite checked before and after: while it holds, no other node has taken the shard
   *     over
   */
  CompletableFuture<Void> put(List<Entry> entries, BooleanSupplier mayWrite) {
    Put put = new Put(entries, mayWrite);
    pending.add(put);
    writer.execute(put::attempt);
    return put.result.whenComplete((done, failure) -> pending.remove(put));
  }

  /** Fails the pending writes. Call it only once the channel is disconnected. */
  void abandon() {
    pending.forEach(put -> put.result.completeExceptionally(ShardOwnership.notServed()));
  }

  private void markComplete(@Nullable ConsistentHash readers) {
    try {
      if (!transferFailure.hasOccurred()
          && readers != null
          && readers.getMembers().contains(self)) {
        logs.markComplete(readers.getSegmentsForOwner(self));
      }
    } catch (IOException e) {
      LOG.error("Cannot mark this node's shards as complete: {}", e.getMessage());
    }
  }

  private final class Put {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    private final List<Entry> entries;
    private final BooleanSupplier mayWrite;
    private final long deadline =
        System.nanoTime() + TimeUnit.SECONDS.toNanos(WRITE_TIMEOUT_SECONDS);

    Put(List<Entry> entries, BooleanSupplier mayWrite) {
      this.entries = entries;
      this.mayWrite = mayWrite;
    }

    /**
     * Waits for a second owner: just after a failure, Infinispan would acknowledge a single copy.
     */
    void attempt() {
      try {
        LocalizedCacheTopology before = topology();
        if (!mayWrite.getAsBoolean()) {
          throw ShardOwnership.notServed();
        } else if (System.nanoTime() - deadline > 0) {
          throw new IOException("the shard has no second owner");
        } else if (before.getSegmentDistribution(entries.get(0).shard()).writeOwners().size()
            < owners) {
          retry();
        } else {
          send().whenComplete((done, failure) -> sent(before.getTopologyId(), failure));
        }
      } catch (IOException | RuntimeException e) {
        result.completeExceptionally(e);
      }
    }

    private CompletionStage<?> send() {
      if (entries.size() == 1) {
        return writeOnly.putAsync(entries.get(0).key(), entries.get(0).bytes());
      }
      Map<String, byte[]> all = new HashMap<>();
      entries.forEach(entry -> all.put(entry.key(), entry.bytes()));
      return writeOnly.putAllAsync(all);
    }

    private void sent(int topologyId, @Nullable Throwable failure) {
      if (!mayWrite.getAsBoolean() || topology().getTopologyId() != topologyId) {
        retry();
      } else if (failure != null) {
        result.completeExceptionally(failure);
      } else {
        result.complete(null);
      }
    }

    private void retry() {
      CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS, writer)
          .execute(this::attempt);
    }
  }
}
