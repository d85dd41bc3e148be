package org.locsip.filters;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.function.Function;
import org.locsip.location.Fix;

/**
 * Does costly work on a fix once for all the watchers who share that instance. A result must not
 * refer to its fix, so that it goes when the fix does.
 */
final class PerFix<T> {

  private static final int MOST_FIXES = 2048;

  private final Cache<Fix, T> results =
      Caffeine.newBuilder().weakKeys().maximumSize(MOST_FIXES).executor(Runnable::run).build();

  T get(Fix fix, Function<Fix, T> work) {
    return results.get(fix, work);
  }
}
