package org.locsip.notifier.presence;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.event.StoredEvents;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.runtime.RetryingStore;

/** One watcher's notices: those that wait, the one in flight, and the last that it acknowledged. */
final class NoticeQueue extends EventQueue<Notice> {

  /** A stored notice holds the state of this filter, and not the filter. */
  private record StoredForm(Filter filter) implements StoredEvents.Form<Notice> {
    @Override
    public StoredEvent write(Stored.Key owner, long slot, Notice event) {
      return new StoredEvent.Local(owner, slot, event.saved(filter));
    }

    @Override
    public Notice read(StoredEvent record, boolean current) {
      Progress.State event = ((StoredEvent.Local) record).event();
      return current ? Notice.restored(event, filter) : Notice.restoredWithoutSides(event);
    }
  }

  private @Nullable Notice acknowledged;

  NoticeQueue(EventBudget budget) {
    super(budget);
  }

  /** Drops the next notice if it is a plain update, and the Target is back where it was. */
  boolean dropUnchanged() {
    Notice next = peek();
    if (next != null
        && acknowledged != null
        && !isBehind()
        && next.reasons().equals(List.of(Reason.UPDATE))
        && !next.view().distinguishes(acknowledged.content(), next.content())) {
      dropUpdate();
      return true;
    }
    return false;
  }

  /** The notice in flight, if any, has had that outcome. */
  void completed(Delivery delivery, boolean latestOnly) {
    Notice sent = inFlight();
    if (sent != null && delivery.wasAnswered()) {
      acknowledged = sent.withoutEvidence();
    }
    settle(delivery, latestOnly);
  }

  /** The watcher has shown by its entity tag that it has this state. */
  void watcherHolds(Notice notice) {
    if (inFlight() == null) {
      acknowledged = notice;
    }
  }

  /** The latest state that has left for the watcher. */
  @Nullable Notice lastSent() {
    return inFlight() == null ? acknowledged : inFlight();
  }

  boolean isIdle() {
    return inFlight() == null && isEmpty();
  }

  // The store

  /** One in flight is saved as waiting, since it may not arrive, unless it must not be repeated. */
  Progress.Backlog saved(
      Subscription owner,
      RetryingStore store,
      Filter under,
      boolean repeatable,
      @Nullable Pace pace) {
    StoredEvents<Notice> middle = middle();
    if (middle != null) {
      middle.use(new StoredForm(under));
    }
    Saved<Notice> saved =
        save(repeatable, () -> new StoredEvents<>(store, owner.key(), new StoredForm(under)));
    List<Progress.State> states =
        isIdle()
            ? List.of()
            : saved.states().stream()
                .map(notice -> notice.saved(under))
                .filter(state -> !state.reasons().isEmpty())
                .toList();
    return new Progress.Backlog(
        acknowledged == null ? null : acknowledged.saved(under), states, pace, saved.state());
  }

  void restore(
      Progress.Backlog saved,
      Subscription owner,
      RetryingStore store,
      Filter filter,
      Set<Stored.Key> unclaimed) {
    acknowledged =
        saved.acknowledged() == null ? null : Notice.restored(saved.acknowledged(), filter);
    List<Notice> states =
        saved.waiting().stream().map(state -> Notice.restored(state, filter)).toList();
    restore(
        new Saved<>(saved.queue(), states),
        () -> new StoredEvents<>(store, owner.key(), new StoredForm(filter)),
        unclaimed);
  }
}
