package org.locsip.notifier.runtime;

import java.util.List;
import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Stored;

/** Holds live objects for stored records, while this node serves their shard. Never waits. */
public interface ShardState {
  /**
   * Loads those of a shard's records that are its own. Requests for the shard follow once the
   * result is complete.
   */
  CompletionStage<Void> restore(int shard, List<Stored> records);

  /** Drops a shard's live objects without notifying any watcher, as another node takes over. */
  CompletionStage<Void> release(int shard);
}
