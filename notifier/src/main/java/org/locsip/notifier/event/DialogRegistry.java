package org.locsip.notifier.event;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;

/** The live subscriptions of one event package, by dialog. Thread-safe. */
public final class DialogRegistry<T> {
  /** By the shard of the dialog's tag. Null for a shard that has been released. */
  private final AtomicReferenceArray<@Nullable Map<DialogId, T>> shards =
      new AtomicReferenceArray<>(Shards.COUNT);

  public DialogRegistry() {
    IntStream.range(0, Shards.COUNT).forEach(this::open);
  }

  /** False if the dialog's shard has been released. */
  public synchronized boolean add(DialogId dialog, T subscription) {
    Map<DialogId, T> shard = shardOf(dialog);
    if (shard != null) {
      shard.put(dialog, subscription);
    }
    return shard != null;
  }

  public void remove(DialogId dialog, T subscription) {
    Map<DialogId, T> shard = shardOf(dialog);
    if (shard != null) {
      shard.remove(dialog, subscription);
    }
  }

  public @Nullable T find(DialogId dialog) {
    Map<DialogId, T> shard = shardOf(dialog);
    return shard == null ? null : shard.get(dialog);
  }

  /** The answer to a request in a dialog that is not found. One that has moved lives on. */
  public Refused absenceOf(DialogId dialog) {
    return shardOf(dialog) == null ? Refused.MOVED : Refused.NO_SUCH_DIALOG;
  }

  public Stream<T> all() {
    return IntStream.range(0, Shards.COUNT)
        .mapToObj(shards::get)
        .flatMap(shard -> shard == null ? Stream.empty() : shard.values().stream());
  }

  public int size() {
    return IntStream.range(0, Shards.COUNT)
        .mapToObj(shards::get)
        .mapToInt(shard -> shard == null ? 0 : shard.size())
        .sum();
  }

  /** Takes the shard's dialogs again. */
  public void open(int shard) {
    shards.compareAndSet(shard, null, new ConcurrentHashMap<>());
  }

  /** Takes no more of the shard's dialogs, and returns those that it had. */
  public synchronized List<T> release(int shard) {
    Map<DialogId, T> leaving = shards.getAndSet(shard, null);
    return leaving == null ? List.of() : List.copyOf(leaving.values());
  }

  private @Nullable Map<DialogId, T> shardOf(DialogId dialog) {
    return shards.get(Shards.of(ShardKey.of(dialog)));
  }
}
