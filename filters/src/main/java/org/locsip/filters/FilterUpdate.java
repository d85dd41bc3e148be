package org.locsip.filters;

import org.jspecify.annotations.Nullable;

/** One {@code filter} element. Without content it removes, enables or disables an earlier one. */
record FilterUpdate<T>(
    String id, FilterScope scope, boolean remove, boolean enabled, @Nullable T content) {

  <R> FilterUpdate<R> with(@Nullable R other) {
    return new FilterUpdate<>(id, scope, remove, enabled, other);
  }
}
