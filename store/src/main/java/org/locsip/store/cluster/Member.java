package org.locsip.store.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jgroups.MergeView;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.runtime.ShardHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The protocol that a node runs during one {@link Membership}. It has no thread, socket or file of
 * its own, so that a simulation can run it too.
 *
 * <p>One thread calls {@link #tick}, which never blocks. A second one calls {@link #run}, which
 * does.
 */
final class Member {
  static final int TICK_MILLIS = 25;

  private static final Logger LOG = LoggerFactory.getLogger(Member.class);

  /**
   * After this time without a majority the node starts over, and resolves its peers' names again.
   */
  private static final Duration JOIN_TIMEOUT = Duration.ofSeconds(60);

  final ClusterRpc rpc = new ClusterRpc(this::acceptsView);
  final Lease lease;
  final OwnedShards ownedShards;
  final MessageRouter router;

  private final NodeContext context;
  private final Time time;
  private final Disk disk;
  private final Recovery recovery;
  private final Takeover takeover;
  private final long began;
  private long nextRenewal;
  private String waitReason = "";
  private volatile boolean joined;
  private volatile @Nullable ShardCache cache;
  private volatile @Nullable ShardWriter writer;
  private volatile boolean loaded;

  Member(NodeContext context, Disk disk, ShardHandler handler) {
    this.context = context;
    this.disk = disk;
    time = context.time();
    began = time.nanoTime();
    nextRenewal = began;
    lease = new Lease(rpc, context.grants(), context.peers(), time::nanoTime);
    ownedShards = new OwnedShards(rpc, lease, handler, context.shards());
    router = new MessageRouter(context, rpc, lease, ownedShards, handler);
    recovery = new Recovery(context, rpc, disk);
    takeover = new Takeover(context, rpc, lease, ownedShards, recovery, disk);
  }

  boolean hasLoaded() {
    return loaded;
  }

  boolean isReady() {
    return loaded && lease.isHeld();
  }

  /** Whether every shard has both its copies, as far as this node knows. */
  boolean isBalanced() {
    ShardCache joinedCache = cache;
    return joinedCache != null && isReady() && joinedCache.isBalanced();
  }

  /** Renews the lease and refreshes the routes. Returns the reason if the membership must end. */
  Optional<String> tick() {
    long now = time.nanoTime();
    if (now - nextRenewal >= 0) {
      // Sooner while there is no lease, so that a start is not held up.
      nextRenewal = now + context.peers().heartbeat().toNanos() / (lease.isHeld() ? 1 : 4);
      lease.renew();
    }
    ownedShards.releaseExpired();
    router.refreshRoutes();

    ShardCache joinedCache = cache;
    if (rpc.isDisconnected()
        || (joined
            && lease.timeSinceExpiry().compareTo(context.peers().lease().dividedBy(2)) > 0)) {
      return Optional.of("it has lost the majority");
    } else if (context.secret().isOutdated()) {
      return Optional.of("it must be restarted to take the cluster's new secret");
    } else if (joinedCache != null && joinedCache.isDegraded()) {
      return Optional.of("too many nodes have gone at once");
    } else if (joinedCache == null && now - began > JOIN_TIMEOUT.toNanos()) {
      return Optional.of("it has found no majority");
    }
    return Optional.empty();
  }

  /** Joins the cache once it has a lease, and takes shards over until the membership ends. */
  void run(Supplier<ShardCache> joinCache) {
    while (!(lease.isHeld() && askForSecret() && lease.isHeld())) {
      if (rpc.isDisconnected()) {
        return;
      }
      time.sleep(TICK_MILLIS);
    }
    joined = true;
    ShardCache joinedCache = joinCache.get();
    ShardWriter writes = new ShardWriter(joinedCache, context);
    writer = writes;
    cache = joinedCache;
    while (!rpc.isDisconnected()) {
      takeOver(joinedCache, writes);
      time.sleep(TICK_MILLIS);
    }
  }

  /** Begins a clean stop: releases the shards while their writes can still finish. */
  CompletableFuture<Void> releaseAll() {
    recovery.close();
    return ownedShards.close();
  }

  /** Stops without notifying the others. Completes once the shards are released. */
  CompletableFuture<Void> end() {
    lease.end();
    rpc.disconnect();
    CompletableFuture<Void> released = ownedShards.close();
    router.refreshRoutes();
    Optional.ofNullable(writer).ifPresent(ShardWriter::abandon);
    return released;
  }

  /**
   * Refuses a minority, and a merge without a lease: that would bring a stale cache into the
   * majority.
   */
  private boolean acceptsView(View view) {
    return !joined
        || (view.size() >= Peers.majorityOf(context.peers().all().size())
            && (lease.isHeld() || !(view instanceof MergeView)));
  }

  /** The topology is read twice, as the share of one that is not balanced may be empty. */
  private boolean servesItsShare(ShardCache cache) {
    ShardCache.Topology topology = cache.topology();
    return cache.isBalanced()
        && cache.topology().id() == topology.id()
        && IntStream.range(0, context.shards())
            .filter(topology.isPrimary())
            .allMatch(ownedShards::serves);
  }

  private void takeOver(ShardCache cache, ShardWriter writer) {
    try {
      takeover.takeOverPending(cache, writer);
      if (!loaded && takeover.knowsSecret() && router.hasSeenAllServed() && servesItsShare(cache)) {
        disk.dropAside();
        loaded = true;
        LOG.info("Serving in a cluster of {}", rpc.members());
      }
    } catch (IOException | CompletionException e) {
      awaitRetry(e);
    }
  }

  /** Comes before any record is copied here, as those beside another secret would be archived. */
  private boolean askForSecret() {
    try {
      takeover.fetchSecret();
      return true;
    } catch (IOException | CompletionException e) {
      awaitRetry(e);
      return false;
    }
  }

  private void awaitRetry(Exception failure) {
    String why =
        String.valueOf(Objects.requireNonNullElse(failure.getCause(), failure).getMessage());
    if (!why.equals(waitReason) && !rpc.isDisconnected()) {
      LOG.warn("Some shards cannot be served yet: {}", why);
    }
    waitReason = why;
    time.sleep(context.peers().heartbeat().toMillis());
  }
}
