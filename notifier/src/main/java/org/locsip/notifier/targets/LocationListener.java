package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Is told when something has changed that a Target's location is made from. */
interface LocationListener {
  /** The publications or the pair have changed. */
  void fixesChanged();

  /** The Target has another alias, or none. Complete once the old alias's rules no longer apply. */
  CompletableFuture<Void> aliasChanged();

  /** Something is to expire by then. */
  void expireBy(Instant deadline);

  /** Null unless a watcher asks for late fixes. */
  @Nullable Track track();

  /** Some sources have been withdrawn. Their earlier fixes may still wait for a watcher. */
  void sourcesWithdrawn();
}
