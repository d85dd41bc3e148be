package org.locsip.notifier.rls;

import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.event.StoredEvents;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.GrantChange;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.runtime.RetryingStore;

/**
 * A remote member's states that the watcher has yet to get. Its events are numbered here, since the
 * other server's numbers start again with each back-end subscription. While their grant is
 * unconfirmed they are <em>held</em>, and only a state without a location is offered.
 */
final class RemoteBacklog {

  private static final StoredEvents.Form<Instance> FORM =
      new StoredEvents.Form<>() {
        @Override
        public StoredEvent write(Stored.Key owner, long slot, Instance event) {
          return new StoredEvent.Remote(owner, slot, event);
        }

        @Override
        public Instance read(StoredEvent record, boolean current) {
          return ((StoredEvent.Remote) record).event();
        }
      };

  private final EventQueue<Instance> queue;
  private boolean held;

  /** What to offer while the events are held. */
  private @Nullable Instance interim;

  private boolean offerUnsettled;

  /** Why the offer that the list has not settled must not come back, if it must not. */
  private GrantChange sinceOffer = GrantChange.NONE;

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

  /**
   * Comes before {@link #offerNext}. True if the backlog must be stored before the offer is made.
   */
  boolean commitNext(boolean latestOnly) {
    if (latestOnly && !held) {
      queue.coalesce();
    }
    return !held && Objects.requireNonNull(queue.peek()).reason() != null && queue.commitNext();
  }

  /** The oldest state, which must be there. */
  Instance offerNext() {
    offerUnsettled = true;
    if (held) {
      Instance next = Objects.requireNonNull(interim);
      interim = null;
      return next;
    }
    Instance next = queue.take();
    return next.asEvent(next.number(), queue.gapBefore(next));
  }

  void settle(Instance offered, Delivery delivery) {
    boolean isDropped = sinceOffer.withdraws() && !delivery.wasAnswered();
    if (sinceOffer == GrantChange.NARROWED && delivery == Delivery.SEND_AGAIN) {
      queue.withdrawInFlight();
    }
    sinceOffer = GrantChange.NONE;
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

  /**
   * Drops all. Unless the grant is known to have narrowed, some events may still be granted, so
   * they are a gap, which does not say how many they were. True if there was anything.
   */
  boolean withdraw(GrantChange change) {
    boolean any = !queue.isEmpty() || offerUnsettled || held;
    boolean hadEvents = queue.stream().anyMatch(state -> state.number() > 0);
    queue.withdrawAll();
    queue.addGap(hadEvents && change == GrantChange.UNKNOWN && !queue.endsWithGap() ? 1 : 0);
    sinceOffer = offerUnsettled && !sinceOffer.withdraws() ? change : sinceOffer;
    release();
    return any;
  }

  /** True if the next state to offer lies in the store. It is then being read. */
  boolean loadNext(Executor inTurn) {
    queue.loadNext(inTurn);
    return !held && queue.isNextInStore();
  }

  /** With {@code forGood}, its stored events are removed, and else left to the list's next node. */
  void close(boolean forGood) {
    queue.close();
    StoredEvents<Instance> stored = queue.middle();
    if (forGood && stored != null) {
      stored.removeAll();
    }
  }

  /** An {@code arriving} event is stored before it is added. */
  EventQueue.Saved<Instance> saved(
      RetryingStore store, Stored.Key owner, @Nullable Instance arriving) {
    EventQueue.Saved<Instance> saved =
        queue.save(!sinceOffer.withdraws(), () -> new StoredEvents<>(store, owner, FORM));
    Stream<Instance> events = saved.states().stream().filter(state -> state.number() > 0);
    return new EventQueue.Saved<>(
        saved.state(), Stream.concat(events, Stream.ofNullable(arriving)).toList());
  }

  /** To be run once what was {@link #saved} is stored. */
  Runnable cleanUp() {
    StoredEvents<Instance> stored = queue.middle();
    return stored == null ? () -> {} : stored.cleanUp();
  }

  void restore(RemoteMemberRecord saved, RetryingStore store, Set<Stored.Key> unclaimed) {
    queue.restore(
        new EventQueue.Saved<>(saved.queue(), saved.undelivered()),
        () -> new StoredEvents<>(store, saved.key(), FORM),
        unclaimed);

    hold();
  }
}
