package org.locsip.enablers.charging;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.gson.JsonObject;
import io.micrometer.core.instrument.Counter;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Queues events from the threads that serve Targets, and writes their records on its own thread,
 * with one sync for all that wait. While writes fail, events wait in memory. When that queue is
 * full, new ones are lost and counted.
 */
final class RecordWriter implements AutoCloseable {
  static final int MAX_IN_MEMORY = 65_536;

  private static final Logger LOG = LoggerFactory.getLogger(RecordWriter.class);
  private static final int MAX_BATCH = 256;
  private static final long POLL_MILLIS = 100;

  private record Waiting(Supplier<JsonObject> record, CompletableFuture<Void> synced) {}

  private final Journal journal;
  private final BlockingQueue<Waiting> queue = new LinkedBlockingQueue<>(MAX_IN_MEMORY);
  private final Counter written;
  private final Counter lost;
  private final ThrottledLog cannotWrite;
  private final ThrottledLog losing;
  private final Worker worker = new Worker("locsip-charging-write");

  private final List<Waiting> batch = new ArrayList<>();
  private volatile int held;
  private long lossesReported;
  private boolean failing;

  RecordWriter(Journal journal, Clock clock, SpoolMetrics metrics) {
    this.journal = journal;
    written = metrics.records("written");
    lost = metrics.records("lost");
    cannotWrite = new ThrottledLog(clock, LOG::error);
    losing = new ThrottledLog(clock, LOG::error);
    metrics.gauge("unwritten", () -> queue.size() + held);
    worker.start(this::step);
  }

  /** Complete once the record is synced, or lost. */
  CompletableFuture<Void> write(Supplier<JsonObject> record) {
    CompletableFuture<Void> synced = new CompletableFuture<>();
    if (!queue.offer(new Waiting(record, synced))) {
      lost.increment();
      synced.complete(null);
    }
    return synced;
  }

  /** Writes what still waits in memory. */
  @Override
  public void close() throws IOException {
    worker.close();
    try (journal) {
      for (fillBatch(); !batch.isEmpty(); fillBatch()) {
        writeBatch();
      }
    } finally {
      int unwritten = batch.size() + queue.size();
      if (unwritten > 0) {
        LOG.error(
            "{} charging records are not written at the stop. The store keeps offline events, but no debit or refund",
            unwritten);
      }
      if (lost.count() > 0) {
        LOG.error("{} charging records have been LOST since the start", (long) lost.count());
      }
    }
  }

  private void step() throws InterruptedException {
    Waiting first = batch.isEmpty() ? queue.poll(POLL_MILLIS, MILLISECONDS) : null;
    if (first != null) {
      batch.add(first);
    }
    fillBatch();
    try {
      if (!batch.isEmpty()) {
        writeBatch();
      }
    } catch (IOException e) {
      failing = true;
      cannotWrite.log(
          "Charging records cannot be written (%s). %d wait in memory; beyond %d, new ones are lost"
              .formatted(e, batch.size() + queue.size(), MAX_IN_MEMORY));
      worker.pause(POLL_MILLIS);
    }
    long losses = (long) lost.count();
    if (losses > lossesReported
        && losing.log(losses + " charging records have been LOST since the start")) {
      lossesReported = losses;
    }
  }

  private void fillBatch() {
    queue.drainTo(batch, MAX_BATCH - batch.size());
    held = batch.size();
  }

  private void writeBatch() throws IOException {
    journal.append(batch.stream().map(it -> EventRecord.line(it.record.get())).toList());
    written.increment(batch.size());
    List<Waiting> done = List.copyOf(batch);
    batch.clear();
    held = 0;
    done.forEach(it -> it.synced.complete(null));
    if (failing && queue.isEmpty()) {
      failing = false;
      LOG.info("Charging records are written again, and none waits in memory");
    }
  }
}
