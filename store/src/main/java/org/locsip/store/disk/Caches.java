package org.locsip.store.disk;

import org.infinispan.AdvancedCache;
import org.infinispan.commons.dataconversion.MediaType;
import org.infinispan.configuration.cache.ConfigurationBuilder;
import org.infinispan.configuration.cache.CustomStoreConfigurationBuilder;
import org.infinispan.distribution.ch.KeyPartitioner;
import org.infinispan.factories.GlobalComponentRegistry;
import org.infinispan.manager.EmbeddedCacheManager;
import org.locsip.notifier.model.Shards;

/** Puts the shards on the disk under an Infinispan cache. */
public final class Caches {
  private static final String NAME = "state";

  private Caches() {}

  /**
   * Starts a cache with this configuration. Its keys are {@link Entry#key()}, and its values {@link
   * Entry#bytes}. The live objects are the notifier's, so it keeps as little in memory as
   * Infinispan allows.
   */
  public static AdvancedCache<String, byte[]> start(
      EmbeddedCacheManager manager,
      ConfigurationBuilder cache,
      ShardStore shards,
      TransferFailure transferFailure) {
    cache.encoding().mediaType(MediaType.APPLICATION_OBJECT_TYPE);
    cache.memory().maxCount(1);
    cache.expiration().disableReaper();
    cache.clustering().hash().numSegments(Shards.COUNT).keyPartitioner(new ByShard());
    cache
        .persistence()
        .addStore(CustomStoreConfigurationBuilder.class)
        .customStoreClass(CacheStore.class)
        .segmented(true);
    GlobalComponentRegistry.of(manager).registerComponent(shards, ShardStore.class);
    GlobalComponentRegistry.of(manager).registerComponent(transferFailure, TransferFailure.class);
    manager.defineConfiguration(NAME, cache.build());
    return manager.<String, byte[]>getCache(NAME).getAdvancedCache();
  }

  /** Makes a segment of each shard. */
  public static final class ByShard implements KeyPartitioner {
    @Override
    public int getSegment(Object key) {
      return ((String) key).charAt(0);
    }
  }
}
