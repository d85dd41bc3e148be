package org.locsip.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The shards in use on this node. A write completes once it is synced. A removal is an entry too,
 * until a sweep forgets it.
 *
 * <p>While the disk fails or is full, only removals succeed, and the database is reopened now and
 * then. Once damage has been found, it is not.
 */
public final class ShardStore implements Closeable {
  /** Leaves a minute for the sweep itself, so that an ended fix is gone within 5 minutes. */
  public static final Duration SWEEP = Duration.ofMinutes(4);

  /** The name of the entry which says that no state transfer is still filling a shard. */
  static final String COMPLETE = "complete";

  private static final Logger LOG = LoggerFactory.getLogger(ShardStore.class);
  private static final Stamp EVERYTHING = new Stamp(Long.MAX_VALUE, 0, 0);
  private static final long REOPEN_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int PURGE_RETRY_MILLIS = 500;

  private final Path folder;
  private final Database database;
  private final boolean replicated;
  private final GroupCommit commits;
  private final ExecutorService reader =
      Executors.newSingleThreadExecutor(work -> new Thread(work, "store-reader"));
  private final ScheduledExecutorService sweeper =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "store-sweeper"));
  private final Set<Integer> complete = ConcurrentHashMap.newKeySet();
  private final Set<Integer> withRemovals = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<Void> damaged = new CompletableFuture<>();
  private final AtomicBoolean failing = new AtomicBoolean();

  /** How many of the next half periods end with a sweep. */
  private final AtomicInteger extraSweeps = new AtomicInteger();

  /** For each shard, the highest stamp at its last sweep. No earlier write is still on its way. */
  private final Map<Integer, Stamp> swept = new ConcurrentHashMap<>();

  private long halfPeriods;
  private long nextReopen = System.nanoTime();

  /**
   * @param replicated whether writes may come out of order, so that their stamps must decide
   */
  ShardStore(Path folder, boolean replicated) throws IOException {
    this.folder = folder;
    this.replicated = replicated;
    database = Database.create(folder);
    // A cluster's write waits for two commits in turn: the second owner's, and the first one's.
    commits = new GroupCommit(Duration.ofMillis(replicated ? 2 : 4), this::commit);
    try {
      reopenIfDue();
    } catch (IOException e) {
      report(e);
    }
  }

  static Entry completeMarker(int shard) {
    return Entry.of(shard, COMPLETE, Stamp.ZERO, new byte[1]);
  }

  /** The first sweep comes early, so that a server that never runs for long has some too. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void sweepEvery(Duration period) {
    sweeper.scheduleAtFixedRate(
        this::halfPeriodEnded, period.toNanos() / 8, period.toNanos() / 2, TimeUnit.NANOSECONDS);
  }

  void halfPeriodEnded() {
    boolean isExtra = extraSweeps.getAndUpdate(left -> Math.max(0, left - 1)) > 0;
    if (halfPeriods++ % 2 == 0 || isExtra) {
      sweep();
    }
  }

  /**
   * Rids the files of the removals so far, which hold their records' names. A single server does so
   * at once. A cluster needs two sweeps with time between them, and they come within one period.
   */
  public CompletableFuture<Void> sweepSoon() {
    extraSweeps.set(2);
    return replicated
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.runAsync(this::sweep, sweeper);
  }

  public CompletableFuture<Void> write(Entry entry) {
    return commits.submit(entry);
  }

  /** Stores them in one commit, on this thread. */
  public synchronized void writeAll(List<Entry> entries) throws IOException {
    store(newest(entries), List.of());
  }

  /** Reads a whole shard, with every write that was begun before. */
  public Contents read(int shard) throws IOException {
    commits.awaitSubmitted();
    try {
      Contents contents = Contents.of(database.scan(shard));
      if (contents.all().stream().anyMatch(Entry::isRemoval)) {
        withRemovals.add(shard);
      }
      return contents;
    } catch (IOException e) {
      throw report(e);
    }
  }

  /** Reads one entry, on another thread. */
  public CompletableFuture<Optional<Entry>> find(int shard, String name) {
    try {
      return CompletableFuture.supplyAsync(() -> get(shard, name), reader);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(Database.closed());
    }
  }

  public boolean isComplete(int shard) {
    return complete.contains(shard);
  }

  public synchronized void markComplete(Set<Integer> shards) throws IOException {
    store(
        shards.stream()
            .filter(shard -> !isComplete(shard))
            .map(ShardStore::completeMarker)
            .toList(),
        List.of());
    complete.addAll(shards);
  }

  public long bytes() {
    return database.bytes();
  }

  public boolean isDamaged() {
    return damaged.isDone();
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  void onDamage(Runnable action) {
    damaged.thenRunAsync(action);
  }

  void erase(int shard) throws IOException {
    commits.awaitSubmitted();
    synchronized (this) {
      complete.remove(shard);
      swept.remove(shard);
      List<Entry> all = database.scan(shard);
      List<Entry> entries =
          all.stream().filter(entry -> !entry.name().equals(Contents.TRACE)).toList();
      try {
        store(Contents.of(all).trace(), entries);
      } catch (IOException e) {
        database.removeInReserve(entries);
      }
    }
  }

  /** Forgets the removals that are settled, and rids the files of whatever has ended. */
  void sweep() {
    try {
      synchronized (this) {
        reopenIfDue();
        if (!database.isWritable() || isDamaged()) {
          // So a disk that stays full is logged at each sweep.
          failing.set(false);
          return;
        }
      }
      for (int shard : List.copyOf(withRemovals)) {
        forgetRemovals(shard);
      }
      while (!database.purge()) {
        Thread.sleep(PURGE_RETRY_MILLIS);
      }
      synchronized (this) {
        database.growReserve();
      }
    } catch (IOException e) {
      report(e);
    } catch (RuntimeException e) {
      LOG.error("Cannot rid {} of ended fixes", folder, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() throws IOException {
    sweeper.shutdownNow();
    reader.shutdown();
    try (database) {
      commits.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Optional<Entry> get(int shard, String name) {
    try {
      return database.get(RecordKey.of(shard, name)).filter(entry -> !entry.isRemoval());
    } catch (IOException e) {
      throw new UncheckedIOException(report(e));
    }
  }

  private void commit(List<GroupCommit.Write> writes) {
    try {
      writeAll(writes.stream().map(GroupCommit.Write::entry).toList());
      writes.forEach(write -> write.result().complete(null));
    } catch (IOException refusal) {
      // A copy that is still being filled may yet receive what is to be removed.
      List<GroupCommit.Write> removals =
          writes.stream()
              .filter(
                  write ->
                      write.entry().isRemoval()
                          && (!replicated || isComplete(write.entry().shard())))
              .toList();
      try {
        removeInReserve(removals.stream().map(GroupCommit.Write::entry).toList());
        removals.forEach(write -> write.result().complete(null));
      } catch (IOException e) {
        report(e);
      }
      writes.forEach(write -> write.result().completeExceptionally(refusal));
    }
  }

  private synchronized void removeInReserve(List<Entry> removals) throws IOException {
    if (!removals.isEmpty()) {
      database.removeInReserve(newest(removals));
    }
  }

  /** Those of these entries that replace what is stored. */
  private List<Entry> newest(List<Entry> entries) throws IOException {
    entries.stream().filter(Entry::isRemoval).forEach(entry -> withRemovals.add(entry.shard()));
    if (!replicated) {
      return entries;
    }
    Map<RecordKey, Entry> newest = new HashMap<>();
    entries.forEach(entry -> newest.merge(RecordKey.of(entry), entry, Entry::orNewer));
    List<Entry> replacing = new ArrayList<>();
    try {
      for (Map.Entry<RecordKey, Entry> next : newest.entrySet()) {
        if (database
            .get(next.getKey())
            .filter(known -> known.outranks(next.getValue()))
            .isEmpty()) {
          replacing.add(next.getValue());
        }
      }
    } catch (IOException e) {
      throw report(e);
    }
    return replacing;
  }

  private void store(List<Entry> stored, List<Entry> deleted) throws IOException {
    if (isDamaged()) {
      throw new IOException("the store is damaged");
    }
    try {
      reopenIfDue();
      database.commit(stored, deleted);
    } catch (IOException e) {
      throw report(e);
    }
    if (failing.getAndSet(false)) {
      LOG.info("{} takes writes again", folder);
    }
  }

  private void reopenIfDue() throws IOException {
    if (!database.isWritable() && !isDamaged() && System.nanoTime() - nextReopen >= 0) {
      try {
        database.openForWriting();
      } finally {
        nextReopen = System.nanoTime() + REOPEN_NANOS;
      }
    }
  }

  private synchronized void forgetRemovals(int shard) throws IOException {
    Contents contents = Contents.of(database.scan(shard));
    Stamp settled = replicated ? swept.getOrDefault(shard, Stamp.ZERO) : EVERYTHING;
    List<Entry> removals = contents.all().stream().filter(Entry::isRemoval).toList();
    List<Entry> forgotten =
        removals.stream().filter(entry -> !entry.stamp().isAfter(settled)).toList();
    if (!forgotten.isEmpty()) {
      // The recovery marker keeps the highest stamp, by which copies are compared.
      store(
          contents.hasRecoveryMarker()
              ? List.of(Entry.recoveryMarker(shard, contents.highest()))
              : List.of(),
          forgotten);
    }
    if (forgotten.size() == removals.size()) {
      withRemovals.remove(shard);
    }
    if (isComplete(shard)) {
      swept.put(shard, contents.highest());
    }
  }

  private IOException report(IOException failure) {
    if (failure instanceof DamageException) {
      if (damaged.complete(null)) {
        LOG.error("{}. Nothing more is stored in it", failure.getMessage());
      }
    } else if (!sweeper.isShutdown() && !failing.getAndSet(true)) {
      LOG.error("Cannot write to {}, so requests are refused: {}", folder, failure.getMessage());
    }
    return failure;
  }
}
