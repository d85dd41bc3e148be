package org.locsip.store.format;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Large values that many records hold, such as the filters of a list's thousand members. They were
 * one object before they were stored, and are one again for as long as anything uses them.
 *
 * @param <K> what a value is made from, and must keep a reference to
 */
final class Shared<K, V> {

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
