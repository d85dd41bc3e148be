package org.locsip.notifier.presence;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;

/** One watcher's notices: those that wait, the one in flight, and the last that it acknowledged. */
final class NoticeQueue extends EventQueue<Notice> {
  private @Nullable Notice inFlight;
  private @Nullable Notice acknowledged;

  /** The next notice, which must exist. It is then in flight. */
  Notice take() {
    inFlight = remove();
    return inFlight;
  }

  /** Drops the next notice if it is a plain update, and the Target is back where it was. */
  void dropUnchanged() {
    Notice next = peek();
    while (next != null
        && acknowledged != null
        && next.reasons().equals(List.of(Reason.UPDATE))
        && !next.view().distinguishes(acknowledged.content(), next.content())) {
      remove();
      next = peek();
    }
  }

  /** The notice in flight has been answered. Returns it. */
  @Nullable Notice markAnswered() {
    acknowledged = inFlight == null ? null : inFlight.withoutEvidence();
    inFlight = null;
    return acknowledged;
  }

  /** The watcher has shown by its entity tag that it has this state. */
  void watcherHolds(Notice notice) {
    if (inFlight == null) {
      acknowledged = notice;
    }
  }

  /** The notice in flight did not get through, and waits again. */
  void putBack(int limit) {
    if (inFlight != null) {
      putBack(inFlight, limit);
      inFlight = null;
    }
  }

  /** The latest state that has left for the watcher. */
  @Nullable Notice lastSent() {
    return inFlight == null ? acknowledged : inFlight;
  }

  boolean isIdle() {
    return inFlight == null && isEmpty();
  }

  /** One in flight is saved as waiting, since it may not arrive, unless it must not be repeated. */
  Progress.Backlog saved(Filter under, boolean repeatable, @Nullable Pace pace) {
    List<Progress.State> unanswered =
        isIdle()
            ? List.of()
            : Stream.concat(Stream.ofNullable(repeatable ? inFlight : null), stream())
                .map(notice -> notice.saved(under))
                .filter(state -> !state.reasons().isEmpty())
                .toList();
    return new Progress.Backlog(
        acknowledged == null ? null : acknowledged.saved(under), unanswered, pace);
  }

  void restore(Progress.Backlog saved, Filter filter) {
    acknowledged =
        saved.acknowledged() == null ? null : Notice.restored(saved.acknowledged(), filter);
    restore(saved.waiting().stream().map(state -> Notice.restored(state, filter)).toList());
  }
}
