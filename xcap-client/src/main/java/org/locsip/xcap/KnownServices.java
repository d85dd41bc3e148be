package org.locsip.xcap;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.locsip.loadcontrol.Backoff;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells without a request that a URI is no service of the built-in XDMS. It is a Bloom filter of 2
 * MiB, which with a million services is wrong for one URI in two hundred, and has no false
 * negatives. While it cannot be sure that it has seen every service, every answer is "maybe".
 */
final class KnownServices {
  private static final Logger LOG = LoggerFactory.getLogger(KnownServices.class);

  private static final int ADDRESS_BITS = 24;
  private static final int PROBES = 3;

  /** More, as during an import, would hold up the fetches of lists that are being watched. */
  private static final int MAX_FETCHES = 128;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(10));

  private final AtomicLongArray bits = new AtomicLongArray((1 << ADDRESS_BITS) / Long.SIZE);
  private final Supplier<CompletableFuture<Set<String>>> allKeys;
  private final LongSupplier nanoTime;

  /** Whether the bits hold every service, but for the changes that are still being fetched. */
  private boolean complete;

  private int changesInFlight;
  private long changesMissed;
  private boolean loading;
  private int failedLoads;
  private long nextLoad;

  /** The keys are first asked for when they are needed, since the XDMS may start after us. */
  KnownServices(Supplier<CompletableFuture<Set<String>>> allKeys, LongSupplier nanoTime) {
    this.allKeys = allKeys;
    this.nanoTime = nanoTime;
    nextLoad = nanoTime.getAsLong();
  }

  boolean mayHold(String key) {
    if (!isCurrent()) {
      return true;
    }
    for (int probe = 0; probe < PROBES; probe++) {
      int bit = bit(key, probe);
      if ((bits.get(bit / Long.SIZE) & (1L << bit)) == 0) {
        return false;
      }
    }
    return true;
  }

  /** Takes the keys of a changed document. Those that it no longer has only cost a request. */
  void changed(Supplier<CompletableFuture<Set<String>>> keys) {
    synchronized (this) {
      if (changesInFlight >= MAX_FETCHES) {
        missed();
        return;
      }
      changesInFlight++;
    }
    Futures.whenDone(
        keys.get().thenAccept(this::add), (done, failure) -> changeEnded(failure == null));
  }

  private synchronized void changeEnded(boolean fetched) {
    changesInFlight--;
    if (!fetched) {
      missed();
    }
  }

  /** A change may have gone unseen, so every answer is "maybe" until the index is read again. */
  synchronized void missed() {
    changesMissed++;
    complete = false;
  }

  private synchronized boolean isCurrent() {
    if (!complete && !loading && nanoTime.getAsLong() - nextLoad >= 0) {
      loading = true;
      long missedBefore = changesMissed;
      Futures.whenDone(
          allKeys.get().thenAccept(this::add),
          (done, failure) -> {
            if (failure == null) {
              loaded(missedBefore);
            } else {
              notLoaded(failure);
            }
          });
    }
    return complete && changesInFlight == 0;
  }

  private synchronized void loaded(long missedBefore) {
    loading = false;
    complete = changesMissed == missedBefore;
    failedLoads = 0;
  }

  private synchronized void notLoaded(Throwable failure) {
    loading = false;
    nextLoad = nanoTime.getAsLong() + BACKOFF.delay(failedLoads++).toNanos();
    LOG.warn(
        "Each SUBSCRIBE asks the XDMS whether it is for a list, since the index of services"
            + " cannot be read: {}",
        (failure.getCause() == null ? failure : failure.getCause()).getMessage());
  }

  private void add(Set<String> keys) {
    for (String key : keys) {
      for (int probe = 0; probe < PROBES; probe++) {
        int bit = bit(key, probe);
        bits.accumulateAndGet(bit / Long.SIZE, 1L << bit, (word, mask) -> word | mask);
      }
    }
  }

  private static int bit(String key, int probe) {
    long mixed = ((long) key.hashCode() * PROBES + probe) * GOLDEN_RATIO;
    return (int) (((mixed ^ (mixed >>> 32)) * GOLDEN_RATIO) >>> (Long.SIZE - ADDRESS_BITS));
  }
}
