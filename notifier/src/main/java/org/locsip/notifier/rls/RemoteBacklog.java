package org.locsip.notifier.rls;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.EventPages;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.EventPage;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Stored;

/**
 * A remote member's states that the watcher has yet to get. Its events are numbered here, since the
 * other server's numbers start again with each back-end subscription. While their grant is
 * unconfirmed they are <em>held</em>, and only a state without a location is offered.
 */
final class RemoteBacklog {

  /** What is stored: the numbers, and the events that no page holds. */
  record Saved(QueueState queue, List<Instance> rest) {}

  private final EventQueue<Instance> queue;
  private boolean held;

  /** What to offer while the events are held. */
  private @Nullable Instance interim;

  private boolean offerUnsettled;

  /** The offer that the list has not settled is no longer granted, and must not come back. */
  private boolean offerWithdrawn;

  RemoteBacklog(EventBudget budget) {
    queue = new EventQueue<>(budget);
  }

  /** Whether there is nothing to offer. */
  boolean isEmpty() {
    return held ? interim == null : queue.isEmpty();
  }

  boolean hasUnsettledOffer() {
    return offerUnsettled;
  }

  void hold() {
    held = true;
    queue.dropUpdate();
  }

  void release() {
    held = false;
    interim = null;
  }

  void add(Instance next, boolean latestOnly) {
    if (held) {
      interim = next;
    } else {
      queue.offer(next, latestOnly);
    }
  }

  void addGap(long count) {
    queue.addGap(count);
  }

  /** Whether a gap waits for some state to report it. */
  boolean owesGap() {
    return queue.isBehind() && queue.isEmpty() && !hasUnsettledOffer();
  }

  /** The oldest state, which must be there. */
  Instance offerNext(boolean latestOnly) {
    offerUnsettled = true;
    if (held) {
      Instance next = Objects.requireNonNull(interim);
      interim = null;
      return next;
    } else if (latestOnly) {
      queue.coalesce();
    }
    if (Objects.requireNonNull(queue.peek()).reason() != null) {
      queue.commitNext();
    }
    Instance next = queue.take();
    return next.asEvent(next.number(), queue.gapBefore(next));
  }

  void settle(Instance offered, Delivery delivery) {
    boolean isDropped = offerWithdrawn && !delivery.wasAnswered();
    offerWithdrawn = false;
    offerUnsettled = false;
    queue.settle(isDropped ? Delivery.REFUSED : delivery, false);
    if (held) {
      queue.dropUpdate();
    }
    // An interim state was not from the queue. Any later state stands in for it.
    if (!delivery.wasAnswered() && offered.body().isEmpty() && isEmpty()) {
      add(offered, false);
    }
  }

  /** Drops all, as the grant has narrowed. True if there was anything. */
  boolean withdraw() {
    boolean any = !queue.withdrawFrom(all -> true).isEmpty() || hasUnsettledOffer() || held;
    offerWithdrawn = hasUnsettledOffer();
    release();
    return any;
  }

  void close() {
    queue.close();
  }

  /** An {@code arriving} event is stored before it is added. */
  Saved saved(EventPages<Instance> pages, Stored.Key owner, @Nullable Instance arriving) {
    List<Instance> events =
        queue.unanswered(!offerWithdrawn).stream().filter(state -> state.number() > 0).toList();
    EventPages.Split<Instance> split =
        pages.split(events, (id, some) -> new EventPage.Remote(owner, id, List.copyOf(some)));
    List<Instance> rest = new ArrayList<>(split.rest());
    if (arriving != null) {
      rest.add(arriving);
    }
    return new Saved(queue.state(events, split.pages()), rest);
  }

  /** Returns the events. Any of them may have left since it was stored. */
  List<Instance> restore(
      Saved saved, EventPages<Instance> pages, Map<Stored.Key, EventPage> found) {
    List<Instance> all =
        new ArrayList<>(
            pages.restore(saved.queue(), found, page -> ((EventPage.Remote) page).events()));
    all.addAll(saved.rest());
    queue.restore(saved.queue(), all);
    queue.assumeTransmitted();
    hold();
    return all;
  }
}
