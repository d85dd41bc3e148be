package org.locsip.notifier.event;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Stored;

/**
 * What waits for one watcher about one Target. A state that a trigger fired for is an
 * <em>event</em>: it gets the next number, and waits in order until it is delivered. Any other
 * state is an <em>update</em>, which the next state replaces, so it is always the last in the
 * queue. With {@code latestOnly}, as under a maximum rate, events are merged too. It guarantees:
 *
 * <ul>
 *   <li>An event that may have left the server keeps its number and content. The number of one that
 *       has not is given out again if that is merged or withdrawn, so neither shows as a gap.
 *   <li>Whatever else is dropped leaves its number unused, and {@link #gapBefore} counts it.
 * </ul>
 *
 * <p>The first holds across a crash too, if the owner stores the queue between {@link #commitNext}
 * and {@link #take}.
 *
 * <p>Of a long queue only the ends are on the heap: the next event, the last, and any update. The
 * middle is in {@link StoredEvents}, and each comes back through {@link #loadNext}.
 */
public class EventQueue<E extends Coalescing<E>> {

  /** A shorter queue is that of a watcher who is keeping up, and stays on the heap. */
  private static final int LONG = 5;

  /** What the owner's record holds of the queue: its numbers, and the states on the heap. */
  public record Saved<E>(QueueState state, List<E> states) {}

  private final EventBudget budget;

  /** Null while it is empty, as most of a million queues are. */
  private @Nullable Deque<E> waiting;

  private @Nullable E inFlight;

  /** Null until the queue has been long. */
  private @Nullable StoredEvents<E> middle;

  /** While the middle holds any: how many of the states that wait come before it. */
  private int front;

  // The highest number that has been given out, cleared to leave, transmitted, and delivered
  private long last;
  private long committed;
  private long transmitted;
  private long delivered;

  public EventQueue(EventBudget budget) {
    this.budget = budget;
  }

  // Adding

  /** True if the watcher will get this state. */
  public final boolean offer(E state, boolean latestOnly) {
    if (!state.callsForNotification() && !lastGivesWay(latestOnly)) {
      return false;
    }
    append(state.isTriggered() ? state.numbered(++last) : state, latestOnly);
    return true;
  }

  /** So many events may have been missed after those that wait. */
  public final void addGap(long count) {
    last += count;
  }

  /** Merges what waits into the latest state. */
  public final void coalesce() {
    if (waiting != null) {
      append(removeLast(), true);
    }
  }

  private void append(E state, boolean latestOnly) {
    if (latestOnly) {
      budget.countLost(dropMiddle());
    }
    E next = state;
    while (lastGivesWay(latestOnly)) {
      next = merge(removeLast(), next);
    }
    states().addLast(counted(next));
    if (next.number() > 0) {
      trim();
    }
  }

  private void trim() {
    int events = states().size() + middleSize() - (states().getLast().number() == 0 ? 1 : 0);
    for (int excess = budget.excess(events); excess > 0 && peek() != null; excess--) {
      removeFirst();
      budget.countLost(1);
    }
  }

  private boolean lastGivesWay(boolean latestOnly) {
    E tail = peekLast();
    return tail != null
        && (tail.number() == 0
            || (tail.number() > transmitted && (latestOnly || !tail.isTriggered())));
  }

  private E merge(E earlier, E later) {
    long number = later.number() == 0 ? earlier.number() : later.number();
    if (earlier.number() > 0) {
      committed = Math.min(committed, earlier.number() - 1);
      if (later.number() > 0) {
        number--;
        last--;
      }
    }
    return later.replacing(earlier).numbered(number);
  }

  // Sending

  /**
   * Clears the next state to leave. True if the queue must be stored first, as it is an event whose
   * number a restart could otherwise give to another.
   */
  public final boolean commitNext() {
    E next = peek();
    if (next != null && next.number() == 0 && last > delivered) {
      // No event is left to report the gap, so this update becomes one.
      append(removeFirst().numbered(++last), false);
    } else if (next == null || next.number() <= committed) {
      return false;
    }
    committed = last;
    return true;
  }

  /** The next state, which must exist. It is in flight until it is {@linkplain #settle settled}. */
  public final E take() {
    inFlight = removeFirst();
    return inFlight;
  }

  /** How many events the watcher has missed just before this one. */
  public final long gapBefore(E event) {
    return Math.max(0, event.number() - delivered - 1);
  }

