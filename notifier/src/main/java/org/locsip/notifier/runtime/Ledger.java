package org.locsip.notifier.runtime;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Stored;

/** A dialog's record, and the store's copy of it. Only its mailbox's tasks change it. */
public final class Ledger<T extends Stored> {

  private final RetryingStore store;
  private final Mailbox mailbox;
  private volatile T record;
  private boolean kept;
  private boolean left;

  /** A one-time fetch is not {@code kept}, as nothing can refresh it. */
  public Ledger(RetryingStore store, Mailbox mailbox, T record, boolean kept) {
    this.store = store;
    this.mailbox = mailbox;
    this.record = record;
    this.kept = kept;
  }

  /** From any thread. */
  public T record() {
    return record;
  }

  public boolean isKept() {
    return kept;
  }

  /** The first {@link #commit}. If that fails, the dialog has never been, and nothing is owed. */
  public void open(T first, Consumer<Boolean> then) {
    mailbox.await(
        write(() -> store.saveOnce(first)),
        stored -> {
          if (stored) {
            record = first;
          } else {
            // It may have landed. Once only, or a full disk would fill the heap with refusals.
            var unused = write(() -> store.removeOnce(first.key()));
            kept = false;
          }
          then.accept(stored);
        });
  }

  /** Changes the record once the store has the change, or else not at all, and tells which. */
  public void commit(T next, Consumer<Boolean> then) {
    mailbox.await(
        write(() -> store.saveOnce(next)),
        stored -> {
          record = stored ? next : record;
          repairUnless(stored);
          then.accept(stored);
        });
  }

  /** Changes the record at once, in a way that a restart may lose. */
  public void amend(T next) {
    record = next;
    var unused = write(() -> store.save(next));
  }

  /** Like {@link #commit}, for the change that ends the dialog: the store's copy is removed. */
  public void commitEnd(T last, Consumer<Boolean> then) {
    mailbox.await(
        write(() -> store.removeOnce(last.key())),
        removed -> {
          record = removed ? last : record;
          kept &= !removed;
          repairUnless(removed);
          then.accept(removed);
        });
  }

  /** For an end that cannot be refused. It goes on after the first attempt at removal. */
  public void end(Runnable then) {
    CompletionStage<Void> removal = write(() -> store.remove(record.key()));
    kept = false;
    mailbox.await(removal, removed -> then.run());
  }

  /** The store's copy is another node's from now on. */
  public void leave() {
    kept = false;
    left = true;
  }

  /** From any thread: gives a request its turn, unless too many wait or the record has left. */
  public void serve(Consumer<Outcome> reply, Runnable request) {
    Runnable turn =
        () -> {
          try {
            if (left) {
              reply.accept(Outcome.Refused.MOVED);
            } else {
              request.run();
            }
          } catch (RuntimeException fault) {
            reply.accept(Outcome.Refused.INTERNAL_ERROR);
            throw fault;
          }
        };
    if (!mailbox.offer(turn)) {
      reply.accept(Outcome.Refused.OVERLOADED);
    }
  }

  /** A write that failed may have landed all the same, and a restart must not bring it to life. */
  private void repairUnless(boolean written) {
    if (!written) {
      mailbox.execute(() -> mailbox.await(write(() -> store.save(record)), stored -> {}));
    }
  }

  private CompletionStage<Void> write(Supplier<CompletionStage<Void>> change) {
    return kept ? change.get() : CompletableFuture.completedFuture(null);
  }
}
