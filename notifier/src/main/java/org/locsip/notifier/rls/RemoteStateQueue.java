package org.locsip.notifier.rls;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Instance;

/**
 * A far member's states that the watcher has yet to get. Triggered ones wait in order, and any
 * other gives way to the next.
 */
final class RemoteStateQueue {

  private static final int MAX_WAITING = 16;

  private final Deque<Instance> waiting = new ArrayDeque<>(1);

  /** Those that the list has been offered, and has not settled. */
  private final List<Instance> lent = new ArrayList<>(0);

  /** While their grant is unconfirmed, the crossings are kept here and not offered. Else null. */
  private @Nullable Deque<Instance> held;

  /** Whether there is nothing to offer. */
  boolean isEmpty() {
    return waiting.isEmpty();
  }

  void hold() {
    if (held == null) {
      held = new ArrayDeque<>(waiting.stream().filter(Instance::isTriggered).toList());
      waiting.clear();
    }
  }

  void release() {
    if (held != null) {
      waiting.clear();
      waiting.addAll(held);
      held = null;
    }
  }

  void add(Instance next, boolean latestOnly) {
    Instance last = waiting.peekLast();
    if (last != null && !last.isTriggered()) {
      waiting.removeLast();
    }
    waiting.addLast(next);
    collapse(latestOnly);
  }

  /** The oldest state, which must be there. It counts as undelivered until it is settled. */
  Instance lend(boolean latestOnly) {
    collapse(latestOnly);
    Instance next = waiting.removeFirst();
    lent.add(next);
    return next;
  }

  /** A later state stands in for one that comes back, unless that is a crossing. */
  void settle(Instance offered, boolean comesBack) {
    lent.remove(offered);
    if (!comesBack) {
      return;
    }
    if (held != null && offered.isTriggered()) {
      held.addFirst(offered);
    } else if (offered.isTriggered()
        || (waiting.isEmpty() && (held == null || offered.body().isEmpty()))) {
      waiting.addFirst(offered);
    }
  }

  /** True if there was anything. */
  boolean clear() {
    boolean any = !waiting.isEmpty() || !lent.isEmpty() || held != null;
    waiting.clear();
    lent.clear();
    held = null;
    return any;
  }

  List<Instance> triggered() {
    return Stream.of(lent, held == null ? waiting : held)
        .flatMap(Collection::stream)
        .filter(Instance::isTriggered)
        .toList();
  }

  private void collapse(boolean latestOnly) {
    while (waiting.size() > (latestOnly ? 1 : MAX_WAITING)) {
      Instance last = waiting.removeLast();
      waiting.addLast(merged(waiting.removeLast(), last));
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
