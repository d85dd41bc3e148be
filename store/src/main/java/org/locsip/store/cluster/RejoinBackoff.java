package org.locsip.store.cluster;

import java.time.Duration;
import java.util.function.LongSupplier;
import org.locsip.loadcontrol.Backoff;

/**
 * When a node whose disk failed it may join again. Each attempt holds up the others' writes, and
 * leaves one more set of logs aside, so none is made that is sure to fail.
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

  /** The pause doubles, for a disk that has room and fails all the same. */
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

  /** Once that is so, it stays so until the next failure. */
  boolean isDue() {
    boolean due = nanoTime.getAsLong() - notBefore >= 0 && freeBytes.getAsLong() >= neededBytes;
    if (due) {
      neededBytes = 0;
    }
    return due;
  }
}
