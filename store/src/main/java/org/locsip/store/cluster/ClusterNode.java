package org.locsip.store.cluster;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.Codec;
import org.locsip.store.StoreNode;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.StoreFolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store of a server that is one node of a cluster. A supervisor thread runs one {@link
 * Membership} after another: when one ends, as after losing the majority, the node rejoins with
 * empty logs.
 *
 * <p>A write completes once both owners of its shard have it in their files. No two nodes serve a
 * shard at the same time. Without a majority, writes and requests fail.
 */
public final class ClusterNode extends StoreNode {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);

  private final NodeContext context;
  private final StoreFolder folder;

  private final Counter rejoins;
  private final RejoinBackoff rejoinBackoff;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(work -> new Thread(work, "store-writer"));
  private final CountDownLatch leaving = new CountDownLatch(1);
  private volatile @Nullable Thread supervisor;
  private volatile @Nullable Membership current;

  public ClusterNode(
      Path path, Peers peers, SharedSecret secret, Codec codec, Clock clock, MeterRegistry meters)
      throws IOException {
    super(codec, meters);
    Channels.refuseSerializedObjects();
    Duration uptime = Duration.ofMillis(ManagementFactory.getRuntimeMXBean().getUptime());
    LeaseGrants grants = new LeaseGrants(peers.lease(), uptime, System::nanoTime);
    folder = new StoreFolder(path);
    context =
        new NodeContext(peers, secret, grants, codec, new Time.Real(clock), writer, Shards.COUNT);
    rejoinBackoff = new RejoinBackoff(peers.lease(), folder::freeBytes, System::nanoTime);

    rejoins = meters.counter("locsip.cluster.rejoins");
    gauge(meters, "locsip.cluster.nodes", membership -> membership.member.rpc.members().size());
    gauge(meters, "locsip.cluster.balanced", membership -> membership.member.isBalanced() ? 1 : 0);
    gauge(meters, "locsip.store.disk.bytes", membership -> (double) membership.logs.bytes());
    gauge(
        meters,
        "locsip.store.shards.served",
        membership -> membership.member.ownedShards.countServed());
  }

  /** Returns without waiting for a majority, since this node may be the first to start. */
  @Override
  public void start(ShardHandler handler) {
    LOG.info("Waiting for a majority of the cluster's {} nodes", context.peers().all().size());
    Thread thread = new Thread(() -> supervise(handler), "cluster");
    supervisor = thread;
    thread.start();
  }

  @Override
  public boolean isReady() {
    Membership membership = current;
    return membership != null && membership.member.isReady() && leaving.getCount() > 0;
  }

  @Override
  public boolean serves(int shard) {
    Membership membership = current;
    return membership != null && membership.member.ownedShards.serves(shard);
  }

  @Override
  protected CompletionStage<Void> write(Stored.Key key, byte[] value) {
    Membership membership = current;
    ShardOwnership ownership =
        membership == null ? null : membership.member.ownedShards.of(Shards.of(key.home()));
    return ownership == null
        ? CompletableFuture.failedFuture(ShardOwnership.notServed())
        : ownership.write(Codec.name(key), value);
  }

  @Override
  protected CompletionStage<Optional<Entry>> find(int shard, String name) {
    Membership membership = current;
    ShardOwnership ownership = membership == null ? null : membership.member.ownedShards.of(shard);
    if (membership == null || ownership == null) {
      return CompletableFuture.failedFuture(ShardOwnership.notServed());
    }
    // Checked afterwards: the copy of a shard that has moved on may be stale, or erased.
    return membership
        .logs
        .find(shard, name)
        .thenCompose(
            found ->
                ownership.hasLease() && !ownership.isReleased()
                    ? CompletableFuture.completedFuture(found)
                    : CompletableFuture.failedFuture(ShardOwnership.notServed()));
  }

  @Override
  protected ShardStore disk() throws IOException {
    Membership membership = current;
    if (membership == null) {
      throw new IOException("this node has not joined its cluster");
    }
    return membership.logs;
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    Membership membership = current;
    return membership == null
        ? CompletableFuture.failedFuture(ShardRoute.unserved())
        : membership.member.router.ask(shard, request);
  }

  @Override
  public CompletionStage<Void> tellAll(Message message) {
    Membership membership = current;
    return membership == null
        ? CompletableFuture.failedFuture(ShardRoute.unserved())
        : membership.member.router.tellAll(message);
  }

  @Override
  public void leave() {
    leaving.countDown();
    Thread thread = supervisor;
    try {
      if (thread != null) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() throws IOException {
    leave();
    writer.shutdown();
    folder.close();
  }

  private void supervise(ShardHandler handler) {
    try {
      do {
        try {
          run(new Membership(context, folder, handler));
        } catch (InterruptedException e) {
          throw e;
        } catch (Exception e) {
          LOG.error("Cannot join the cluster: {}", e.toString(), e);
          leaving.await(context.peers().lease().toMillis(), TimeUnit.MILLISECONDS);
        }
      } while (!context.secret().isOutdated() && awaitRejoin());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run(Membership membership) throws IOException, InterruptedException {
    current = membership;
    try {
      membership.begin();
      while (!leaving.await(Member.TICK_MILLIS, TimeUnit.MILLISECONDS)) {
        Optional<String> endReason = membership.tick();
        if (endReason.isPresent()) {
          LOG.warn("This node serves nothing until it has rejoined, as {}", endReason.get());
          rejoins.increment();
          updateRejoinBackoff(membership);
          return;
        }
      }
      membership.leave();
    } finally {
      membership.end();
    }
  }

  /** Must run before the logs are closed: after that, any late write looks like a disk failure. */
  private void updateRejoinBackoff(Membership ending) {
    if (ending.member.hasLoaded()) {
      rejoinBackoff.succeeded();
    }
    if (ending.transferFailure.hasOccurred()) {
      rejoinBackoff.failedAfter(ending.logs.bytes());
      LOG.warn("It joins again once its disk has {} bytes free", rejoinBackoff.neededBytes());
    }
  }

  /** Waits out the back-off. Returns false if the node is stopping. */
  private boolean awaitRejoin() throws InterruptedException {
    while (!leaving.await(context.peers().heartbeat().toMillis(), TimeUnit.MILLISECONDS)) {
      if (rejoinBackoff.isDue()) {
        return true;
      }
    }
    return false;
  }

  private void gauge(MeterRegistry meters, String name, ToDoubleFunction<Membership> value) {
    Gauge.builder(name, () -> Optional.ofNullable(current).map(value::applyAsDouble).orElse(0.0))
        .register(meters);
  }
}
