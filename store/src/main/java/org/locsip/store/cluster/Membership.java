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
import org.locsip.notifier.state.ShardHandler;
import org.locsip.store.cluster.Recovery.Undecided;
import org.locsip.store.disk.Gap;
import org.locsip.store.disk.ShardLogs;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One stay of this node in the cluster. It joins with empty logs, and ends for good when it loses
 * the majority. So a node comes back from a partition as it does from a crash, and two caches that
 * have lived apart are never merged.
 */
final class Membership {
  static final int TICK_MILLIS = 25;

  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);

  /** A node that has got nowhere in this time starts over, and looks its peers' names up anew. */
  private static final Duration JOIN_PATIENCE = Duration.ofSeconds(60);

  private static final int RELEASE_SECONDS = 15;

  final Lease lease;
  final OwnedShards tenures;
  final Messages messages;
  final Calls calls;
  final ShardLogs logs;
  final Gap gap;

  private final NodeContext home;
  private final Recovery recovery;
  private final Takeover takeover;
  private final JChannel channel;
  private final DefaultCacheManager manager;
  private final Thread taker = new Thread(this::joinAndTake, "cluster-taker");
  private final long began = System.nanoTime();
  private long nextRenewal = began;
  private volatile String lastComplaint = "";
  private volatile boolean joining;
  private volatile @Nullable Replicas replicas;
  private volatile @Nullable String failure;
  private volatile boolean loaded;

  Membership(NodeContext home, ShardHandler tenant) throws Exception {
    this.home = home;
    calls = new Calls(this::canGoOnIn);
    // At once: if this node confirmed the copy, the shard's former owner would erase its own.
    gap = new Gap(calls::cut);
    lease = new Lease(calls, home.grants(), home.peers(), System::nanoTime);
    tenures = new OwnedShards(calls, lease, tenant);
    messages = new Messages(calls, lease, tenures, tenant, home.codec());
    recovery = new Recovery(calls, home.folder(), home.peers().all().size());
    logs = home.folder().openClustered();
    takeover = new Takeover(home, calls, lease, tenures, recovery, logs);
    channel = Channels.create(home.peers(), calls);
    manager = Channels.managerOn(channel);
  }

  void begin() {
    logs.sweepEvery(ShardLogs.SWEEP);
    taker.setDaemon(true);
    taker.start();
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

  /** Why some shard could not be served, as last logged. */
  String complaint() {
    return lastComplaint;
  }

  /** Does what is due without waiting for anything, and says why this stay is over, if it is. */
  Optional<String> tick() {
    long now = System.nanoTime();
    if (now - nextRenewal >= 0) {
      // Sooner while there is no lease, so that a start is not held up.
      nextRenewal = now + home.peers().heartbeat().toNanos() / (lease.isHeld() ? 1 : 4);
      lease.renew();
    }
    tenures.releaseLapsed();
    messages.findServers();

    Replicas cache = replicas;
    if (gap.isOpen()) {
      return Optional.of("its disk did not take a shard that was being copied to it");
    } else if (calls.isCut()
        || (joining && lease.lapse().compareTo(home.peers().lease().dividedBy(2)) > 0)) {
      return Optional.of("it has lost the majority");
    } else if (home.secret().isOutdated()) {
      return Optional.of("it must be restarted to take the cluster's new secret");
    } else if (cache != null && cache.isDegraded()) {
      return Optional.of("too many nodes have gone at once");
    } else if (cache == null && now - began > JOIN_PATIENCE.toNanos()) {
      return Optional.of("it has found no majority");
    }
    return Optional.ofNullable(failure);
  }

  /** Lets go of the shards while the writes can still finish, and tells the others. */
  void leave() {
    recovery.close();
    CompletableFuture<Void> released = tenures.close();
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(RELEASE_SECONDS);
    while (!awaitBriefly(released, TICK_MILLIS) && System.nanoTime() - deadline < 0) {
      if (tick().isPresent()) {
        return;
      }
    }
    if (replicas != null && lease.isHeld()) {
      awaitBriefly(lease.resign(), home.peers().heartbeat().toMillis());
      awaitBriefly(stopInBackground(), home.peers().lease().toMillis());
    }
  }

  /** To the others this is a crash. The logs stay as they are. */
  void end() throws IOException {
    lease.end();
    calls.cut();
    CompletableFuture<Void> released = tenures.close();
    messages.findServers();
    logs.close();
    Optional.ofNullable(replicas).ifPresent(Replicas::abandon);
    taker.interrupt();
    channel.close();
    awaitBriefly(stopInBackground(), TICK_MILLIS);
    if (!awaitBriefly(released, TimeUnit.SECONDS.toMillis(RELEASE_SECONDS))) {
      LOG.error("Shards are still being released after {} s", RELEASE_SECONDS);
    }
  }

  /** A merge without a lease would bring a stale cache among nodes that have gone on. */
  private boolean canGoOnIn(View view) {
    return !joining
        || (view.size() >= Peers.majorityOf(home.peers().all().size())
            && (lease.isHeld() || !(view instanceof MergeView)));
  }

  private void joinAndTake() {
    try {
      manager.start();
      while (!lease.isHeld()) {
        Thread.sleep(TICK_MILLIS);
      }
      joining = true;
      Replicas cache = new Replicas(manager, logs, gap, home.peers().owners(), home.writer());
      cache.watchTopology();
      replicas = cache;
      while (!calls.isCut()) {
        take(cache);
        Thread.sleep(TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      LOG.debug("This stay in the cluster is over");
    } catch (RuntimeException e) {
      LOG.debug("Infinispan did not start", e);
      failure = "it could not join: " + e.getMessage();
    }
  }

  private void take(Replicas cache) throws InterruptedException {
    try {
      takeover.takeDue(cache);
      if (!loaded && takeover.knowsSecret() && messages.hasSeenAllServed() && cache.isBalanced()) {
        home.folder().dropAside();
        loaded = true;
        LOG.info("Serving in a cluster of {}", calls.members());
      }
    } catch (IOException | Undecided | CompletionException e) {
      String why = String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
      if (!why.equals(lastComplaint) && !calls.isCut()) {
        LOG.warn("Some shards cannot be served yet: {}", why);
      }
      lastComplaint = why;
      Thread.sleep(home.peers().heartbeat().toMillis());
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
