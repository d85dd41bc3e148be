package org.locsip.store.cluster;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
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
public final class Replicas implements ShardCache {
  private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);

  private final AdvancedCache<String, byte[]> cache;
  private final AdvancedCache<String, byte[]> writeOnly;
  private final Address self;
  private final ShardStore logs;
  private final TransferFailure transferFailure;
  private final int owners;

  /** Joins the cache, and returns before its share of the shards has arrived. */
  Replicas(
      EmbeddedCacheManager manager, ShardStore logs, TransferFailure transferFailure, int owners) {
    this.logs = logs;
    this.transferFailure = transferFailure;
    this.owners = owners;
    ConfigurationBuilder configuration = new ConfigurationBuilder();
    configuration
        .clustering()
        .cacheMode(CacheMode.DIST_SYNC)
        .remoteTimeout(ShardWriter.TIMEOUT_SECONDS, TimeUnit.SECONDS)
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
    markComplete(cacheTopology().getReadConsistentHash());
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

  @Override
  public Topology topology() {
    LocalizedCacheTopology topology = cacheTopology();
    return new Topology(
        topology.getTopologyId(),
        topology.getMembers().size(),
        shard -> topology.isConnected() && topology.getSegmentDistribution(shard).isPrimary(),
        shard -> topology.getSegmentDistribution(shard).writeOwners().size());
  }

  @Override
  public boolean isBalanced() {
    LocalizedCacheTopology topology = cacheTopology();
    return topology.isConnected()
        && topology.getPendingCH() == null
        && topology.getMembersSet().contains(self)
        && topology.getMembers().size() >= owners;
  }

  @Override
  public boolean isDegraded() {
    return cache.getAvailability() == AvailabilityMode.DEGRADED_MODE;
  }

  @Override
  public CompletionStage<?> put(List<Entry> entries) {
    if (entries.size() == 1) {
      return writeOnly.putAsync(entries.get(0).key(), entries.get(0).bytes());
    }
    Map<String, byte[]> all = new HashMap<>();
    entries.forEach(entry -> all.put(entry.key(), entry.bytes()));
    return writeOnly.putAllAsync(all);
  }

  private LocalizedCacheTopology cacheTopology() {
    return cache.getDistributionManager().getCacheTopology();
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
}
