package org.locsip.notifier.runtime;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;

/**
 * Repeats the writes that cannot be refused, such as the removal of what has ended, until the store
 * has them. A later write to a key replaces one that is pending, so all of a key's writes must come
 * through here, on its shard's thread. Each result is that of the first attempt.
 */
public final class RetryingStore {
  private static final Duration BETWEEN_ATTEMPTS = Duration.ofSeconds(3);

  private final Store store;
  private final Scheduler scheduler;
  private final Map<Stored.Key, PendingWrite> pending = new ConcurrentHashMap<>();
  private final AtomicInteger unconfirmed = new AtomicInteger();

  public RetryingStore(Store store, Scheduler scheduler) {
    this.store = store;
    this.scheduler = scheduler;
  }

  public CompletionStage<Void> save(Stored record) {
    return untilDone(record.key(), () -> store.save(record));
  }

  public CompletionStage<Void> remove(Stored.Key key) {
    return untilDone(key, () -> store.remove(key));
  }

  /** For a request that is refused if this fails. */
  public CompletionStage<Void> saveOnce(Stored record) {
    pending.remove(record.key());
    return once(() -> store.save(record));
  }

  public CompletionStage<Void> removeOnce(Stored.Key key) {
    pending.remove(key);
    return once(() -> store.remove(key));
  }

  /** Reads a record, and tries again while it is wanted. {@code then} runs on any thread. */
  public void read(Stored.Key key, BooleanSupplier stillWanted, Consumer<Optional<Stored>> then) {
    var unused =
        store
            .read(key)
            .whenComplete(
                (found, failure) -> {
                  if (failure == null) {
                    then.accept(found);
                  } else {
                    later(key, () -> readAgain(key, stillWanted, then));
                  }
                });
  }

  private void readAgain(
      Stored.Key key, BooleanSupplier stillWanted, Consumer<Optional<Stored>> then) {
    if (stillWanted.getAsBoolean()) {
      read(key, stillWanted, then);
    } else {
      then.accept(Optional.empty());
    }
  }

  private void later(Stored.Key key, Runnable attempt) {
    scheduler.runAt(scheduler.now().plus(BETWEEN_ATTEMPTS), key.home(), attempt);
  }

  /** Whether a write to that key will be repeated unless it succeeds. */
  boolean isPending(Stored.Key key) {
    return pending.containsKey(key);
  }

  /** The attempts that the store has yet to answer. */
  public int unconfirmedWrites() {
    return unconfirmed.get();
  }

  /** Tries a last time, as a later attempt could undo what the shard's next owner has written. */
  public void release(int shard) {
    List<PendingWrite> leaving =
        pending.values().stream().filter(it -> Shards.of(it.key.home()) == shard).toList();
    for (PendingWrite last : leaving) {
      if (pending.remove(last.key, last)) {
        var unused = once(last.write);
      }
    }
  }

  private CompletionStage<Void> untilDone(Stored.Key key, Supplier<CompletionStage<Void>> write) {
    PendingWrite next = new PendingWrite(key, write);
    pending.put(key, next);
    return next.attempt();
  }

  private CompletionStage<Void> once(Supplier<CompletionStage<Void>> write) {
    unconfirmed.incrementAndGet();
    return CompletableFuture.completedFuture(write)
        .thenCompose(Supplier::get)
        .whenComplete((done, failure) -> unconfirmed.decrementAndGet());
  }

  /** Not a record: two writes of the same thing must not be equal. */
  private final class PendingWrite {
    final Stored.Key key;
    final Supplier<CompletionStage<Void>> write;

    PendingWrite(Stored.Key key, Supplier<CompletionStage<Void>> write) {
      this.key = key;
      this.write = write;
    }

    CompletionStage<Void> attempt() {
      return once(write)
          .whenComplete(
              (done, failure) -> {
                if (failure == null) {
                  pending.remove(key, this);
                } else if (isLatest()) {
                  later(key, this::retry);
                }
              });
    }

    private void retry() {
      if (isLatest()) {
        var unused = attempt();
      }
    }

    private boolean isLatest() {
      return equals(pending.get(key));
    }
  }
}
