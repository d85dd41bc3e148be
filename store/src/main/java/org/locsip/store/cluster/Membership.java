package org.locsip.store.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.infinispan.manager.DefaultCacheManager;
import org.jgroups.JChannel;
import org.jgroups.MergeView;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.TransferFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One period of this node in the cluster, from joining to leaving, with its own channel, cache and
 * lease. It starts with empty logs, and ends for good when it loses the majority. So a node returns
 * from a partition as it does from a crash, and diverged caches are never merged.
 *
 * <p>The supervisor thread calls {@link #tick}, which never blocks. A second thread starts
 * Infinispan and runs the {@link Takeover}, which does block.
 */
final class Membership {
  static final int TICK_MILLIS = 25;

  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);

  /**
   * After this time without a majority the node starts over, and resolves its peers' names again.
   */
  private static final Duration JOIN_TIMEOUT = Duration.ofSeconds(60);

  private static final int RELEASE_SECONDS = 15;

  final Lease lease;
  final OwnedShards ownedShards;
  final MessageRouter router;
  final ClusterRpc rpc;
  final ShardStore logs;
  final TransferFailure transferFailure;

  private final NodeContext context;
  private final Recovery recovery;
  private final Takeover takeover;
  private final JChannel channel;
  private final DefaultCacheManager manager;
  private final Thread takeoverThread = new Thread(this::joinAndTakeOver, "cluster-takeover");
  private final long began = System.nanoTime();
  private long nextRenewal = began;
  private String waitReason = "";
  private volatile boolean joined;
  private volatile @Nullable Replicas replicas;
  private volatile @Nullable String failure;
  private volatile boolean loaded;

  Membership(NodeContext context, ShardHandler handler) throws Exception {
    this.context = context;
    rpc = new ClusterRpc(this::acceptsView);
    // Disconnect at once: if this node confirmed the transfer, the previous owner would erase its
    // copy.
    transferFailure = new TransferFailure(rpc::disconnect);
    lease = new Lease(rpc, context.grants(), context.peers(), System::nanoTime);
    ownedShards = new OwnedShards(rpc, lease, handler);
    router = new MessageRouter(rpc, lease, ownedShards, handler, context.codec());
    recovery = new Recovery(rpc, context.folder(), context.peers().all().size());
    logs = context.folder().openClustered();
    takeover = new Takeover(context, rpc, lease, ownedShards, recovery, logs);
    channel = Channels.create(context.peers(), rpc);
    manager = Channels.managerOn(channel);
  }

  void begin() {
    logs.sweepEvery(ShardStore.SWEEP);
    takeoverThread.setDaemon(true);
    takeoverThread.start();
  }

  boolean hasLoaded() {
    return loaded;
  }

  boolean isReady() {
    return loaded && lease.isHeld();
  }

  /** Whether every shard has both its copies, as far as this node knows. */
  boolean isBalanced() {
    Replicas cache = replicas;
    return cache != null && isReady() && cache.isBalanced();
  }

  /** Renews the lease and refreshes the routes. Returns the reason if the membership must end. */
  Optional<String> tick() {
    long now = System.nanoTime();
    if (now - nextRenewal >= 0) {
      // Sooner while there is no lease, so that a start is not held up.
      nextRenewal = now + context.peers().heartbeat().toNanos() / (lease.isHeld() ? 1 : 4);
      lease.renew();
    }
    ownedShards.releaseExpired();
    router.refreshRoutes();

    Replicas cache = replicas;
    if (transferFailure.hasOccurred()) {
      return Optional.of(
          logs.isDamaged()
              ? "its store is damaged"
              : "its disk did not take a shard that was being copied to it");
    } else if (rpc.isDisconnected()
        || (joined
            && lease.timeSinceExpiry().compareTo(context.peers().lease().dividedBy(2)) > 0)) {
      return Optional.of("it has lost the majority");
    } else if (context.secret().isOutdated()) {
      return Optional.of("it must be restarted to take the cluster's new secret");
    } else if (cache != null && cache.isDegraded()) {
      return Optional.of("too many nodes have gone at once");
    } else if (cache == null && now - began > JOIN_TIMEOUT.toNanos()) {
      return Optional.of("it has found no majority");
    }
    return Optional.ofNullable(failure);
  }

  /**
   * A clean stop: releases the shards while their writes can still finish, then resigns the lease.
   */
  void leave() {
    recovery.close();
    CompletableFuture<Void> released = ownedShards.close();
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(RELEASE_SECONDS);
    while (!awaitBriefly(released, TICK_MILLIS) && System.nanoTime() - deadline < 0) {
      if (tick().isPresent()) {
        return;
      }
    }
    if (replicas != null && lease.isHeld()) {
      awaitBriefly(lease.resign(), context.peers().heartbeat().toMillis());
      awaitBriefly(stopInBackground(), context.peers().lease().toMillis());
    }
  }

  /** Stops without notifying the others, who see a crash. The logs stay on disk. */
  void end() throws IOException {
    lease.end();
    rpc.disconnect();
    CompletableFuture<Void> released = ownedShards.close();
    router.refreshRoutes();
    logs.close();
    Optional.ofNullable(replicas).ifPresent(Replicas::abandon);
    takeoverThread.interrupt();
    channel.close();
    awaitBriefly(stopInBackground(), TICK_MILLIS);
    if (!awaitBriefly(released, TimeUnit.SECONDS.toMillis(RELEASE_SECONDS))) {
      LOG.error("Shards are still being released after {} s", RELEASE_SECONDS);
    }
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

  private void joinAndTakeOver() {
    try {
      manager.start();
      while (!lease.isHeld()) {
        Thread.sleep(TICK_MILLIS);
      }
      joined = true;
      Replicas cache =
          new Replicas(manager, logs, transferFailure, context.peers().owners(), context.writer());
      cache.watchTopology();
      replicas = cache;
      while (!rpc.isDisconnected()) {
        takeOver(cache);
        Thread.sleep(TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      LOG.debug("This membership has ended");
    } catch (RuntimeException e) {
      LOG.debug("Infinispan did not start", e);
      failure = "it could not join: " + e.getMessage();
    }
  }

  private void takeOver(Replicas cache) throws InterruptedException {
    try {
      takeover.takeOverPending(cache);
      if (!loaded && takeover.knowsSecret() && router.hasSeenAllServed() && cache.isBalanced()) {
        context.folder().dropAside();
        loaded = true;
        LOG.info("Serving in a cluster of {}", rpc.members());
      }
    } catch (IOException | CompletionException e) {
      String why = String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
      if (!why.equals(waitReason) && !rpc.isDisconnected()) {
        LOG.warn("Some shards cannot be served yet: {}", why);
      }
      waitReason = why;
      Thread.sleep(context.peers().heartbeat().toMillis());
    }
  }

  /** Infinispan may wait long for nodes that it no longer reaches. */
  private CompletableFuture<Void> stopInBackground() {
    return CompletableFuture.runAsync(
        manager::stop,
        work -> {
          Thread thread = new Thread(work, "cluster-stop");
          thread.setDaemon(true);
          thread.start();
        });
  }

  private static boolean awaitBriefly(CompletableFuture<?> work, long millis) {
    return work.handle((result, failure) -> true)
        .completeOnTimeout(false, millis, TimeUnit.MILLISECONDS)
        .join();
  }
}
