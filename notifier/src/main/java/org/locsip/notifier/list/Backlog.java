package org.locsip.notifier.list;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A far member's states that the watcher has yet to get. Triggered ones wait in order, and any
 * other gives way to the next.
 */
final class Backlog {

  private static final int MAX_WAITING = 16;

  private final Deque<Instance> waiting = new ArrayDeque<>(1);

  /** Those that the list has been offered, and has not settled. */
  private final List<Instance> lent = new ArrayList<>(0);

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  void add(Instance next, boolean latestOnly) {
    Instance last = waiting.peekLast();
    if (last != null && !last.isTriggered()) {
      waiting.removeLast();
    }
    waiting.addLast(next);
    collapse(latestOnly);
  }

  /** The oldest state, which must be there. It counts as untold until it is settled. */
  Instance lend(boolean latestOnly) {
    collapse(latestOnly);
    Instance next = waiting.removeFirst();
    lent.add(next);
    return next;
  }

  /** A later state stands in for one that comes back, unless that is a crossing. */
  void settle(Instance offered, boolean comesBack) {
    lent.remove(offered);
    if (comesBack && (waiting.isEmpty() || offered.isTriggered())) {
      waiting.addFirst(offered);
    }
  }

  void clear() {
    waiting.clear();
    lent.clear();
  }

  List<Instance> triggered() {
    return Stream.concat(lent.stream(), waiting.stream()).filter(Instance::isTriggered).toList();
  }

  /** That the other server is out of reach cannot stand in for a crossing, so it stays apart. */
  private void collapse(boolean latestOnly) {
    Instance pending = Instance.PENDING.equals(waiting.peekLast()) ? waiting.removeLast() : null;
    while (waiting.size() > (latestOnly ? 1 : MAX_WAITING)) {
      Instance last = waiting.removeLast();
      waiting.addLast(merged(waiting.removeLast(), last));
    }
    if (pending != null) {
      waiting.addLast(pending);
    }
  }

  /** The last state, told for the earlier one's reasons too. */
  private static Instance merged(Instance earlier, Instance last) {
    String before = earlier.reason();
    String reason = last.reason();
    if (before == null || reason == null) {
      return last;
    }
    String own = reason.split(";", 2)[0];
    String all =
        Stream.of((before.split(";", 2)[0] + "+" + own).split("\\+"))
                .distinct()
                .collect(Collectors.joining("+"))
            + reason.substring(own.length());
    return earlier.sealed() || last.sealed()
        ? Instance.sealed(last.tag(), all, last.body())
        : Instance.active(last.tag(), all, last.body());
  }
}
