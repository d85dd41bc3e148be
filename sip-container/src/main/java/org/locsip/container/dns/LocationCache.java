package org.locsip.container.dns;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.locsip.container.dns.ServerLocator.Located;
import org.locsip.container.dns.ServerLocator.Question;
import org.locsip.container.dns.ServerLocator.Server;

/**
 * Keeps each name's servers for their TTL. After that it asks again, once for all callers, and
 * gives them the stale servers if the answer is slow (RFC 8767 5).
 */
final class LocationCache {
  private static final Duration MIN_TTL = Duration.ofSeconds(5);
  private static final Duration MAX_TTL = Duration.ofHours(1);

  /** RFC 8767's failure recheck timer. It also limits how long a name counts as unknown. */
  private static final Duration RECHECK = Duration.ofSeconds(30);

  /** RFC 8767's client response timer. */
  private static final long MAX_WAIT_MILLIS = 1_800;

  private record Entry(Located located, long expiresAt) {}

  private final Map<Question, CompletableFuture<List<Server>>> pending = new ConcurrentHashMap<>();
  private final Cache<Question, Entry> entries;
  private final ServerLocator locator;
  private final Executor threads;
  private final LongSupplier nanoTime;

  LocationCache(ServerLocator locator, Executor threads, LongSupplier nanoTime) {
    this.locator = locator;
    this.threads = threads;
    this.nanoTime = nanoTime;
    entries =
        Caffeine.newBuilder()
            .ticker(nanoTime::getAsLong)
            .maximumSize(10_000)
            .expireAfterWrite(ServerLocator.MAX_STALE)
            .build();
  }

  CompletableFuture<List<Server>> get(Question question) {
    Entry last = entries.getIfPresent(question);
    long overdue = last == null ? 0 : nanoTime.getAsLong() - last.expiresAt();
    if (last != null && overdue < 0) {
      return CompletableFuture.completedFuture(last.located().servers());
    }
    CompletableFuture<List<Server>> result = new CompletableFuture<>();
    CompletableFuture<List<Server>> earlier = pending.putIfAbsent(question, result);
    if (earlier != null) {
      return earlier;
    }
    boolean hasStale = last != null && !last.located().isEmpty();
    try {
      threads.execute(() -> refresh(question, result));
    } catch (RejectedExecutionException busy) {
      pending.remove(question, result);
      if (!hasStale) {
        result.completeExceptionally(busy);
      }
    }
    if (last != null && hasStale) {
      // In an outage that is already known, waiting would only delay requests at every recheck.
      boolean knownOutage = last.located().degraded() && overdue < RECHECK.toNanos();
      var unused =
          result.completeOnTimeout(
              last.located().servers(), knownOutage ? 0 : MAX_WAIT_MILLIS, TimeUnit.MILLISECONDS);
    }
    return result;
  }

  private void refresh(Question question, CompletableFuture<List<Server>> result) {
    try {
      Located located = locator.locate(question);
      entries.put(question, new Entry(located, nanoTime.getAsLong() + lifetimeNanos(located)));
      pending.remove(question, result);
      result.complete(located.servers());
    } catch (RuntimeException fault) {
      pending.remove(question, result);
      result.completeExceptionally(fault);
    }
  }

  private static long lifetimeNanos(Located located) {
    Duration longest;
    if (located.isEmpty()) {
      longest = located.degraded() ? MIN_TTL : RECHECK;
    } else {
      longest = located.degraded() ? RECHECK : MAX_TTL;
    }
    return Math.max(MIN_TTL.toNanos(), Math.min(located.ttl().toNanos(), longest.toNanos()));
  }
}
