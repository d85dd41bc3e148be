package org.locsip.notifier.runtime;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;

/**
 * An immutable value and its stored copy. The value changes in only two ways, so the store cannot
 * be forgotten:
 *
 * <ul>
 *   <li>{@link #commit} is for a change that somebody is promised. It pauses the owner's executor,
 *       and the change takes effect, and is answered, only once it is stored.
 *   <li>{@link #amend} is for a change that a crash may lose. It takes effect at once, and the
 *       store follows, with retries.
 * </ul>
 *
 * <p>A write that fails may have reached the disk all the same, so the copy is then written again:
 * a restart never brings back what was refused. Nothing is written once the executor is closed or
 * the record released, since the copy is then another node's.
 *
 * <p>The value counts in the memory budget from its first write or its restore, until it is removed
 * or released.
 *
 * <p>Only the executor's thread may call it, but any thread may read the {@link #value}.
 */
public final class DurableRecord<T> {
  private static final CompletionStage<Boolean> STORED = CompletableFuture.completedFuture(true);
  private static final CompletionStage<Boolean> FAILED = CompletableFuture.completedFuture(false);

  /** Says where and in what form the value is stored. */
  public interface Owner<T> {
    SerialExecutor executor();

    RetryingStore store();

    Stored.Key keyOf(T value);

    MemoryBudget memory();

    /** An estimate of what the value takes, with the objects that serve it. */
    long heapBytes(T value);

    /** Called once for each write. A value is {@code proposed} while a commit awaits the store. */
    Write toWrite(T value, boolean proposed);
  }

  /** A record to store, and what to do once that has succeeded. */
  public record Write(Stored record, List<Runnable> onceStored) {
    public Write(Stored record) {
      this(record, List.of());
    }
  }

  /** The state of the stored copy. */
  public enum Copy {
    /** There is never one, as for a one-time fetch. Every change succeeds at once. */
    NEVER,
    /** The first write will make it. */
    NOT_YET,
    PRESENT,
    REMOVED,
    /** It is another node's now. */
    RELEASED
  }

  /** Gathers the amendments of some time into one write. */
  private static final class WriteBehind {
    final Duration lag;
    @Nullable DeadlineTimer timer;

    /** When to write, if there are unwritten changes. */
    @Nullable Instant due;

    /** The last flush, until the store has answered it. */
    @Nullable CompletionStage<Boolean> flushing;

    /** Those who have asked for a flush that has yet to begin. */
    @Nullable List<Runnable> awaitingFlush;

    WriteBehind(Duration lag) {
      this.lag = lag;
    }
  }

  private final Owner<T> owner;
  private final @Nullable WriteBehind behind;
  private volatile T value;
  private Copy copy;
  private int heapBytes;

  /** An amendment is written within {@code lag}, and at once if that is zero. */
  public DurableRecord(Owner<T> owner, T value, Copy copy, Duration lag) {
    this.owner = owner;
    this.value = value;
    this.copy = copy;
    behind = lag.isZero() ? null : new WriteBehind(lag);
    if (copy == Copy.PRESENT) {
      count(owner.heapBytes(value));
    }
  }

  public T value() {
    return value;
  }

  /** Whether changes go to the store. */
  public boolean isKept() {
    return copy == Copy.NOT_YET || copy == Copy.PRESENT;
  }

  // Memory

  /** Whether the memory budget has room for that value in place of this one. */
  public boolean fits(T next, Demand demand) {
    return owner.memory().admits(shard(), demand, owner.heapBytes(next) - heapBytes);
  }

  public long heapBytes() {
    return heapBytes;
  }

  private int shard() {
    return Shards.of(owner.executor().key());
  }

  private void set(T next) {
    value = next;
    if (copy != Copy.REMOVED && copy != Copy.RELEASED) {
      count(owner.heapBytes(next));
    }
  }

  private void count(long bytes) {
    int before = heapBytes;
    heapBytes = (int) Math.min(bytes, Integer.MAX_VALUE);
    owner.memory().add(shard(), (long) heapBytes - before);
  }

  // Changes that are promised

  /** The first write. If it fails, the record counts as removed. */
  public void create(T first, Consumer<Boolean> then) {
    set(first);
    Stored.Key key = owner.keyOf(first);
    // This write cancels the retries of an earlier one, such as a predecessor's removal.
    boolean replacesRetry = isKept() && owner.store().isPending(key);
    holdFor(
        save(first, true, false),
        stored -> {
          if (!stored) {
            // Retried only in place of a pending retry: on a full disk, retries would fill the
            // heap.
            var unused = write(store -> replacesRetry ? store.remove(key) : store.removeOnce(key));
            markRemoved();
          }
          then.accept(stored);
        });
  }

  /**
   * Stores a change, and says whether it has taken effect. The function is applied a second time
   * after the write, so that an amendment from meanwhile is kept.
   */
  public void commit(UnaryOperator<T> change, Consumer<Boolean> then) {
    Copy before = copy;
    holdFor(
        save(change.apply(value), true, false), stored -> complete(change, before, stored, then));
  }

  /** The same, but it takes effect only when nothing else pauses the executor. */
  public void commitInTurn(UnaryOperator<T> change, Consumer<Boolean> then, Runnable ifAbandoned) {
    Copy before = copy;
    holdFor(
        save(change.apply(value), true, false),
        stored -> owner.executor().next(() -> complete(change, before, stored, then), ifAbandoned));
  }

