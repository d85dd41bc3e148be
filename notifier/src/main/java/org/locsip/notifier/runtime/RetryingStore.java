package org.locsip.notifier.runtime;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;

/**
 * Repeats the writes that cannot be refused, such as the removal of what has ended, until the store
 * has them. A later write to a key takes the place of one that is owed, so all of a key's writes
 * must come through here, on its home's thread. Each result is that of the first attempt.
 */
public final class RetryingStore {
  private static final Duration BETWEEN_ATTEMPTS = Duration.ofSeconds(3);

  private final Store store;
  private final Scheduler scheduler;
  private final Map<Stored.Key, Debt> owed = new ConcurrentHashMap<>();

  public RetryingStore(Store store, Scheduler scheduler) {
    this.store = store;
    this.scheduler = scheduler;
  }

  public CompletionStage<Void> save(Stored record) {
    return owe(record.key(), () -> store.save(record));
  }

  public CompletionStage<Void> remove(Stored.Key key) {
    return owe(key, () -> store.remove(key));
  }

  /** For a request that is refused if this fails. */
  public CompletionStage<Void> saveOnce(Stored record) {
    owed.remove(record.key());
    return attempt(() -> store.save(record));
  }

  public CompletionStage<Void> removeOnce(Stored.Key key) {
    owed.remove(key);
    return attempt(() -> store.remove(key));
  }

  /** Tries a last time, as a later attempt could undo what the shard's next owner has written. */
  public void release(int shard) {
    List<Debt> leaving =
        owed.values().stream().filter(debt -> Shards.of(debt.key.home()) == shard).toList();
    for (Debt debt : leaving) {
      if (owed.remove(debt.key, debt)) {
        var unused = attempt(debt.write);
      }
    }
  }

  private CompletionStage<Void> owe(Stored.Key key, Supplier<CompletionStage<Void>> write) {
    Debt debt = new Debt(key, write);
    owed.put(key, debt);
    return debt.pay();
  }

  private static CompletionStage<Void> attempt(Supplier<CompletionStage<Void>> write) {
    return CompletableFuture.completedFuture(write).thenCompose(Supplier::get);
  }

  /** Not a record: two writes of the same thing are two debts. */
  private final class Debt {
    final Stored.Key key;
    final Supplier<CompletionStage<Void>> write;

    Debt(Stored.Key key, Supplier<CompletionStage<Void>> write) {
      this.key = key;
      this.write = write;
    }

    CompletionStage<Void> pay() {
      return attempt(write)
          .whenComplete(
              (done, failure) -> {
                if (failure == null) {
                  owed.remove(key, this);
                } else if (stands()) {
                  scheduler.runAt(scheduler.now().plus(BETWEEN_ATTEMPTS), key.home(), this::retry);
                }
              });
    }

    private void retry() {
      if (stands()) {
        var unused = pay();
      }
    }

    private boolean stands() {
      return equals(owed.get(key));
    }
  }
}
