package org.locsip.enablers.charging;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.locsip.notifier.enabler.Chargeable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Queues events from the threads that serve Targets, and writes their records on its own thread.
 * While writes fail, events wait in memory. When that queue is full, new ones are lost and counted.
 */
final class RecordWriter implements Consumer<Chargeable>, AutoCloseable {
  static final int MAX_IN_MEMORY = 65_536;

  private static final Logger LOG = LoggerFactory.getLogger(RecordWriter.class);
  private static final int MAX_BATCH = 256;
  private static final long POLL_MILLIS = 100;
  private static final long SYNC_MILLIS = 1000;

  private final Journal journal;
  private final Clock clock;
  private final BlockingQueue<Chargeable> queue = new LinkedBlockingQueue<>(MAX_IN_MEMORY);
  private final Counter written;
  private final Counter lost;
  private final ThrottledLog cannotWrite;
  private final ThrottledLog losing;
  private final Worker worker = new Worker("locsip-charging-write");

  private final List<String> batch = new ArrayList<>();
  private volatile int held;
  private long lossesReported;
  private boolean failing;
  private boolean unsynced;
  private long synced;

  RecordWriter(Journal journal, Clock clock, MeterRegistry meters) {
    this.journal = journal;
    this.clock = clock;
    written = meters.counter("locsip.charging.records", "outcome", "written");
    lost = meters.counter("locsip.charging.records", "outcome", "lost");
    cannotWrite = new ThrottledLog(clock, LOG::error);
    losing = new ThrottledLog(clock, LOG::error);
    Gauge.builder("locsip.charging.unwritten", () -> queue.size() + held).register(meters);
    worker.start(this::step);
  }

  @Override
  public void accept(Chargeable event) {
    if (!queue.offer(event)) {
      lost.increment();
    }
  }

  /** Writes what still waits in memory. */
  @Override
  public void close() throws IOException {
    worker.close();
    try (journal) {
      for (fillBatch(); !batch.isEmpty(); fillBatch()) {
        write();
      }
    } finally {
      lost.increment((double) batch.size() + queue.size());
      if (lost.count() > 0) {
        LOG.error("{} charging records have been LOST since the start", (long) lost.count());
      }
    }
  }

  private void step() throws InterruptedException {
    Chargeable first = batch.isEmpty() ? queue.poll(POLL_MILLIS, MILLISECONDS) : null;
    if (first != null) {
      add(first);
    }
    fillBatch();
    try {
      if (!batch.isEmpty()) {
        write();
      }
      if (unsynced && Math.abs(clock.millis() - synced) >= SYNC_MILLIS) {
        synced = clock.millis();
        journal.sync();
        unsynced = false;
      }
    } catch (IOException e) {
      failing = true;
      cannotWrite.log(
          "Charging records cannot be written (%s). %d wait in memory, where a stop would lose them; beyond %d, new ones are lost"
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
    List<Chargeable> events = new ArrayList<>();
    queue.drainTo(events, MAX_BATCH - batch.size());
    events.forEach(this::add);
  }

  private void add(Chargeable event) {
    batch.add(EventRecord.line(EventRecord.of(event, UUID.randomUUID().toString()).toJson()));
    held = batch.size();
  }

  private void write() throws IOException {
    journal.append(batch);
    written.increment(batch.size());
    batch.clear();
    held = 0;
    unsynced = true;
    if (failing && queue.isEmpty()) {
      failing = false;
      LOG.info("Charging records are written again, and none waits in memory");
    }
  }
}
