package org.locsip.notifier.event;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Coalescing;

/**
 * The events that wait for one subscriber. Triggered events wait in order, so that a quick enter
 * and exit are both notified. Any other stands only for the latest state, and each new event takes
 * its place. At the limit, the newest is merged with the one before, so no trigger is lost.
 */
public class EventQueue<E extends Coalescing<E>> {
  /** Null while it is empty, as most of a million queues are. */
  private @Nullable Deque<E> waiting;

  /** True if the subscriber will get this state. With a limit of 1, nothing else waits then. */
  public final boolean offer(E event, int limit) {
    E last = waiting == null ? null : waiting.peekLast();
    boolean replacesLast = last != null && (!last.isTriggered() || limit == 1);
    if (!replacesLast && !event.callsForNotification()) {
      return false;
    }
    Deque<E> events = events();
    boolean merges = replacesLast || events.size() >= limit;
    events.addLast(merges ? event.replacing(events.removeLast()) : event);
    if (limit == 1) {
      shrinkTo(1);
    }
    return true;
  }

  /** Merges the newest events until no more than this many wait. */
  public final void shrinkTo(int limit) {
    while (waiting != null && waiting.size() > limit) {
      E last = waiting.removeLast();
      waiting.addLast(last.replacing(waiting.removeLast()));
    }
  }

  /** An event that was taken did not get through. It waits again, ahead of the others. */
  public final void putBack(E event, int limit) {
    List<E> later = drain();
    events().addLast(event);
    later.forEach(each -> offer(each, limit));
  }

  /** Adds stored events as they are. */
  public final void restore(List<E> stored) {
    stored.forEach(event -> events().addLast(event));
  }

  public final @Nullable E peek() {
    return waiting == null ? null : waiting.peekFirst();
  }

  /** The oldest event, which must exist. */
  public final E remove() {
    Deque<E> events = Objects.requireNonNull(waiting);
    E first = events.removeFirst();
    if (events.isEmpty()) {
      waiting = null;
    }
    return first;
  }

  /** Drops all that waits, and returns it. */
  public final List<E> drain() {
    List<E> all = waiting == null ? List.of() : List.copyOf(waiting);
    waiting = null;
    return all;
  }

  public final boolean isEmpty() {
    return waiting == null;
  }

  /** The oldest first. */
  public final Stream<E> stream() {
    return waiting == null ? Stream.empty() : waiting.stream();
  }

  private Deque<E> events() {
    if (waiting == null) {
      waiting = new ArrayDeque<>(1);
    }
    return waiting;
  }
}
