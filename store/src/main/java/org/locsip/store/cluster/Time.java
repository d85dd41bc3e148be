package org.locsip.store.cluster;

import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Every clock that the protocol reads, and every way in which it waits. */
interface Time {
  /** Monotonic, as {@link System#nanoTime}. */
  long nanoTime();

  Instant now();

  CompletableFuture<?> after(long millis);

  /** Blocks as {@link CompletableFuture#join} does. */
  <T> T await(CompletableFuture<T> result);

  default void sleep(long millis) {
    await(after(millis));
  }

  record Real(Clock clock) implements Time {
    @Override
    public long nanoTime() {
      return System.nanoTime();
    }

    @Override
    public Instant now() {
      return clock.instant();
    }

    @Override
    public CompletableFuture<?> after(long millis) {
      return new CompletableFuture<>().completeOnTimeout(true, millis, TimeUnit.MILLISECONDS);
    }

    @Override
    public <T> T await(CompletableFuture<T> result) {
      return result.join();
    }
  }
}
