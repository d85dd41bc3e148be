package org.locsip.notifier;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * What waits to be sent to one watcher, and when it may go (LOCSIP 5.2.1.6). Triggered notices wait
 * in order, so that a quick enter and exit are both told. Any other is only a promise of the latest
 * state, and each new state takes its place.
 */
final class Outbox {
  static final int FOR_A_WATCHER = 16;

  /** A list may be away for some seconds, while another node takes it over. */
  static final int FOR_A_LIST = 128;

  private final int capacity;

  private final Deque<Notice> waiting = new ArrayDeque<>(1);
  private @Nullable Notice inFlight;
  private @Nullable Notice answered;
  private @Nullable Pace pace;

  Outbox(int capacity) {
    this.capacity = capacity;
  }

  /** True if the watcher will get this state. With {@code latestOnly}, nothing else waits. */
  boolean offer(Notice notice, boolean latestOnly) {
    if (notice.isDiscarded()) {
      return false;
    }
    Notice last = waiting.peekLast();
    boolean wanted = !notice.reasons().isEmpty();
    if (last != null
        && (!last.triggered() || latestOnly || (wanted && waiting.size() >= capacity))) {
      // Under a maximum rate, whatever waited before it was set goes too.
      Notice merged = notice.replacing(waiting.removeLast());
      while (latestOnly && !waiting.isEmpty()) {
        merged = merged.replacing(waiting.removeLast());
      }
      waiting.addLast(merged);
      return true;
    }
    if (wanted) {
      waiting.addLast(notice);
    }
    return wanted;
  }

  /** The next notice, if its time has come. It is then in flight. */
  @Nullable Notice take(Rates rates, Instant now) {
    Notice next = waiting.peekFirst();
    if (next != null && isNoNews(next)) {
      waiting.removeFirst();
      return take(rates, now);
    }
    Instant heldUntil = heldUntil(rates);
    if (next == null || (heldUntil != null && !DeadlineTimer.isDue(heldUntil, now))) {
      return null;
    }
    inFlight = waiting.removeFirst();
    restartPace(rates, now);
    return inFlight;
  }

  /** The Target went and came back while a plain update waited. */
  private boolean isNoNews(Notice notice) {
    return answered != null
        && notice.reasons().equals(List.of(Reason.UPDATE))
        && !Pipeline.differs(answered.content(), notice.content(), notice.view());
  }

  void restartPace(Rates rates, Instant now) {
    pace = pace == null ? Pace.startingAt(now) : pace.afterSending(rates, now);
  }

  @Nullable Instant lastSentAt() {
    return pace == null ? null : pace.lastSent();
  }

  /** When the maximum rate lets the next notice go. */
  @Nullable Instant heldUntil(Rates rates) {
    Notice next = waiting.peekFirst();
    return next == null || next.isOwed() || pace == null ? null : pace.allowedAt(rates);
  }

  /** When the minimum rate calls for a notice. */
  @Nullable Instant dueAt(Rates rates) {
    return pace == null || !isEmpty() ? null : pace.dueAt(rates);
  }

  /** The notice in flight has been answered. Returns it. */
  @Nullable Notice delivered() {
    answered = inFlight == null ? null : inFlight.arrived();
    inFlight = null;
    return answered;
  }

  /** The watcher has shown by its entity tag that it has this state. */
  void knows(Notice notice) {
    if (inFlight == null) {
      answered = notice;
    }
  }

  /** The notice in flight did not get through, and waits again. */
  void putBack(boolean latestOnly) {
    if (inFlight != null) {
      List<Notice> later = List.copyOf(waiting);
      waiting.clear();
      waiting.add(inFlight);
      inFlight = null;
      later.forEach(notice -> offer(notice, latestOnly));
    }
  }

  /** The latest state that has left for the watcher. */
  @Nullable Notice told() {
    return inFlight == null ? answered : inFlight;
  }

  boolean isEmpty() {
    return inFlight == null && waiting.isEmpty();
  }

  boolean anyWaiting(Predicate<Notice> test) {
    return waiting.stream().anyMatch(test);
  }

  /** The notice that is to go next. */
  @Nullable Notice next() {
    return waiting.peekFirst();
  }

  /** One in flight is saved as waiting, since it may not arrive, unless it must not be repeated. */
  Progress.Backlog saved(Filter under, boolean repeatable) {
    List<Progress.State> unanswered =
        isEmpty()
            ? List.of()
            : Stream.concat(Stream.ofNullable(repeatable ? inFlight : null), waiting.stream())
                .map(notice -> notice.saved(under))
                .filter(state -> !state.reasons().isEmpty())
                .toList();
    return new Progress.Backlog(answered == null ? null : answered.saved(under), unanswered, pace);
  }

  void restore(Progress.Backlog saved, Filter filter) {
    answered = saved.told() == null ? null : Notice.restored(saved.told(), filter);
    saved.waiting().forEach(state -> waiting.addLast(Notice.restored(state, filter)));
    pace = saved.pace();
  }

  /** Drops all that waits, and returns it. */
  List<Notice> drain() {
    List<Notice> dropped = List.copyOf(waiting);
    waiting.clear();
    return dropped;
  }
}
