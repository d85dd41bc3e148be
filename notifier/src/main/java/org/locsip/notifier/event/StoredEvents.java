package org.locsip.notifier.event;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.QueueState.Slots;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.runtime.RetryingStore;

/**
 * The middle of a long {@link EventQueue}, which lies only in the store, one record for each event.
 * So an absent watcher costs little heap, and does not make its owner's record grow.
 *
 * <p>The owner's record names a slot only once that is stored, and a slot is removed only once the
 * stored record no longer names it. So a crash at any moment leaves each event in one or the other.
 */
public final class StoredEvents<E extends Coalescing<E>> {

  /** The stored form of one kind of event. */
  public interface Form<E> {
    StoredEvent write(Stored.Key owner, long slot, E event);

    /** It is not {@code current} if it was stored before the last {@link #use} of another form. */
    E read(StoredEvent record, boolean current);
  }

  private record Write<E>(E event, CompletableFuture<Void> result) {}

  private final RetryingStore store;
  private final Stored.Key owner;
  private Form<E> form;

  /** The events for the slots from {@link #end} on. They are still on the heap too. */
  private final List<Write<E>> writes = new ArrayList<>(1);

  // Slots: the lowest that has not been removed, and those of Slots
  private long firstKept;
  private long first;
  private long end;
  private long firstCurrent;
  private boolean reading;

  /** The calls of {@link #dropAndCount} that are still reading. No record is removed meanwhile. */
  private int counting;

  public StoredEvents(RetryingStore store, Stored.Key owner, Form<E> form) {
    this.store = store;
    this.owner = owner;
    this.form = form;
  }

  /** The keys of a shard's events of that kind. Those that no queue restores are to be removed. */
  public static Set<Stored.Key> among(List<Stored> records, Class<? extends StoredEvent> kind) {
    return records.stream()
        .filter(kind::isInstance)
        .map(Stored::key)
        .collect(Collectors.toCollection(ConcurrentHashMap::newKeySet));
  }

  void restore(Slots slots, Set<Stored.Key> unclaimed) {
    firstKept = slots.first();
    first = slots.first();
    end = slots.end();
    firstCurrent = slots.firstCurrent();
    for (long slot = first; slot < end; slot++) {
      unclaimed.remove(keyOf(slot));
    }
  }

  Slots slots() {
    return new Slots(first, end, firstCurrent);
  }

  int size() {
    return (int) (end - first);
  }

  public void use(Form<E> next) {
    if (!next.equals(form)) {
      form = next;
      firstCurrent = end;
      discardWritesFrom(0);
    }
  }

  /**
   * Starts to store the events that are to follow, or goes on with that. Returns how many of them,
   * from the first, are stored now. Those are its own from here.
   */
  int add(List<E> events) {
    while (size() == 0
        && !writes.isEmpty()
        && !events.isEmpty()
        && writes.get(0).event().number() < events.get(0).number()) {
      writes.remove(0); // It has been sent meanwhile.
      first = ++end;
    }
    int begun = 0;
    int stored = 0;
    for (; begun < Math.min(writes.size(), events.size()); begun++) {
      Write<E> write = writes.get(begun);
      boolean isDone = write.result().isDone();
      if (write.result().isCompletedExceptionally() || !write.event().equals(events.get(begun))) {
        break;
      }
      stored += isDone && stored == begun ? 1 : 0;
    }
    discardWritesFrom(begun);
    for (E event : events.subList(begun, events.size())) {
      StoredEvent record = form.write(owner, end + writes.size(), event);
      writes.add(new Write<>(event, store.saveOnce(record).toCompletableFuture()));
    }
    writes.subList(0, stored).clear();
    end += stored;
    return stored;
  }

  private void discardWritesFrom(int index) {
    while (writes.size() > index) {
      writes.remove(writes.size() - 1);
      var unused = store.remove(keyOf(end + writes.size()));
    }
  }

  /** Reads the oldest, unless that is under way. It is null if its record has been lost. */
  void readFirst(Executor inTurn, Consumer<@Nullable E> then) {
    if (reading) {
      return;
    }
    reading = true;
    long slot = first;
    read(
        slot,
        () -> slot == first,
        inTurn,
        event -> {
          reading = false;
          if (slot == first) {
            then.accept(event);
          }
        });
  }

  private void read(
      long slot, BooleanSupplier wanted, Executor inTurn, Consumer<@Nullable E> then) {
    Function<Stored, E> decode = found -> form.read((StoredEvent) found, slot >= firstCurrent);
    store.read(
        keyOf(slot),
        wanted,
        found -> inTurn.execute(() -> then.accept(found.map(decode).orElse(null))));
  }

  void dropFirst(int count) {
    first += count;
  }

  /**
   * Drops all at once, and then reads them, one at a time, to count those that pass the test. One
   * whose record has been lost counts too.
   */
  void dropAndCount(Executor inTurn, Predicate<E> test, IntConsumer then) {
    long from = first;
    first = end;
    counting++;
    countFrom(from, end, 0, inTurn, test, then);
  }

  private void countFrom(
      long slot, long until, int count, Executor inTurn, Predicate<E> test, IntConsumer then) {
    if (slot < firstKept) {
      return; // The owner has ended.
    } else if (slot == until) {
      counting--;
      then.accept(count);
      return;
    }
    read(
        slot,
        () -> slot >= firstKept,
        inTurn,
        event -> {
          int passed = event == null || test.test(event) ? count + 1 : count;
          countFrom(slot + 1, until, passed, inTurn, test, then);
        });
  }

  boolean isCounting() {
    return counting > 0;
  }

  /** To be run once the owner's record is stored as it stands now. */
  public Runnable cleanUp() {
    long firstNamed = isCounting() ? firstKept : first;
    return () -> {
      while (firstKept < firstNamed) {
        var unused = store.remove(keyOf(firstKept++));
      }
    };
  }

  /** The owner has ended, and its queue is closed. */
  public void removeAll() {
    discardWritesFrom(0);
    counting = 0;
    cleanUp().run();
  }

  private Stored.Key keyOf(long slot) {
    return StoredEvent.keyOf(owner, slot);
  }
}
