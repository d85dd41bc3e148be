package org.locsip.notifier.runtime;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.ShardKey;

/**
 * Broadcasts a stored change to every node, and goes on trying if that fails: the change is stored
 * whatever its writer is answered. Thread-safe.
 */
public final class ChangeBroadcaster {
  /** Any more are sent as one {@link DocumentChange#ANYTHING}. */
  static final int MAX_WAITING = 100;

  private static final Duration BETWEEN_ATTEMPTS = Duration.ofSeconds(1);

  private final Cluster cluster;
  private final Scheduler scheduler;
  private final Set<DocumentChange> waiting = new HashSet<>();

  public ChangeBroadcaster(Cluster cluster, Scheduler scheduler) {
    this.cluster = cluster;
    this.scheduler = scheduler;
  }

  /** The result is that of the first attempt. To give up on it stops nothing. */
  public CompletableFuture<Void> announce(DocumentChange change) {
    CompletableFuture<Void> broadcast =
        CompletableFuture.completedFuture(change).thenCompose(cluster::tellAll);
    // Not chained: a stage that its caller has timed out no longer runs its action.
    var unused =
        broadcast.whenComplete(
            (done, failure) -> {
              if (failure != null) {
                postpone(change);
              }
            });
    return broadcast.copy();
  }

  private synchronized void postpone(DocumentChange change) {
    DocumentChange next = waiting.size() < MAX_WAITING ? change : DocumentChange.ANYTHING;
    if (waiting.add(next)) {
      scheduler.runAt(
          scheduler.now().plus(BETWEEN_ATTEMPTS), ShardKey.of(next.owner()), () -> retry(next));
    }
  }

  /** It stops waiting first, as an attempt stands only for changes from before it began. */
  private void retry(DocumentChange change) {
    synchronized (this) {
      waiting.remove(change);
    }
    var unused = announce(change);
  }
}
