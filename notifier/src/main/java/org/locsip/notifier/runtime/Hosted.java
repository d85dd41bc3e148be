package org.locsip.notifier.runtime;

import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;

/** The live objects of the dialogs whose home is their own tag, by shard. Thread-safe. */
public final class Hosted<T> {

  private final Map<Integer, Map<DialogId, T>> byShard = new HashMap<>();
  private final BitSet released = new BitSet();

  /** False if the dialog's shard has been released. */
  public synchronized boolean add(DialogId dialog, T live) {
    int shard = shardOf(dialog);
    if (!released.get(shard)) {
      byShard.computeIfAbsent(shard, first -> new HashMap<>()).put(dialog, live);
    }
    return !released.get(shard);
  }

  public synchronized void remove(DialogId dialog, T live) {
    Map<DialogId, T> shard = byShard.get(shardOf(dialog));
    if (shard != null) {
      shard.remove(dialog, live);
    }
  }

  public synchronized @Nullable T find(DialogId dialog) {
    return byShard.getOrDefault(shardOf(dialog), Map.of()).get(dialog);
  }

  /** The answer to a request in a dialog that is not found. One that has moved lives on. */
  public synchronized Refused absenceOf(DialogId dialog) {
    return released.get(shardOf(dialog)) ? Refused.MOVED : Refused.NO_SUCH_DIALOG;
  }

  public synchronized int size() {
    return byShard.values().stream().mapToInt(Map::size).sum();
  }

  /** Takes the shard's dialogs again. */
  public synchronized void open(int shard) {
    released.clear(shard);
  }

  /** Takes no more of the shard's dialogs, and is complete once each that it had has left. */
  public CompletionStage<Void> release(int shard, Function<T, CompletableFuture<Void>> leave) {
    return CompletableFuture.allOf(
        close(shard).stream().map(leave).toArray(CompletableFuture<?>[]::new));
  }

  private synchronized Collection<T> close(int shard) {
    released.set(shard);
    Map<DialogId, T> leaving = byShard.remove(shard);
    return leaving == null ? List.of() : leaving.values();
  }

  private static int shardOf(DialogId dialog) {
    return Shards.of(ShardKey.of(dialog));
  }
}
