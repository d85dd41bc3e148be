package org.locsip.notifier.event;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.QueueState;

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
 */
public class EventQueue<E extends Coalescing<E>> {

  private final EventBudget budget;

  /** Null while it is empty, as most of a million queues are. */
  private @Nullable Deque<E> waiting;

  private @Nullable E inFlight;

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
    E next = state;
    while (lastGivesWay(latestOnly)) {
      next = merge(removeLast(), next);
    }
    states().addLast(counted(next));
    if (next.number() > 0) {
      for (int excess = budget.excess(states().size()); excess > 0; excess--) {
        removeFirst();
        budget.countLost();
      }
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
      budget.countLost();
    }
  }

  private void putBack(E sent, boolean latestOnly) {
    E first = sent;
    if (sent.number() == 0 && waiting != null) {
      E later = removeFirst();
      first = later.replacing(sent).numbered(later.number());
    }
    states().addFirst(counted(first));
    if (latestOnly) {
      coalesce();
    }
  }

  // Dropping

  /**
   * Drops the first state that meets the test and all that follow it, since they may reveal it.
   * Returns them. They count as a gap only if they may have left.
   */
  public final List<E> withdrawFrom(Predicate<E> withheld) {
    List<E> dropped = stream().dropWhile(withheld.negate()).toList();
    for (E state : dropped) {
      removeLast();
      if (state.number() > transmitted) {
        last--;
        committed = Math.min(committed, state.number() - 1);
      }
    }
    return dropped;
  }

  /** Drops all that waits as a gap, and returns it. */
  public final List<E> dropAll() {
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

  /** What must be stored, the oldest first. What is in flight may not arrive. */
  public final List<E> unanswered(boolean withInFlight) {
    List<E> all = new ArrayList<>();
    if (withInFlight && inFlight != null && (inFlight.number() > 0 || waiting == null)) {
      all.add(inFlight);
    }
    if (waiting != null) {
      all.addAll(waiting);
    }
    return all;
  }

  /** The numbers to store beside those states, of which these pages hold the older. */
  public final QueueState state(List<E> unanswered, List<Long> pages) {
    long first = unanswered.isEmpty() ? 0 : unanswered.get(0).number();
    return last == 0
        ? QueueState.UNUSED
        : new QueueState(first, last, delivered, Math.max(committed, transmitted), pages);
  }

  /** An event that was stored without a number gets the next. */
  public final void restore(QueueState state, List<E> unanswered) {
    last = state.last();
    committed = state.committed();
    transmitted = committed;
    delivered = state.delivered();
    for (E each : unanswered) {
      append(each.number() == 0 && each.isTriggered() ? each.numbered(++last) : each, false);
    }
  }

  /** For an owner that does not wait for the store after {@link #commitNext}, once restored. */
  public final void assumeTransmitted() {
    committed = last;
    transmitted = last;
  }

  // Queries

  public final @Nullable E inFlight() {
    return inFlight;
  }

  public final @Nullable E peek() {
    return waiting == null ? null : waiting.peekFirst();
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

  /** What waits, the oldest first. */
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
      budget.added(state.bytes());
    }
    return state;
  }

  private E removeFirst() {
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
      budget.removed(state.bytes());
    }
    return state;
  }
}
