package org.locsip.store.cluster;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.state.ShardHandler;
import org.locsip.notifier.state.Shards;
import org.locsip.notifier.state.Stored;
import org.locsip.store.Codec;
import org.locsip.store.State;
import org.locsip.store.Writes;
import org.locsip.store.disk.StoreFolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server that is one node of several. It joins them, and joins again whenever it has to. */
public final class ClusterNode implements State {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);

  private final NodeContext home;
  private final Writes writes;
  private final Counter rejoins;
  private final RejoinBackoff readmission;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(work -> new Thread(work, "store-writer"));
  private final CountDownLatch leaving = new CountDownLatch(1);
  private volatile @Nullable Thread supervisor;
  private volatile @Nullable Membership current;

  public ClusterNode(
      Path path, Peers peers, SharedSecret secret, Codec codec, Clock clock, MeterRegistry meters)
      throws IOException {
    Channels.refuseSerializedObjects();
    LeaseGrants grants = new LeaseGrants(peers.lease(), System::nanoTime);
    home = new NodeContext(peers, new StoreFolder(path), secret, grants, codec, clock, writer);
    readmission = new RejoinBackoff(peers.lease(), home.folder()::freeBytes, System::nanoTime);
    writes = new Writes(meters);
    rejoins = meters.counter("locsip.cluster.rejoins");
    gauge(meters, "locsip.cluster.nodes", stay -> stay.calls.members().size());
    gauge(meters, "locsip.cluster.balanced", stay -> stay.isBalanced() ? 1 : 0);
    gauge(meters, "locsip.store.disk.bytes", stay -> (double) stay.logs.bytes());
    gauge(
        meters,
        "locsip.store.shards.served",
        stay -> (double) IntStream.range(0, Shards.COUNT).filter(stay.tenures::serves).count());
  }

  /** Returns at once: a node may be the first one up. */
  @Override
  public void start(ShardHandler tenant) {
    LOG.info("Waiting for a majority of the cluster's {} nodes", home.peers().all().size());
    Thread thread = new Thread(() -> supervise(tenant), "cluster");
    supervisor = thread;
    thread.start();
  }

  @Override
  public boolean isReady() {
    Membership stay = current;
    return stay != null && stay.isReady() && leaving.getCount() > 0;
  }

  @Override
  public boolean serves(int shard) {
    Membership stay = current;
    return stay != null && stay.tenures.serves(shard);
  }

  @Override
  public CompletionStage<Void> save(Stored record) {
    return write(record.key(), home.codec().writer().apply(record));
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    return write(key, new byte[0]);
  }

  private CompletionStage<Void> write(Stored.Key key, byte[] value) {
    Membership stay = current;
    ShardOwnership tenure = stay == null ? null : stay.tenures.of(Shards.of(key.home()));
    return writes.admit(
        value,
        () ->
            tenure == null
                ? CompletableFuture.failedFuture(ShardOwnership.notServed())
                : tenure.write(Codec.name(key), value));
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    Membership stay = current;
    return stay == null
        ? CompletableFuture.failedFuture(Route.unserved())
        : stay.messages.ask(shard, request);
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    Membership stay = current;
    return stay == null
        ? CompletableFuture.failedFuture(Route.unserved())
        : stay.messages.tellAll(news);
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
    home.folder().close();
  }

  /** What this node has last said that it waits for, if anything. */
  String complaint() {
    Membership stay = current;
    return stay == null ? "" : stay.complaint();
  }

  private void supervise(ShardHandler tenant) {
    try {
      do {
        try {
          stay(new Membership(home, tenant));
        } catch (InterruptedException e) {
          throw e;
        } catch (Exception e) {
          LOG.error("Cannot join the cluster: {}", e.toString(), e);
          leaving.await(home.peers().lease().toMillis(), TimeUnit.MILLISECONDS);
        }
      } while (!home.secret().isOutdated() && awaitNextStay());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void stay(Membership stay) throws IOException, InterruptedException {
    current = stay;
    try {
      stay.begin();
      while (!leaving.await(Membership.TICK_MILLIS, TimeUnit.MILLISECONDS)) {
        Optional<String> over = stay.tick();
        if (over.isPresent()) {
          LOG.warn("This node serves nothing until it has joined anew, as {}", over.get());
          rejoins.increment();
          judgeDisk(stay);
          return;
        }
      }
      stay.leave();
    } finally {
      stay.end();
    }
  }

  /** Before the logs are closed, after which any write opens a gap. */
  private void judgeDisk(Membership ending) {
    if (ending.hasLoaded()) {
      readmission.succeeded();
    }
    if (ending.gap.isOpen()) {
      readmission.failedAfter(ending.logs.bytes());
      LOG.warn("It joins again once its disk has {} bytes free", readmission.neededBytes());
    }
  }

  /** False if the node is to stop instead. */
  private boolean awaitNextStay() throws InterruptedException {
    while (!leaving.await(home.peers().heartbeat().toMillis(), TimeUnit.MILLISECONDS)) {
      if (readmission.isDue()) {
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
