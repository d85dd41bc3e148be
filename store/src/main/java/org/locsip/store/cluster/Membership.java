package org.locsip.store.cluster;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.infinispan.manager.DefaultCacheManager;
import org.jgroups.JChannel;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.StoreFolder;
import org.locsip.store.disk.TransferFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One period of this node in the cluster, from joining to leaving, with its own channel, cache and
 * lease. It starts with empty logs, and ends for good when it loses the majority. So a node returns
 * from a partition as it does from a crash, and diverged caches are never merged.
 *
 * <p>It gives a {@link Member} its disk, channel and cache, and the thread on which it blocks.
 */
final class Membership {
  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
  private static final int RELEASE_SECONDS = 15;

  final Member member;
  final ShardStore logs;
  final TransferFailure transferFailure;

  private final Peers peers;
  private final JChannel channel;
  private final DefaultCacheManager manager;
  private final Thread takeoverThread = new Thread(this::joinAndTakeOver, "cluster-takeover");
  private volatile @Nullable String failure;

  Membership(NodeContext context, StoreFolder folder, ShardHandler handler) throws Exception {
    peers = context.peers();
    logs = folder.openClustered();
    member = new Member(context, new FolderDisk(folder, logs), handler);
    // Disconnect at once: if this node confirmed the transfer, the previous owner would erase its
    // copy.
    transferFailure = new TransferFailure(member.rpc::disconnect);
    channel = Channels.create(peers, member.rpc);
    manager = Channels.managerOn(channel);
  }

  void begin() {
    logs.sweepEvery(ShardStore.SWEEP);
    takeoverThread.setDaemon(true);
    takeoverThread.start();
  }

  /** Returns the reason if the membership must end. */
  Optional<String> tick() {
    Optional<String> endReason = member.tick();
    return transferFailure.hasOccurred()
        ? Optional.of(
            logs.isDamaged()
                ? "its store is damaged"
                : "its disk did not take a shard that was being copied to it")
        : endReason.or(() -> Optional.ofNullable(failure));
  }

  /** A clean stop: releases the shards, and then resigns the lease. */
  void leave() {
    CompletableFuture<Void> released = member.releaseAll();
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(RELEASE_SECONDS);
    while (!awaitBriefly(released, Member.TICK_MILLIS) && System.nanoTime() - deadline < 0) {
      if (tick().isPresent()) {
        return;
      }
    }
    if (member.lease.isHeld()) {
      awaitBriefly(member.lease.resign(), peers.heartbeat().toMillis());
      awaitBriefly(stopInBackground(), peers.lease().toMillis());
    }
  }

  /** Stops without notifying the others, who see a crash. The logs stay on disk. */
  void end() throws IOException {
    CompletableFuture<Void> released = member.end();
    logs.close();
    takeoverThread.interrupt();
    channel.close();
    awaitBriefly(stopInBackground(), Member.TICK_MILLIS);
    if (!awaitBriefly(released, TimeUnit.SECONDS.toMillis(RELEASE_SECONDS))) {
      LOG.error("Shards are still being released after {} s", RELEASE_SECONDS);
    }
  }

  private void joinAndTakeOver() {
    try {
      manager.start();
      member.run(this::joinCache);
    } catch (RuntimeException e) {
      LOG.debug("Infinispan did not start", e);
      failure = "it could not join: " + e.getMessage();
    }
  }

  private ShardCache joinCache() {
    Replicas cache = new Replicas(manager, logs, transferFailure, peers.owners());
    cache.watchTopology();
    return cache;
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
