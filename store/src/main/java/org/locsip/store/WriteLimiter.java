package org.locsip.store;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Counts writes, and bounds those that wait for a slow disk or a slow node. */
public final class WriteLimiter {
  private static final long MAX_PENDING_BYTES = 128L << 20;
  private static final int OVERHEAD_BYTES = 400;

  private final AtomicLong pendingBytes = new AtomicLong();
  private final Counter stored;
  private final Counter failed;

  public WriteLimiter(MeterRegistry meters) {
    stored = meters.counter("locsip.store.writes", "outcome", "stored");
    failed = meters.counter("locsip.store.writes", "outcome", "failed");
    Gauge.builder("locsip.store.pending.bytes", pendingBytes::get).register(meters);
  }

  public CompletionStage<Void> admit(byte[] value, Supplier<CompletionStage<Void>> write) {
    long weight = value.length + (long) OVERHEAD_BYTES;
    CompletionStage<Void> result =
        pendingBytes.addAndGet(weight) > MAX_PENDING_BYTES
            ? CompletableFuture.failedFuture(new IOException("too many writes are waiting"))
            : write.get();
    return result.whenComplete(
        (done, failure) -> {
          pendingBytes.addAndGet(-weight);
          (failure == null ? stored : failed).increment();
        });
  }
}
