package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.notifier.dialog.Courier;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.enabler.Chargeable;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.View;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;

/** Turns one subscription's notices into NOTIFYs (LOCSIP 5.2.1.5, 5.2.1.7). */
final class Delivery {
  /** The reasons of RFC 6665 4.1.3. After the second, a watcher subscribes again at once. */
  static final String REJECTED = "rejected";

  private static final String DEACTIVATED = "deactivated";

  private static final Duration STORE_RETRY = Duration.ofSeconds(1);

  private static final Notice FAREWELL =
      new Notice(
          View.NOTHING,
          LocationContent.UNKNOWN,
          Filter.NONE,
          FilterState.INITIAL,
          null,
          List.of(Reason.END),
          false,
          Map.of());

  /** What follows a NOTIFY's answer. */
  enum Next {
    GO_ON,
    RETRY,
    STOP
  }

  /** For a list's member, the NOTIFYs go to the list, which has the dialog and keeps the rate. */
  final @Nullable Member member;

  final Filing filing;

  /** Null unless the subscriber is another server. */
  final @Nullable GrantTag grantTag;

  private final LiveSubscription live;
  private final Outbox outbox;
  private final Courier courier;
  private @Nullable String endReason;

  Delivery(LiveSubscription live, Subscription record) {
    this.live = live;
    filing = new Filing(live, record);
    outbox = new Outbox(record.list() == null ? Outbox.FOR_A_WATCHER : Outbox.FOR_A_LIST);
    courier = new Courier(record.dialog());
    grantTag = record.dialog().takesGrantTags() ? new GrantTag(live) : null;
    member = record.list() == null ? null : new Member(live, record.dialog().id());
  }

  Subscription record() {
    return filing.record();
  }

  void restore(Progress.Backlog saved, Filter filter) {
    outbox.restore(saved, filter);
  }

  Progress.Backlog backlog(Filter under, boolean repeatsInFlight) {
    return outbox.saved(under, repeatsInFlight);
  }

  /** A list is charged for as a whole, and a one-time fetch has no end. */
  void charge(Chargeable.Kind kind) {
    boolean isEnd = kind == Chargeable.Kind.END;
    if (member == null && (!isEnd || filing.wasEverStored())) {
      charge(kind, isEnd ? Duration.ZERO : record().terms().lifetime());
    }
  }

  private void charge(Chargeable.Kind kind, Duration expires) {
    live.target
        .outside()
        .charge(kind, record().dialog(), record().watcher(), record().entity(), expires);
  }

  // What waits

  boolean offer(Notice notice) {
    return outbox.offer(notice, latestOnly());
  }

