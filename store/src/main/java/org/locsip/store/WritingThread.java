package org.locsip.store;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.OverloadThresholds;

/**
 * Runs a single server's writes in order. Waking it for each write gives the lowest latency, but
 * takes the core from the caller. So while the server is busy, it sleeps briefly to let a batch
 * gather.
 */
final class WritingThread extends ThreadPoolExecutor {

  private final BooleanSupplier shouldBatch;

  WritingThread(BooleanSupplier shouldBatch) {
    super(
        1,
        1,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        work -> new Thread(work, "store-writer"));
    this.shouldBatch = shouldBatch;
  }

  @Override
  protected void afterExecute(Runnable write, @Nullable Throwable failure) {
    if (getQueue().isEmpty() && shouldBatch.getAsBoolean()) {
      LockSupport.parkNanos(OverloadThresholds.WRITE_PAUSE_NANOS);
    }
  }
}
