package org.locsip.xcap;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Lets concurrent callers share one fetch for each key. The limit on pending requests bounds it.
 */
final class SharedFetches<K, V> {
  private final ConcurrentMap<K, CompletableFuture<V>> running = new ConcurrentHashMap<>();

  CompletableFuture<V> join(K key, Supplier<CompletableFuture<V>> fetch) {
    return join(key, fetch, unused -> {});
  }

  /**
   * Joins the fetch that is under way, or starts one. A caller who cancels affects no other.
   *
   * @param keep is given the result, unless the fetch was abandoned first
   */
  CompletableFuture<V> join(K key, Supplier<CompletableFuture<V>> fetch, Consumer<V> keep) {
    CompletableFuture<V> mine = new CompletableFuture<>();
    CompletableFuture<V> earlier = running.putIfAbsent(key, mine);
    if (earlier != null) {
      return earlier.copy();
    }
    Futures.whenDone(
        CompletableFuture.completedFuture(fetch).thenCompose(Supplier::get),
        (value, failure) -> {
          // Under the key's lock, so that nothing is kept once abandon has returned.
          running.computeIfPresent(
              key,
              (same, current) -> {
                if (current != mine) {
                  return current;
                }
                if (value != null) {
                  keep.accept(value);
                }
                return null;
              });
          Futures.complete(mine, value, failure);
        });
    return mine.copy();
  }

  /** Those who have joined get their answer, but nobody else does. */
  void abandon(K key) {
    running.remove(key);
  }

  void abandonAll(Predicate<K> keys) {
    running.keySet().removeIf(keys);
  }
}
