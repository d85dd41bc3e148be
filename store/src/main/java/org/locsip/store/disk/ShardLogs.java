package org.locsip.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import org.locsip.notifier.model.Shards;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The logs of all shards in a folder, and the thread that keeps them small. */
public final class ShardLogs implements Closeable {
  /** Each log is rid of what was replaced or removed this often, however little it has grown. */
  public static final Duration SWEEP = Duration.ofMinutes(5);

  private static final Logger LOG = LoggerFactory.getLogger(ShardLogs.class);
  private static final Stamp EVERYTHING = new Stamp(Long.MAX_VALUE, 0, 0);

  private final Path folder;
  private final boolean replicated;
  private final List<ShardLog> logs;
  private final ScheduledExecutorService compactor =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "store-compactor"));
  private final AtomicBoolean failing = new AtomicBoolean();

  /** For each shard, the highest stamp at its last sweep, and at the one before. */
  private final Stamp[] swept = new Stamp[Shards.COUNT];

  private final Stamp[] settled = new Stamp[Shards.COUNT];

  /**
   * @param replicated whether writes may come out of order, so that a removal must be remembered
   */
  ShardLogs(Path folder, boolean replicated) {
    this.folder = folder;
    this.replicated = replicated;
    logs = IntStream.range(0, Shards.COUNT).mapToObj(shard -> new ShardLog(folder, shard)).toList();
    Arrays.fill(swept, Stamp.ZERO);
    Arrays.fill(settled, Stamp.ZERO);
  }

  /** Begins at any shard, so that a server that never runs for long still reaches them all. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void sweepEvery(Duration period) {
    AtomicInteger next = new AtomicInteger(ThreadLocalRandom.current().nextInt(Shards.COUNT));
    long step = period.toNanos() / Shards.COUNT;
    compactor.scheduleAtFixedRate(
        () -> sweep(Math.floorMod(next.getAndIncrement(), Shards.COUNT)),
        step,
        step,
        TimeUnit.NANOSECONDS);
  }

  public ShardLog of(int shard) {
    return logs.get(shard);
  }

  /** Reads one entry, on another thread. */
  public CompletionStage<Optional<Entry>> find(int shard, String name) {
    return CompletableFuture.supplyAsync(() -> Uncheck.get(() -> of(shard).read().find(name)));
  }

  /** The size of the logs that have been opened. */
  public long bytes() {
    return logs.stream().mapToLong(ShardLog::size).sum();
  }

  /** A removal works even on a full disk, so that no restart brings back what has ended. */
  public void append(Entry entry) throws IOException {
    int shard = entry.shard();
    try {
      if (of(shard).append(entry)) {
        compactor.execute(() -> compact(shard));
      }
    } catch (IOException e) {
      if (!failing.getAndSet(true)) {
        LOG.error("Cannot write to {}, so requests are refused: {}", folder, e.getMessage());
      }
      // A copy that is still being filled may yet receive the record.
      if (!entry.isRemoval() || (replicated && !of(shard).isComplete())) {
        throw e;
      }
      of(shard).removeInPlace(entry);
    }
  }

  private void sweep(int shard) {
    boolean complete = !replicated || of(shard).isComplete();
    settled[shard] = complete ? swept[shard] : Stamp.ZERO;
    Stamp highest = compact(shard);
    swept[shard] = complete ? highest : Stamp.ZERO;
    if (shard == 0) {
      // So a disk that stays full is logged once in each round.
      failing.set(false);
    }
  }

  private Stamp compact(int shard) {
    ShardLog log = of(shard);
    try {
      return log.compact(!replicated ? EVERYTHING : log.isComplete() ? settled[shard] : Stamp.ZERO);
    } catch (IOException | RuntimeException e) {
      if (!compactor.isShutdown() && !failing.getAndSet(true)) {
        LOG.error("Cannot compact the logs in {}: {}", folder, e.getMessage());
      }
      return Stamp.ZERO;
    }
  }

  @Override
  public void close() throws IOException {
    compactor.shutdownNow();
    for (ShardLog log : logs) {
      log.close();
    }
    try {
      compactor.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