  /** Ends the flight, if there is one. Unless the state was answered, it waits again, in front. */
  public final void settle(Delivery delivery, boolean latestOnly) {
    E sent = inFlight;
    if (sent == null) {
      return;
    }
    inFlight = null;
    if (delivery != Delivery.SEND_AGAIN) {
      transmitted = Math.max(transmitted, sent.number());
    }
    if (delivery == Delivery.DELIVERED) {
      delivered = Math.max(delivered, sent.number());
    } else if (!delivery.wasAnswered()) {
      putBack(sent, latestOnly);
    } else if (sent.number() > 0) {
      budget.countLost(1);
    }
  }

  private void putBack(E sent, boolean latestOnly) {
    E first = sent;
    if (sent.number() == 0 && isNextInStore()) {
      return; // The events that wait stand in for it.
    } else if (sent.number() == 0 && waiting != null) {
      E later = removeFirst();
      first = later.replacing(sent).numbered(later.number());
    }
    addFirst(first);
    if (latestOnly) {
      coalesce();
    }
  }

  // Dropping

  /**
   * Drops the first state that is withheld and all that follow it, since they may reveal it.
   * Returns those that were on the heap. A withheld event is a gap only if it may have left, and so
   * are those that were lost just before it. Any other event that is dropped is a gap.
   *
   * <p>The middle goes if a neighbour does, or with {@code middleToo}. It is then read on {@code
   * inTurn}, and {@code counted} runs once its gaps have been added.
   */
  public final List<E> withdrawFrom(
      Predicate<E> withheld, boolean middleToo, Executor inTurn, Runnable counted) {
    long kept = stream().takeWhile(state -> state.number() > 0 && !withheld.test(state)).count();
    boolean dropsMiddle = middleSize() > 0 && (middleToo || kept <= front);
    List<E> dropped = withdrawAfter(dropsMiddle ? Math.min(kept, front) : kept);
    addGap(dropped.stream().filter(state -> state.number() > 0 && !withheld.test(state)).count());
    if (dropsMiddle && middle != null) {
      budget.add(-middle.size(), 0);
      middle.dropAndCount(
          inTurn,
          withheld.negate(),
          count -> {
            addGap(count);
            counted.run();
          });
    }
    return dropped;
  }

  /** Drops all that waits as withheld. */
  public final void withdrawAll() {
    dropMiddle();
    withdrawAfter(0);
  }

  private List<E> withdrawAfter(long kept) {
    List<E> dropped = stream().skip(kept).toList();
    dropped.forEach(state -> removeLast());
    long lastDropped = dropped.stream().mapToLong(E::number).max().orElse(0);
    if (lastDropped > 0) {
      E before = waiting == null ? inFlight : waiting.peekLast();
      reuseNumbers(before == null ? 0 : before.number(), lastDropped);
    }
    return dropped;
  }

  /**
   * Drops the state in flight, which has not left. It is a gap only if an event has followed it.
   */
  public final void withdrawInFlight() {
    if (inFlight != null && last > 0 && inFlight.number() == last) {
      reuseNumbers(0, last);
    }
    inFlight = null;
  }

  /** Takes back the numbers after the first up to the second, but none that may have left. */
  private void reuseNumbers(long after, long upTo) {
    long highest = Math.max(transmitted, after);
    committed = Math.min(committed, highest);
    last -= Math.max(0, upTo - highest);
  }

  /** Drops all that waits as a gap, and returns it. */
  public final List<E> dropAll() {
    dropMiddle();
    List<E> dropped = stream().toList();
    dropped.forEach(state -> removeLast());
    return dropped;
  }

  /** The same, but no gap will be reported. */
  public final void close() {
    dropAll();
    delivered = last;
  }

  /** Drops the update at the end, if there is one. */
  public final void dropUpdate() {
    E tail = peekLast();
    if (tail != null && tail.number() == 0) {
      removeLast();
    }
  }

  // The store

  /** For a write of the owner's record. What is in flight may not arrive, so it can be included. */
  public final Saved<E> save(boolean withInFlight, Supplier<StoredEvents<E>> newMiddle) {
    if (middle == null && waiting != null && waiting.size() >= LONG) {
      middle = newMiddle.get();
    }
    if (middle != null) {
      moveToStore(middle);
    }
    List<E> all = new ArrayList<>();
    if (withInFlight && inFlight != null && (inFlight.number() > 0 || waiting == null)) {
      all.add(inFlight);
    }
    int before = middleSize() == 0 ? 0 : all.size() + front;
    if (waiting != null) {
      all.addAll(waiting);
    }
    QueueState.Slots slots = middle == null ? QueueState.Slots.NONE : middle.slots();
    // A restart would not finish the count of a withdrawn middle, so it takes that for a gap.
    long highest = middle != null && middle.isCounting() ? last + 1 : last;
    return new Saved<>(
        new QueueState(highest, delivered, Math.max(committed, transmitted), before, slots), all);
  }

