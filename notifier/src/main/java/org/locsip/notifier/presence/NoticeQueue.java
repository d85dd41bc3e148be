package org.locsip.notifier.presence;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.EventPages;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.EventPage;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.runtime.RetryingStore;

/** One watcher's notices: those that wait, the one in flight, and the last that it acknowledged. */
final class NoticeQueue extends EventQueue<Notice> {

  /** Pages, and the filter whose states their notices hold. */
  private record Paging(EventPages<Notice> pages, Filter filter) {}

  private @Nullable Notice acknowledged;

  /** Null until the queue has grown long. */
  private @Nullable Paging paging;

  NoticeQueue(EventBudget budget) {
    super(budget);
  }

  /** Drops the next notice if it is a plain update, and the Target is back where it was. */
  void dropUnchanged() {
    Notice next = peek();
    if (next != null
        && acknowledged != null
        && !isBehind()
        && next.reasons().equals(List.of(Reason.UPDATE))
        && !next.view().distinguishes(acknowledged.content(), next.content())) {
      dropUpdate();
    }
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
    List<Notice> unanswered = isIdle() ? List.of() : unanswered(repeatable);
    EventPages.Split<Notice> split = new EventPages.Split<>(List.of(), unanswered);
    if (paging != null || unanswered.size() > EventPages.SIZE) {
      Stored.Key key = owner.key();
      EventPages<Notice> pages = paging == null ? new EventPages<>(store, key) : paging.pages();
      if (paging != null && !paging.filter().equals(under)) {
        pages.invalidate();
      }
      paging = new Paging(pages, under);
      split =
          pages.split(
              unanswered, (id, events) -> new EventPage.Local(key, id, saved(events, under)));
    }
    return new Progress.Backlog(
        acknowledged == null ? null : acknowledged.saved(under),
        saved(split.rest(), under),
        pace,
        state(unanswered, split.pages()));
  }

  private static List<Progress.State> saved(List<Notice> notices, Filter under) {
    return notices.isEmpty()
        ? List.of()
        : notices.stream()
            .map(notice -> notice.saved(under))
            .filter(state -> !state.reasons().isEmpty())
            .toList();
  }

  /** Null unless the queue has had pages. */
  @Nullable EventPages<Notice> pages() {
    return paging == null ? null : paging.pages();
  }

  /** Takes its own pages out of {@code found}. */
  void restore(
      Progress.Backlog saved,
      Subscription owner,
      RetryingStore store,
      Filter filter,
      Map<Stored.Key, EventPage> found) {
    acknowledged =
        saved.acknowledged() == null ? null : Notice.restored(saved.acknowledged(), filter);
    List<Notice> all = new ArrayList<>();
    if (!saved.queue().pages().isEmpty()) {
      paging = new Paging(new EventPages<>(store, owner.key()), filter);
      all.addAll(
          paging
              .pages()
              .restore(
                  saved.queue(),
                  found,
                  page -> restored(((EventPage.Local) page).events(), filter)));
    }
    all.addAll(restored(saved.waiting(), filter));
    restore(saved.queue(), all);
  }

  private static List<Notice> restored(List<Progress.State> states, Filter filter) {
    return states.stream().map(state -> Notice.restored(state, filter)).toList();
  }
}
