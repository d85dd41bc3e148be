package org.locsip.filters;

import org.jspecify.annotations.Nullable;

/** One {@code filter} element. Without content it removes, enables or disables an earlier one. */
record Change<T>(String id, Scope scope, boolean remove, boolean enabled, @Nullable T content) {

  <R> Change<R> with(@Nullable R other) {
    return new Change<>(id, scope, remove, enabled, other);
  }
}