  private void moveToStore(StoredEvents<E> store) {
    List<E> states = stream().toList();
    int from = store.size() > 0 ? front : 1;
    int lastEvent = (int) states.stream().filter(state -> state.number() > 0).count() - 1;
    boolean isLong = from < lastEvent && (store.size() > 0 || states.size() >= LONG);
    int moved = store.add(isLong ? states.subList(from, lastEvent) : List.of());
    if (moved > 0) {
      states.subList(from, from + moved).forEach(event -> budget.add(0, -event.bytes()));
      waiting = new ArrayDeque<>(states.subList(0, from));
      waiting.addAll(states.subList(from + moved, states.size()));
      front = from;
    }
  }

  /** If the next event lies in the store, reads it. {@code inTurn} runs the task that adds it. */
  public final void loadNext(Executor inTurn) {
    StoredEvents<E> store = middle;
    if (store != null && isNextInStore()) {
      store.readFirst(
          inTurn,
          event -> {
            if (front == 0) {
              store.dropFirst(1);
              budget.add(-1, 0);
              if (event != null) {
                addFirst(event);
                trim();
              }
            }
          });
    }
  }

  /**
   * An event that was stored without a number gets the next.
   *
   * @param unclaimed the keys of the shard's stored events, from which it takes its own
   */
  public final void restore(
      Saved<E> saved, Supplier<StoredEvents<E>> newMiddle, Set<Stored.Key> unclaimed) {
    QueueState state = saved.state();
    last = state.last();
    committed = state.committed();
    transmitted = committed;
    delivered = state.delivered();
    for (E each : saved.states()) {
      states()
          .addLast(
              counted(each.number() == 0 && each.isTriggered() ? each.numbered(++last) : each));
    }
    if (!state.slots().equals(QueueState.Slots.NONE)) {
      middle = newMiddle.get();
      middle.restore(state.slots(), unclaimed);
      front = state.front();
      budget.add(middle.size(), 0);
    }
  }

  // Queries

  public final @Nullable E inFlight() {
    return inFlight;
  }

  /** Null also while the next event has yet to be loaded. */
  public final @Nullable E peek() {
    return waiting == null || isNextInStore() ? null : waiting.peekFirst();
  }

  public final boolean isNextInStore() {
    return front == 0 && middleSize() > 0;
  }

  /** How many states have yet to be delivered, the one in flight included. */
  public final int size() {
    return (inFlight == null ? 0 : 1) + (waiting == null ? 0 : waiting.size()) + middleSize();
  }

  public final int middleSize() {
    return middle == null ? 0 : middle.size();
  }

  public final @Nullable StoredEvents<E> middle() {
    return middle;
  }

  public final @Nullable E peekLast() {
    return waiting == null ? null : waiting.peekLast();
  }

  public final boolean isEmpty() {
    return waiting == null;
  }

  /** Whether a number that has been given out is not delivered: an event waits, or a gap does. */
  public final boolean isBehind() {
    return last > delivered;
  }

  /** Whether the event with that number, or an earlier one, may yet be sent. */
  public final boolean holdsUpTo(long number) {
    return delivered < number
        && (isNextInStore()
            || Stream.concat(Stream.ofNullable(inFlight), stream())
                .anyMatch(state -> state.number() > 0 && state.number() <= number));
  }

  /** Whether a gap follows the last event, and no NOTIFY has reported it. */
  public final boolean endsWithGap() {
    return last > Math.max(transmitted, inFlight == null ? 0 : inFlight.number())
        && stream().noneMatch(state -> state.number() == last);
  }

  /** What waits on the heap, the oldest first. */
  public final Stream<E> stream() {
    return waiting == null ? Stream.empty() : waiting.stream();
  }

  private Deque<E> states() {
    if (waiting == null) {
      waiting = new ArrayDeque<>(1);
    }
    return waiting;
  }

  private E counted(E state) {
    if (state.number() > 0) {
      budget.add(1, state.bytes());
    }
    return state;
  }

  private int dropMiddle() {
    int count = middleSize();
    if (middle != null) {
      middle.dropFirst(count);
      budget.add(-count, 0);
    }
    return count;
  }

  private void addFirst(E state) {
    states().addFirst(counted(state));
    front++;
  }

  private E removeFirst() {
    front--;
    return removed(Objects.requireNonNull(waiting).removeFirst());
  }

  private E removeLast() {
    return removed(Objects.requireNonNull(waiting).removeLast());
  }

  private E removed(E state) {
    if (states().isEmpty()) {
      waiting = null;
    }
    if (state.number() > 0) {
      budget.add(-1, -state.bytes());
    }
    return state;
  }
}
