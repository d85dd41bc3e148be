package org.locsip.store;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.state.ShardHandler;
import org.locsip.notifier.state.Shards;
import org.locsip.notifier.state.Stored;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardLogs;
import org.locsip.store.disk.Stamp;
import org.locsip.store.disk.StoreFolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server on its own: it serves every shard, and with nothing to copy, it needs no cache. */
public final class SingleNode implements State {
  private static final Logger LOG = LoggerFactory.getLogger(SingleNode.class);

  private final StoreFolder folder;
  private final ShardLogs logs;
  private final Codec codec;
  private final Writes writes;
  private final Duration sweep;
  private final ExecutorService writer;

  /** The last stamp of each shard, from when it has been read. */
  private final AtomicReferenceArray<Stamp> stamps = new AtomicReferenceArray<>(Shards.COUNT);

  private final List<Held> held =
      IntStream.range(0, Shards.COUNT).mapToObj(n -> new Held()).toList();
  private volatile @Nullable ShardHandler tenant;
  private volatile int shardsRestored;
  private volatile boolean left;

  /** {@code crowded} tells whether requests queue, so that writes are better done in batches. */
  public SingleNode(Path path, Codec codec, MeterRegistry meters, BooleanSupplier crowded)
      throws IOException {
    this(path, codec, meters, crowded, ShardLogs.SWEEP);
  }

  SingleNode(Path path, Codec codec, MeterRegistry meters, BooleanSupplier crowded, Duration sweep)
      throws IOException {
    this.codec = codec;
    this.sweep = sweep;
    folder = new StoreFolder(path);
    try {
      logs = folder.openSingle();
    } catch (IOException e) {
      folder.close();
      throw e;
    }
    writer = new WritingThread(crowded);
    writes = new Writes(meters);
    Gauge.builder("locsip.store.disk.bytes", logs::bytes).register(meters);
    Gauge.builder("locsip.store.shards.served", () -> left ? 0 : shardsRestored).register(meters);
  }

  /** Returns once all is loaded. A shard is read while the tenant restores the one before. */
  @Override
  public void start(ShardHandler served) throws IOException {
    tenant = served;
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
      held.get(shard).open();
    }
    logs.sweepEvery(sweep);
    if (count > 0) {
      LOG.info(
          "Loaded the state in {} ms. Records: {}", (System.nanoTime() - began) / 1_000_000, count);
    }
  }

  private List<Stored> read(int shard) throws IOException {
    Contents contents = logs.of(shard).read();
    stamps.set(shard, contents.highest());
    return codec.records(contents);
  }

  @Override
  public boolean isReady() {
    return serves(Shards.COUNT - 1);
  }

  @Override
  public boolean serves(int shard) {
    return shard < shardsRestored && !left;
  }

  @Override
  public CompletionStage<Void> save(Stored record) {
    return write(record.key(), codec.writer().apply(record));
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    return write(key, new byte[0]);
  }

  private CompletionStage<Void> write(Stored.Key key, byte[] value) {
    return writes.admit(
        value,
        () -> {
          try {
            return CompletableFuture.runAsync(() -> put(key, value), writer);
          } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(new IOException("the store is closed", e));
          }
        });
  }

  private void put(Stored.Key key, byte[] value) {
    int shard = Shards.of(key.home());
    Stamp stamp = Objects.requireNonNull(stamps.get(shard), "the shard is not loaded").next();
    stamps.set(shard, stamp);
    try {
      logs.append(Entry.of(shard, Codec.name(key), stamp, value));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    if (left) {
      return CompletableFuture.failedFuture(new IOException("the server is stopping"));
    }
    return held.get(shard).pass(() -> Objects.requireNonNull(tenant).receive(request));
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    ShardHandler served = tenant;
    return served == null
        ? CompletableFuture.completedFuture(null)
        : served.receive(news).thenRun(() -> {});
  }

  @Override
  public void leave() {
    ShardHandler served = tenant;
    if (!left && served != null) {
      left = true;
      CompletableFuture<?>[] released =
          IntStream.range(0, shardsRestored)
              .mapToObj(shard -> served.release(shard).toCompletableFuture())
              .toArray(CompletableFuture<?>[]::new);
      try {
        await(CompletableFuture.allOf(released).orTimeout(10, TimeUnit.SECONDS));
      } catch (IOException e) {
        LOG.warn("Stopping with work still in hand", e);
      }
    }
  }

  @Override
  public void close() throws IOException {
    left = true;
    writer.shutdown();
    try (folder;
        logs) {
      writer.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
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
  private static final class Held {
    private static final int MAX = 10_000;

    private final Queue<CompletableFuture<Void>> turns = new ArrayDeque<>();
    private volatile boolean open;

    CompletionStage<Message> pass(Supplier<CompletionStage<Message>> request) {
      if (!open) {
        synchronized (this) {
          if (turns.size() >= MAX) {
            return CompletableFuture.failedFuture(new IOException("the state is still loading"));
          }
          if (!open) {
            CompletableFuture<Void> turn = new CompletableFuture<>();
            turns.add(turn);
            return turn.thenCompose(now -> request.get());
          }
        }
      }
      return request.get();
    }

    void open() {
      for (CompletableFuture<Void> turn = next(); turn != null; turn = next()) {
        turn.complete(null);
      }
    }

    private synchronized @Nullable CompletableFuture<Void> next() {
      open = turns.isEmpty();
      return turns.poll();
    }
  }
}
