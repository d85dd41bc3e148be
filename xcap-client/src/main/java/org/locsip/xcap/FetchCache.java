package org.locsip.xcap;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** What has been fetched, by key. Concurrent callers share one fetch. Thread-safe. */
final class FetchCache<K, V> {
  private final SharedFetches<K, V> loading = new SharedFetches<>();
  private final Cache<K, V> cache;

  /** Both the limit and a value's weight are rough counts of bytes on the heap. */
  FetchCache(long maxBytes, ToLongFunction<V> weight) {
    cache =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes)
            .<K, V>weigher(
                (key, value) -> (int) Math.min(Integer.MAX_VALUE, weight.applyAsLong(value)))
            .build();
  }

  /**
   * The cached value, or else a new one.
   *
   * @param staysValid whether a value holds until {@link #forget}, and needs no revalidation
   * @param fetch is given the cached value, if there is one
   */
  CompletableFuture<V> get(
      K key, Predicate<V> staysValid, Function<@Nullable V, CompletableFuture<V>> fetch) {
    V known = cache.getIfPresent(key);
    return known != null && staysValid.test(known)
        ? CompletableFuture.completedFuture(known)
        : loading.join(key, () -> fetch.apply(known), loaded -> cache.put(key, loaded));
  }

  /** No later call of {@link #get} gives the older state. */
  void forget(K key) {
    // In this order, a fetch that ends meanwhile cannot put the older state back.
    loading.abandon(key);
    cache.invalidate(key);
  }

  void forgetAll() {
    loading.abandonAll(key -> true);
    cache.invalidateAll();
  }
}
