package org.locsip.filters;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.function.Function;
import org.locsip.location.Fix;

/**
 * Caches a costly result for all watchers who share one instance of a fix. A result must not refer
 * to its fix, or the weak key would never be collected.
 */
final class FixCache<T> {

  private static final int MAX_FIXES = 2048;

  private final Cache<Fix, T> results =
      Caffeine.newBuilder().weakKeys().maximumSize(MAX_FIXES).executor(Runnable::run).build();

  T get(Fix fix, Function<Fix, T> work) {
    return results.get(fix, work);
  }
}