  /** Like {@link #commit}, for the last change: the stored copy is removed. */
  public void commitRemoval(UnaryOperator<T> change, Consumer<Boolean> then) {
    holdFor(
        write(store -> store.removeOnce(owner.keyOf(value))),
        removed -> {
          if (removed) {
            markRemoved();
          }
          complete(change, copy, removed, then);
        });
  }

  /** For a record with a lag: stores it as it is, and pauses until it knows whether that worked. */
  public void commitAsItIs(Consumer<Boolean> then) {
    markDirty();
    holdFor(flush(), then);
  }

  private void complete(
      UnaryOperator<T> change, Copy before, boolean stored, Consumer<Boolean> then) {
    if (!stored) {
      markDirty();
    } else if (copy != Copy.REMOVED || before == Copy.REMOVED) {
      // Otherwise it was removed during the write, and the change comes too late.
      set(change.apply(value));
    }
    then.accept(stored);
  }

  // Changes that a crash may lose

  public void amend(T next) {
    set(next);
    markDirty();
  }

  /** The same without any lag. The result is that of the first attempt. */
  public CompletionStage<Boolean> amendNow(T next) {
    set(next);
    return save(next, false, true);
  }

  /** Something has changed that the owner adds to the value in {@link Owner#toWrite}. */
  public void markDirty() {
    if (behind == null) {
      var unused = save(value, false, true);
    } else if (behind.due == null && !owner.executor().isClosed()) {
      behind.due = owner.executor().now().plus(behind.lag);
      flushBy(behind);
    }
  }

  /** Writes the amendments that lag, now. It must be called in turn. */
  public CompletionStage<Boolean> flush() {
    if (behind == null) {
      return STORED;
    }
    if (behind.due == null) {
      return behind.flushing == null ? STORED : behind.flushing;
    }
    CompletionStage<Boolean> write = save(value, false, false);
    behind.flushing = write;
    owner
        .executor()
        .await(
            write,
            false,
            stored -> {
              behind.flushing = write.equals(behind.flushing) ? null : behind.flushing;
              if (!stored) {
                markDirty();
              }
            });
    return write;
  }

  /**
   * For a record with a lag: writes it after the running task, without a pause. Once that has
   * worked, {@code then} runs in turn. All who ask meanwhile share one write, and keep their order.
   */
  public void flushSoon(Runnable then) {
    WriteBehind pending = Objects.requireNonNull(behind);
    markDirty();
    if (pending.awaitingFlush == null) {
      List<Runnable> all = new ArrayList<>();
      pending.awaitingFlush = all;
      SerialExecutor executor = owner.executor();
      executor.execute(
          () -> {
            pending.awaitingFlush = null;
            executor.await(
                flush(),
                false,
                stored -> {
                  if (stored) {
                    executor.next(() -> all.forEach(executor::guarded));
                  } else {
                    executor
                        .timer(() -> all.forEach(this::flushSoon))
                        .fireBy(executor.now().plus(pending.lag));
                  }
                });
          });
    }
    pending.awaitingFlush.add(then);
  }

  private void flushBy(WriteBehind pending) {
    if (pending.timer == null) {
      pending.timer = owner.executor().timer(() -> flushIfDue(pending));
    }
    pending.timer.fireBy(pending.due);
  }

  private void flushIfDue(WriteBehind pending) {
    if (DeadlineTimer.isDue(pending.due, owner.executor().now())) {
      var unused = flush();
    }
    if (pending.due == null) {
      pending.timer = null;
    } else {
      flushBy(pending);
    }
  }

  /** Replaces the copy with another form of the same value. */
  public void rewriteAs(Stored equivalent) {
    var unused = write(store -> store.save(equivalent));
  }

  // The end

  /** Tries until it works, or what has ended would be back after a restart. */
  public CompletionStage<Boolean> remove() {
    CompletionStage<Boolean> removal =
        copy == Copy.PRESENT ? write(store -> store.remove(owner.keyOf(value))) : STORED;
    markRemoved();
    return removal;
  }

  /** Leaves the stored copy to the shard's next node. */
  public void release() {
    stopWriting(Copy.RELEASED);
  }

  private void markRemoved() {
    stopWriting(copy == Copy.RELEASED ? copy : Copy.REMOVED);
  }

  private void stopWriting(Copy last) {
    copy = last;
    count(0);
    if (behind != null && behind.timer != null) {
      behind.timer.cancel();
    }
  }

  private void holdFor(CompletionStage<Boolean> write, Consumer<Boolean> then) {
    owner.executor().hold(write, false, then);
  }

  private CompletionStage<Boolean> save(T next, boolean proposed, boolean retries) {
    if (behind != null) {
      behind.due = null;
    }
    SerialExecutor executor = owner.executor();
    if (executor.isClosed() || !isKept()) {
      return executor.isClosed() ? FAILED : STORED;
    }
    copy = Copy.PRESENT;
    Write write = owner.toWrite(next, proposed);
    CompletionStage<Boolean> result =
        write(store -> retries ? store.save(write.record()) : store.saveOnce(write.record()));
    List<Runnable> followUps = write.onceStored();
    if (!followUps.isEmpty()) {
      executor.await(
          result,
          false,
          stored -> {
            if (stored) {
              followUps.forEach(executor::guarded);
            }
          });
    }
    return result;
  }

  /** The store logs why a write has failed. */
  private CompletionStage<Boolean> write(Function<RetryingStore, CompletionStage<Void>> change) {
    if (owner.executor().isClosed()) {
      return FAILED;
    }
    return isKept()
        ? change.apply(owner.store()).handle((done, failure) -> failure == null)
        : STORED;
  }
}
