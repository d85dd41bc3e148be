package org.locsip.filters;

import org.jspecify.annotations.Nullable;

/** The fence collections that this node holds. */
@FunctionalInterface
public interface FenceCollections {

  /** The collection as it is now, or null if there is none. It never waits. */
  @Nullable FenceCollection find(CollectionId id);
}
