package org.locsip.xcap;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.concurrent.CompletableFuture;
import org.locsip.location.identity.UserId;
import org.locsip.xcap.ListWalk.Source;

/**
 * Documents of one kind, as each user may read them. What the built-in XDMS gave is cached until
 * {@link #forget}; anything else is revalidated on each call.
 */
final class DocumentCache<T> {
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 32;

  private record Key(Source source, UserId user) {}

  private final HttpTransports transports;
  private final boolean builtIn;
  private final Futures.Step<byte[], T> reader;
  private final SharedFetches<Key, Fetched<T>> loading = new SharedFetches<>();
  private final Cache<Key, Fetched<T>> cache =
      Caffeine.newBuilder()
          .maximumWeight(MAX_BYTES)
          .<Key, Fetched<T>>weigher(
              (key, document) -> (int) Math.min(Integer.MAX_VALUE, 768 + 8L * document.bytes()))
          .build();

  DocumentCache(HttpTransports transports, boolean builtIn, Futures.Step<byte[], T> reader) {
    this.transports = transports;
    this.builtIn = builtIn;
    this.reader = reader;
  }

  CompletableFuture<Fetched<T>> get(Source source, UserId user) {
    Key key = new Key(source, user);
    Fetched<T> known = cache.getIfPresent(key);
    if (known != null && builtIn && source.own()) {
      return CompletableFuture.completedFuture(known);
    }
    return loading.join(
        key, () -> transports.fetch(source, user, known, reader), loaded -> cache.put(key, loaded));
  }

  /** No later call of {@link #get} gives the older state. */
  void forget(Source source, UserId user) {
    Key key = new Key(source, user);
    // In this order, a fetch that ends meanwhile cannot put the older state back.
    loading.abandon(key);
    cache.invalidate(key);
  }

  void forgetAll() {
    loading.abandonAll(key -> true);
    cache.invalidateAll();
  }
}
