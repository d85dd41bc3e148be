package org.locsip.notifier.runtime;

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
}
