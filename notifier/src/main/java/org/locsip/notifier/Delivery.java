package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.notifier.dialog.Answer;
import org.locsip.notifier.dialog.Courier;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.rate.Rates;

/**
 * Turns one subscription's notices into NOTIFYs (LOCSIP 5.2.1.5, 5.2.1.7), and keeps its stored
 * record in step with what was sent.
 */
final class Delivery {
  private static final Notice REJECTION =
      new Notice(
          View.NOTHING,
          Content.UNKNOWN,
          Filter.NONE,
          FilterState.INITIAL,
          null,
          List.of(Reason.END),
          false);

  /** What follows a NOTIFY's answer. */
  enum Next {
    GO_ON,
    RETRY,
    STOP
  }

  private final Target target;
  private final Consumer<Next> answered;
  private final @Nullable LocalFeed feed;
  private final Outbox outbox = new Outbox();
  private final Courier courier;
  private Subscription record;
  private boolean stored;
  private boolean rejected;

  /** With a feed, the NOTIFYs go to a list, which has the record and keeps the rate. */
  Delivery(Target target, Subscription record, @Nullable LocalFeed feed, Consumer<Next> answered) {
    this.feed = feed;
    this.target = target;
    this.answered = answered;
    this.courier = new Courier(record.dialog());
    this.record = record.with(record.dialog().reserving(1), record.terms());
  }

  Subscription record() {
    return record;
  }

  /** A one-time fetch is never stored, as nothing can refresh it. */
  void save() {
    stored = feed == null && !record.terms().isFetch();
    update(record);
  }

  void agree(Dialog dialog, Terms terms) {
    // One that is still on its way to the old Contact should go to the new one.
    withdraw();
    update(record.with(dialog, terms));
  }

  void forget() {
    if (stored) {
      MemoryStore.ALL.remove(record.dialog().id());
      stored = false;
    }
  }

  private void update(Subscription next) {
    if (stored) {
      MemoryStore.ALL.save(next);
    }
    record = next;
  }

  boolean offer(Notice notice) {
    return outbox.offer(notice, latestOnly());
  }

  /** RFC 5839 6.3: whether the watcher has said that it holds this state, or wants none. */
  boolean isSuppressed(Notice notice) {
    String held = record.terms().suppressIfMatch();
    Notice told = outbox.told();
    return held != null
        && (record.terms().isPaused()
            || held.equals(document(notice).entityTag())
            || (told != null
                && !Pipeline.differs(told.content(), notice.content(), notice.view())
                && held.equals(document(told).entityTag())));
  }

  /** The watcher has this document already, but not yet the news of a trigger. */
  void watcherHolds(Notice notice) {
    outbox.offer(notice, latestOnly());
    outbox.knows(notice);
  }

  void dropAllButOwed() {
    outbox.drain().stream().filter(Notice::isOwed).forEach(this::offer);
  }

  /** Nothing more is told but that the subscription is over (RFC 6665 4.2.1.3). */
  void reject() {
    rejected = true;
    drain();
    offer(REJECTION);
  }

  boolean isBusy() {
    return courier.isBusy();
  }

  void withdraw() {
    if (courier.withdraw()) {
      outbox.putBack(latestOnly());
    }
  }

  List<Notice> drain() {
    withdraw();
    return outbox.drain();
  }

  boolean anyWaiting(Predicate<Notice> test) {
    return outbox.anyWaiting(test);
  }

  @Nullable Notice told() {
    return outbox.told();
  }

  @Nullable Instant periodicAt() {
    return record.terms().isPaused() ? null : outbox.dueAt(rates());
  }

  void skipPeriod(Instant now) {
    outbox.restartPace(rates(), now);
  }

  /** When {@link #send} should be called again, unless an answer comes first. */
  @Nullable Instant nextSendAt() {
    if (courier.isBusy()) {
      return null;
    }
    return courier.notBefore() == null ? outbox.heldUntil(rates()) : courier.notBefore();
  }

  /** Sends the next notice, if there is one and its time has come. */
  void send(Instant now) {
    boolean ready = courier.isReady(now) && (feed == null || feed.mayOffer(!outbox.isEmpty()));
    Notice notice = ready ? outbox.take(rates(), now) : null;
    if (notice == null) {
      return;
    }
    long sequence = courier.nextSequence();
    boolean bodiless = rejected || isSuppressed(notice);
    Dialog dialog = record.dialog().reserving(sequence);
    if (!dialog.equals(record.dialog())) {
      update(record.with(dialog, record.terms()));
    }
    if (!bodiless && record.terms().suppressIfMatch() != null) {
      update(record.with(dialog, record.terms().unconditional()));
    }
    Views.Document document = document(notice);
    courier.send(
        new Notify(
            dialog,
            sequence,
            state(notice, now),
            document.entityTag(),
            notice.header(),
            bodiless ? List.of() : document.body()),
        feed == null ? target.outside().sender() : feed,
        target::post,
        answer -> answered.accept(take(answer)));
  }

  private Next take(Answer answer) {
    Instant now = target.now();
    Courier.Result result = courier.judge(answer, now);
    if (result == Courier.Result.RETRY) {
      outbox.putBack(latestOnly());
      if (rejected) {
        reject();
      }
      return Next.RETRY;
    }
    Notice notice = outbox.delivered();
    if (result == Courier.Result.GONE || notice == null || notice.isLast()) {
      return Next.STOP;
    }
    Terms terms = record.terms();
    if (answer.rates() != null) {
      double maxRate = target.outside().policy().maxRate();
      terms = terms.with(answer.rates().agreed(maxRate, Duration.between(now, terms.expires())));
    }
    update(record.with(record.dialog(), terms).after(notice));
    return Next.GO_ON;
  }

  private String state(Notice notice, Instant now) {
    if (notice.isLast()) {
      return rejected ? "terminated;reason=rejected" : "terminated;reason=timeout";
    }
    return "active" + record.terms().stateParameters(now);
  }

  private Views.Document document(Notice notice) {
    return target
        .views()
        .document(record.entity(), notice.content(), notice.filter().first(), target.now());
  }

  private boolean latestOnly() {
    return feed == null ? rates().hasMaximum() : feed.wantsLatestOnly();
  }

  private Rates rates() {
    return record.terms().rates();
  }
}
