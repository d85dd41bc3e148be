package org.locsip.store.format;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Shares large values that many records hold, such as the filters of a list's thousand members.
 * They were one object before they were stored, and are one again after loading, for as long as
 * anything uses them.
 *
 * @param <K> what a value is made from; the value must keep a reference to it
 */
final class WeakInterner<K, V> {

  private final Map<K, WeakReference<V>> known = new WeakHashMap<>();

  V get(K source, Function<K, V> make) {
    V value = find(source);
    if (value == null) {
      value = make.apply(source);
      remember(source, value);
    }
    return value;
  }

  private synchronized @Nullable V find(K source) {
    WeakReference<V> found = known.get(source);
    return found == null ? null : found.get();
  }

  private synchronized void remember(K source, V value) {
    known.put(source, new WeakReference<>(value));
  }
}
