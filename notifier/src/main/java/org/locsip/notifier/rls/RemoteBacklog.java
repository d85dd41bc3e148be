package org.locsip.notifier.rls;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.model.Instance;

/**
 * A remote member's states that the watcher has yet to get. Besides their queue, it knows those
 * that the list has been offered, and withholds crossings while their grant is unconfirmed.
 */
final class RemoteBacklog {
  private static final int LIMIT = 16;

  private EventQueue<Instance> waiting = new EventQueue<>();

  /** Those that the list has been offered, and has not settled. */
  private final List<Instance> offered = new ArrayList<>(0);

  /** While their grant is unconfirmed, the crossings are kept here and not offered. Else null. */
  private @Nullable EventQueue<Instance> held;

  /** Whether there is nothing to offer. */
  boolean isEmpty() {
    return waiting.isEmpty();
  }

  boolean hasUnsettledOffer() {
    return !offered.isEmpty();
  }

  void hold() {
    if (held == null) {
      held = new EventQueue<>();
      held.restore(waiting.drain().stream().filter(Instance::isTriggered).toList());
    }
  }

  void release() {
    if (held != null) {
      waiting = held;
      held = null;
    }
  }

  void add(Instance next, boolean latestOnly) {
    waiting.offer(next, latestOnly ? 1 : LIMIT);
  }

  /** The oldest state, which must be there. It counts as undelivered until it is settled. */
  Instance offerNext(boolean latestOnly) {
    waiting.shrinkTo(latestOnly ? 1 : LIMIT);
    Instance next = waiting.remove();
    offered.add(next);
    return next;
  }

  /** A later state stands in for one that comes back, unless that is a crossing. */
  void settle(Instance state, boolean comesBack) {
    offered.remove(state);
    if (comesBack && (held == null || state.body().isEmpty())) {
      waiting.putBack(state, Integer.MAX_VALUE);
    } else if (comesBack && held != null && state.isTriggered()) {
      held.putBack(state, Integer.MAX_VALUE);
    }
  }

  /** True if there was anything. */
  boolean clear() {
    boolean any = !waiting.drain().isEmpty() || !offered.isEmpty() || held != null;
    offered.clear();
    held = null;
    return any;
  }

  List<Instance> triggered() {
    return Stream.concat(offered.stream(), (held == null ? waiting : held).stream())
        .filter(Instance::isTriggered)
        .toList();
  }
}
