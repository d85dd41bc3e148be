package org.locsip.notifier.runtime;

import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Stored;

/**
 * Where records are kept. No call waits, and the writes to one key take effect in their order. A
 * result is complete once the write would survive the end of the process. It fails on a full disk,
 * and when another node has taken the shard.
 */
public interface Store {
  CompletionStage<Void> save(Stored record);

  CompletionStage<Void> remove(Stored.Key key);

  /**
   * Reads one record of a shard that this node serves or is restoring. It sees every write whose
   * result is complete, and completes on another thread.
   */
  CompletionStage<Optional<Stored>> read(Stored.Key key);
}