  /** RFC 5839 6.3: whether the watcher has said that it holds this state, or wants none. */
  boolean isSuppressed(Notice notice) {
    String held = record().terms().suppressIfMatch();
    Notice told = outbox.told();
    return held != null
        && (record().terms().isPaused()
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

  /** RFC 6665 4.2.1.3. */
  void cutOff(String reason) {
    endReason = reason;
    filing.close();
    drain();
    offer(FAREWELL);
  }

  boolean isCutOff() {
    return endReason != null;
  }

  boolean isBusy() {
    return courier.isBusy();
  }

  /** Takes back the NOTIFY in flight. One that has left is at least not retransmitted. */
  void withdraw() {
    if (courier.withdraw()) {
      outbox.putBack(latestOnly());
    } else if (member != null) {
      member.recall();
    } else {
      courier.suspendRetransmission();
    }
  }

  /** The NOTIFY that was too late to be withdrawn has turned out to be granted. */
  void resumeRetransmission() {
    courier.resumeRetransmission();
  }

  List<Notice> drain() {
    withdraw();
    return outbox.drain();
  }

  boolean anyWaiting(Predicate<Notice> test) {
    return outbox.anyWaiting(test);
  }

  /** Whether a new grant tag is due, and nothing waits that would carry it. */
  boolean owesGrantTag() {
    return grantTag != null && grantTag.isOwed() && outbox.next() == null;
  }

  @Nullable Notice told() {
    return outbox.told();
  }

  @Nullable Instant lastSentAt() {
    return outbox.lastSentAt();
  }

  @Nullable Instant periodicAt() {
    return record().terms().isPaused() ? null : outbox.dueAt(rates());
  }

  void skipPeriod(Instant now) {
    outbox.restartPace(rates(), now);
  }

  boolean isHeldByRate(Instant now) {
    Instant until = outbox.heldUntil(rates());
    return until != null && until.isAfter(now);
  }

  /** Whether the next NOTIFY could go now, and tells of a location. */
  boolean hasLocationReady(Instant now) {
    return courier.isReady(now)
        && !isHeldByRate(now)
        && outbox.anyWaiting(notice -> notice.view().content().fix() != null);
  }

  /** Why the next NOTIFY has not gone, in words for an operator. Null if none waits. */
  @Nullable String unsent(Instant now) {
    Notice next = outbox.next();
    if (next == null) {
      return null;
    }
    String what = String.join(", ", next.reasons());
    if (isHeldByRate(now)) {
      return "held: " + what + " waits for the watcher's maximum rate";
    }
    return "waiting: " + what + (member == null ? ", until the watcher answers" : ", for its list");
  }

  // Sending

  /** When {@link #send} should be called again, unless an answer comes first. */
  @Nullable Instant nextSendAt() {
    if (courier.isBusy() || filing.isReserving()) {
      return null;
    }
    return courier.notBefore() == null ? outbox.heldUntil(rates()) : courier.notBefore();
  }

  /** Sends the next notice, if there is one and its time has come. */
  void send(Instant now) {
    if (filing.isReserving() || !courier.isReady(now) || outbox.next() == null) {
      return;
    }
    if (member == null && !filing.allows(courier.nextSequence())) {
      filing.reserve(courier.nextSequence(), this::reserved);
      return;
    }
    if (member != null && !member.mayOffer(true)) {
      return;
    }

    Notice notice = outbox.take(rates(), now);
    if (notice != null) {
      try {
        send(notice, now);
      } catch (NoKeyException e) {
        outbox.putBack(latestOnly());
        live.cutOff(DEACTIVATED);
        send(now);
      }
    }
  }

  private void reserved(boolean saved) {
    if (!saved) {
      courier.pauseUntil(live.target.now().plus(STORE_RETRY));
    }
    live.target.turns().inTurn(live::settle);
  }

  private void send(Notice notice, Instant now) throws NoKeyException {
    NotifierContext outside = live.target.outside();
    boolean bodiless = isCutOff() || isSuppressed(notice);
    Views.Document document = document(notice);
    List<Part> body = bodiless ? List.of() : sealed(document.body(), notice);
    if (!bodiless && record().terms().suppressIfMatch() != null) {
      filing.amend(record().terms().unconditional());
    }
    if (live.consent != null) {
      live.consent.spend();
    }
    boolean sealed = SubscriptionEncryption.applies(outside, record());
    boolean located = !bodiless && notice.content().fix() != null;
    Member list = member;
    // A list needs the reason to know a crossing from a plain update, and keeps it to itself.
    String reason = sealed && list == null ? null : notice.header();
    courier.send(
        new Notify(
            record().dialog(),
            courier.nextSequence(),
            state(notice, now),
            document.entityTag(),
            reason,
            body,
            false,
            grantTag == null ? null : grantTag.take()),
        list == null ? outside.sender() : (notify, claim) -> list.send(notify, claim, sealed),
        live.target.turns()::post,
        answer -> live.answered(take(answer, located)));
  }

  /** Step 7, after the entity tag. Attached objects cannot be encrypted, so they stay behind. */
  private List<Part> sealed(List<Part> clear, Notice notice) throws NoKeyException {
    Encryption.Seal seal = SubscriptionEncryption.sealOf(live.target.outside(), record());
    if (seal == null) {
      return clear;
    }
    Part pidf = clear.get(0);
    return List.of(new Part(pidf.contentType(), null, seal.apply(pidf.content(), notice.header())));
  }

  private Next take(NotifyResponse answer, boolean located) {
    Instant now = live.target.now();
    Courier.Result result = courier.judge(answer, now);
    if (result == Courier.Result.RETRY) {
      outbox.putBack(latestOnly());
      if (endReason != null) {
        cutOff(endReason);
      }
      return Next.RETRY;
    }
    if (located && answer.status() < 300) {
      charge(Chargeable.Kind.DELIVERY, Duration.ZERO);
    }
    Notice notice = outbox.delivered();
    if (result == Courier.Result.GONE || notice == null || notice.isLast()) {
      return Next.STOP;
    }
    if (answer.rates() != null) {
      double maxRate = live.target.outside().policy().maxRate();
      Rates agreed =
          answer.rates().agreed(maxRate, Duration.between(now, record().terms().expires()));
      if (!agreed.equals(rates())) {
        filing.amend(record().terms().with(agreed));
      }
    }
    live.target.checkpoints().lags();
    return Next.GO_ON;
  }

  private String state(Notice notice, Instant now) {
    if (notice.isLast()) {
      return "terminated;reason=" + (endReason == null ? "timeout" : endReason);
    }
    return "active" + record().terms().stateParameters(now);
  }

  private Views.Document document(Notice notice) {
    return live.target
        .views()
        .document(record().entity(), notice.content(), notice.filter().first(), live.target.now());
  }

  private boolean latestOnly() {
    return member == null ? rates().hasMaximum() : member.wantsLatestOnly();
  }

  private Rates rates() {
    return record().terms().rates();
  }
}
