package org.locsip.filters;

import org.jspecify.annotations.Nullable;

/** One {@code filter} element. Without content it removes, enables or disables an earlier one. */
record FilterUpdate<T>(
    String id, FilterScope scope, boolean remove, boolean enabled, @Nullable T content) {

  /** A LOCSIP document is one filter, without an id or a scope. */
  static <T> FilterUpdate<T> ofLocsip(T content) {
    return new FilterUpdate<>(InstalledFilters.NO_ID, FilterScope.SUBSCRIBED, false, true, content);
  }

  <R> FilterUpdate<R> with(@Nullable R other) {
    return new FilterUpdate<>(id, scope, remove, enabled, other);
  }
}
