package org.locsip.store;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.DamageException;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.Stamp;
import org.locsip.store.disk.StoreFolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store of a single server. It serves every shard, and writes to the disk with no cache
 * between. Requests for a shard wait, in order, until that shard is restored. It does not start on
 * damaged data, and is no longer ready once it has found some.
 */
public final class SingleNode extends StoreNode {
  private static final Logger LOG = LoggerFactory.getLogger(SingleNode.class);

  private final StoreFolder folder;
  private final Path path;
  private final ShardStore shards;
  private final Duration sweep;

  /** The last stamp of each shard, from when it has been read. */
  private final AtomicReferenceArray<Stamp> stamps = new AtomicReferenceArray<>(Shards.COUNT);

  private final List<RestoreQueue> restoreQueues =
      IntStream.range(0, Shards.COUNT).mapToObj(n -> new RestoreQueue()).toList();
  private volatile @Nullable ShardHandler handler;
  private volatile int shardsRestored;
  private volatile boolean left;

  public SingleNode(Path path, Codec codec, MeterRegistry meters) throws IOException {
    this(path, codec, meters, ShardStore.SWEEP);
  }

  SingleNode(Path path, Codec codec, MeterRegistry meters, Duration sweep) throws IOException {
    super(codec, meters);
    this.path = path;
    this.sweep = sweep;
    folder = new StoreFolder(path);
    try {
      shards = folder.openSingle();
    } catch (IOException e) {
      folder.close();
      throw e;
    }

    Gauge.builder("locsip.store.disk.bytes", shards::bytes).register(meters);
    Gauge.builder("locsip.store.shards.served", () -> left ? 0 : shardsRestored).register(meters);
  }

  /** Returns once all is loaded. Each shard is read while the handler restores the previous one. */
  @Override
  public void start(ShardHandler served) throws IOException {
    handler = served;
    long began = System.nanoTime();
    long count = 0;
    List<Stored> records = read(0);
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      count += records.size();
      CompletionStage<Void> restoring = served.restore(shard, records);
      if (shard + 1 < Shards.COUNT) {
        records = read(shard + 1);
      }
      await(restoring);
      shardsRestored = shard + 1;
      restoreQueues.get(shard).open();
    }
    shards.sweepEvery(sweep);
    if (count > 0) {
      LOG.info(
          "Loaded the state in {} ms. Records: {}", (System.nanoTime() - began) / 1_000_000, count);
    }
  }

  private List<Stored> read(int shard) throws IOException {
    Contents contents = shards.read(shard);
    stamps.set(shard, contents.highest());
    List<Entry> unreadable = new ArrayList<>();
    List<Stored> records = codec.records(contents, unreadable::add);
    if (!unreadable.isEmpty()) {
      throw new DamageException(
              path.resolve("shards"), "a record of shard " + shard + " cannot be read")
          .withAdvice();
    }
    return records;
  }

  @Override
  public boolean isReady() {
    return serves(Shards.COUNT - 1) && !shards.isDamaged();
  }

  @Override
  public boolean serves(int shard) {
    return shard < shardsRestored && !left;
  }

  @Override
  protected CompletionStage<Void> write(Stored.Key key, byte[] value) {
    int shard = Shards.of(key.home());
    Stamp stamp =
        stamps.updateAndGet(
            shard, last -> Objects.requireNonNull(last, "the shard is not loaded").next());
    return shards.write(Entry.of(shard, Codec.name(key), stamp, value));
  }

  @Override
  protected CompletionStage<Optional<Entry>> find(int shard, String name) {
    return shards.find(shard, name);
  }

  @Override
  protected ShardStore disk() {
    return shards;
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    if (left) {
      return CompletableFuture.failedFuture(new IOException("the server is stopping"));
    }
    return restoreQueues.get(shard).submit(() -> Objects.requireNonNull(handler).receive(request));
  }

  @Override
  public CompletionStage<Void> tellAll(Message message) {
    ShardHandler served = handler;
    return served == null
        ? CompletableFuture.completedFuture(null)
        : served.receive(message).thenRun(() -> {});
  }

  @Override
  public void leave() {
    ShardHandler served = handler;
    if (!left && served != null) {
      left = true;
      CompletableFuture<?>[] released =
          IntStream.range(0, shardsRestored)
              .mapToObj(shard -> served.release(shard).toCompletableFuture())
              .toArray(CompletableFuture<?>[]::new);
      try {
        await(CompletableFuture.allOf(released).orTimeout(10, TimeUnit.SECONDS));
      } catch (IOException e) {
        LOG.warn("Stopping before all shards are released", e);
      }
    }
  }

  @Override
  public void close() throws IOException {
    left = true;
    try (folder) {
      shards.close();
    }
  }

  private static void await(CompletionStage<Void> work) throws IOException {
    try {
      work.toCompletableFuture().get();
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException(e);
    }
  }

  /** The requests that wait for a shard to be restored, in their order. */
  private static final class RestoreQueue {
    private static final int MAX = 10_000;

    private final Queue<CompletableFuture<Void>> waiting = new ArrayDeque<>();
    private volatile boolean open;

    CompletionStage<Message> submit(Supplier<CompletionStage<Message>> request) {
      if (!open) {
        synchronized (this) {
          if (waiting.size() >= MAX) {
            return CompletableFuture.failedFuture(new IOException("the state is still loading"));
          }
          if (!open) {
            CompletableFuture<Void> ready = new CompletableFuture<>();
            waiting.add(ready);
            return ready.thenCompose(now -> request.get());
          }
        }
      }
      return request.get();
    }

    void open() {
      for (CompletableFuture<Void> ready = next(); ready != null; ready = next()) {
        ready.complete(null);
      }
    }

    private synchronized @Nullable CompletableFuture<Void> next() {
      open = waiting.isEmpty();
      return waiting.poll();
    }
  }
}
