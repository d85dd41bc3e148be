package org.locsip.store.cluster;

import java.time.Duration;
import java.util.function.LongSupplier;
import org.locsip.loadcontrol.Backoff;

/**
 * Decides when a node may rejoin after a disk failure. Each attempt delays the others' writes and
 * sets one more set of logs aside, so the node waits until its disk has room.
 */
final class RejoinBackoff {
  static final long SPARE_BYTES = 1 << 20;

  private final Backoff backoff;
  private final LongSupplier freeBytes;
  private final LongSupplier nanoTime;
  private int failures;
  private long neededBytes;
  private long notBefore;

  RejoinBackoff(Duration firstPause, LongSupplier freeBytes, LongSupplier nanoTime) {
    backoff = new Backoff(firstPause, firstPause.multipliedBy(64));
    this.freeBytes = freeBytes;
    this.nanoTime = nanoTime;
    notBefore = nanoTime.getAsLong();
  }

  /** The pause doubles each time, in case the disk has room and still fails. */
  void failedAfter(long writtenBytes) {
    neededBytes = writtenBytes + SPARE_BYTES;
    notBefore = nanoTime.getAsLong() + backoff.delay(failures++).toNanos();
  }

  void succeeded() {
    failures = 0;
  }

  long neededBytes() {
    return neededBytes;
  }

  /** Once true, it stays true until the next failure. */
  boolean isDue() {
    boolean due = nanoTime.getAsLong() - notBefore >= 0 && freeBytes.getAsLong() >= neededBytes;
    if (due) {
      neededBytes = 0;
    }
    return due;
  }
}
