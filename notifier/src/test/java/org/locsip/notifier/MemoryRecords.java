package org.locsip.notifier;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.runtime.Store;

/** A store in the test's hands. It outlives the notifier that writes to it. */
public final class MemoryRecords implements Store {
  public final Map<Stored.Key, Stored> records = new LinkedHashMap<>();
  public boolean full;
  public int writes;

  /** Only this Target's records cannot be saved, as when one node of several has a full disk. */
  UserId fullFor;

  /** Writes take effect and fail all the same, as one that timed out may. */
  public boolean unsure;

  boolean unreadable;

  /** While not null, writes wait here, to take effect and be confirmed when they are run. */
  public List<Runnable> delayed;

  @Override
  public CompletionStage<Void> save(Stored record) {
    if (fullFor != null && record.key().home().equals(ShardKey.of(fullFor))) {
      return CompletableFuture.failedFuture(new IOException("No space left on device"));
    }
    return write(() -> records.put(record.key(), record));
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    return write(() -> records.remove(key));
  }

  @Override
  public CompletionStage<Optional<Stored>> read(Stored.Key key) {
    return unreadable
        ? CompletableFuture.failedFuture(new IOException("timed out"))
        : CompletableFuture.completedFuture(Optional.ofNullable(records.get(key)));
  }

  private CompletionStage<Void> write(Runnable change) {
    if (full) {
      return CompletableFuture.failedFuture(new IOException("No space left on device"));
    }
    writes++;
    if (unsure) {
      change.run();
      return CompletableFuture.failedFuture(new IOException("timed out"));
    }
    return CompletableFuture.runAsync(change, delayed == null ? Runnable::run : delayed::add);
  }

  public void confirmWrites() {
    List<Runnable> waiting = delayed;
    delayed = null;
    waiting.forEach(Runnable::run);
  }

  public boolean holds(DialogId dialog) {
    return records.keySet().stream().anyMatch(key -> key.equals(Stored.Key.of(key.home(), dialog)));
  }

  TargetRecord targetRecord(UserId target) {
    return (TargetRecord) records.get(TargetRecord.keyOf(target));
  }

  /** Gives a keeper all that is stored, as at a start. */
  public void restoreTo(ShardState state) {
    List.copyOf(records.values()).stream()
        .collect(Collectors.groupingBy(record -> Shards.of(record.key().home())))
        .forEach(state::restore);
  }

  public static MemoryBudget ampleMemory() {
    MemoryBudget memory = new MemoryBudget(1L << 50, 1, Shards.COUNT);
    memory.serve(1);
    return memory;
  }
}
