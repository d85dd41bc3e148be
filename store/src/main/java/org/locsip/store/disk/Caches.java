package org.locsip.store.disk;

import org.infinispan.AdvancedCache;
import org.infinispan.commons.dataconversion.MediaType;
import org.infinispan.configuration.cache.ConfigurationBuilder;
import org.infinispan.configuration.cache.CustomStoreConfigurationBuilder;
import org.infinispan.configuration.global.GlobalConfigurationBuilder;
import org.infinispan.configuration.global.ShutdownHookBehavior;
import org.infinispan.context.Flag;
import org.infinispan.distribution.ch.KeyPartitioner;
import org.infinispan.factories.GlobalComponentRegistry;
import org.infinispan.manager.EmbeddedCacheManager;
import org.locsip.notifier.model.Shards;

/** Puts the logs under an Infinispan cache. */
public final class Caches {
  private static final String NAME = "state";

  private Caches() {}

  public static GlobalConfigurationBuilder global() {
    GlobalConfigurationBuilder global = new GlobalConfigurationBuilder();
    global.classLoader(Caches.class.getClassLoader());
    global.shutdown().hookBehavior(ShutdownHookBehavior.DONT_REGISTER);
    global.metrics().gauges(false).histograms(false);
    return global;
  }

  /** The live objects are the notifier's, so the cache keeps as little as Infinispan allows. */
  public static ConfigurationBuilder cache() {
    ConfigurationBuilder cache = new ConfigurationBuilder();
    cache.encoding().mediaType(MediaType.APPLICATION_OBJECT_TYPE);
    cache.memory().maxCount(1);
    cache.expiration().disableReaper();
    cache.clustering().hash().numSegments(Shards.COUNT).keyPartitioner(new ByShard());
    cache
        .persistence()
        .addStore(CustomStoreConfigurationBuilder.class)
        .customStoreClass(LogStore.class)
        .segmented(true);
    return cache;
  }

  /** Starts the cache. Its keys are {@link Entry#key()}, and its values {@link Entry#bytes}. */
  public static AdvancedCache<String, byte[]> start(
      EmbeddedCacheManager manager,
      ConfigurationBuilder configuration,
      ShardLogs logs,
      TransferFailure transferFailure) {
    GlobalComponentRegistry.of(manager).registerComponent(logs, ShardLogs.class);
    GlobalComponentRegistry.of(manager).registerComponent(transferFailure, TransferFailure.class);
    manager.defineConfiguration(NAME, configuration.build());
    return manager.<String, byte[]>getCache(NAME).getAdvancedCache();
  }

  /** A view for writes, which would otherwise read the value that they replace. */
  public static AdvancedCache<String, byte[]> writeOnly(AdvancedCache<String, byte[]> cache) {
    return cache.withFlags(
        Flag.IGNORE_RETURN_VALUES, Flag.SKIP_CACHE_LOAD, Flag.SKIP_LISTENER_NOTIFICATION);
  }

  /** Makes a segment of each shard. */
  public static final class ByShard implements KeyPartitioner {
    @Override
    public int getSegment(Object key) {
      return ((String) key).charAt(0);
    }
  }
}
