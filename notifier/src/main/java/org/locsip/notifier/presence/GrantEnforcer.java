package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.event.Transmitter;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Decision;

/**
 * Takes back from one subscription whatever the rules no longer grant: the NOTIFY in flight, the
 * notices that wait, and what the filter remembers. It ends the subscription of a watcher who is no
 * longer admitted.
 */
final class GrantEnforcer {

  private final NotifierSubscription<Subscription, ?> subscription;
  private final NotificationPipeline pipeline;
  private final Target target;

  /** Null unless the subscriber is another server. */
  private final @Nullable GrantTag grantTag;

  /** The NOTIFY in flight has left, and reveals another Target that now grants something else. */
  private boolean inFlightIsOutdated;

  /** The rules could not be had when they were last needed, so fixes may have gone unevaluated. */
  private boolean rulesWereMissing;

  /** The filter's memory knows of each change of a schedule up to this time. */
  private long scheduleFollowedMillis;

  GrantEnforcer(
      NotifierSubscription<Subscription, ?> subscription,
      NotificationPipeline pipeline,
      Target target) {
    this.subscription = subscription;
    this.pipeline = pipeline;
    this.target = target;
    scheduleFollowedMillis = target.executor().now().toEpochMilli();
    grantTag =
        subscription.record().dialog().takesGrantTags()
            ? new GrantTag(target.id(), pipeline.access(), target.services().context().keys())
            : null;
  }

  /** The stored progress is at least as new as the stored location. */
  void restored() {
    scheduleFollowedMillis = target.views().since().toEpochMilli();
  }

  /** Takes the decision anew, and then evaluates the location as of that time. */
  void reauthorize(Instant asOf, Instant now) {
    if (!subscription.state().mayNotifyState()) {
      return;
    }
    WatcherAccess access = pipeline.access();
    access.decide(now);
    boolean isNewPeriod = followSchedule(asOf, now);
    withdrawIfWithheld();
    boolean stillGranted = pipeline.memory().restsOnlyOn(access::stillGrants) && !holdsWithheld();
    if (grantTag != null) {
      grantTag.update(!stillGranted);
    }
    Decision decision = access.decision();
    if (decision != null && !decision.admitted()) {
      target.audit(subscription.record().watcher(), AuditEvent.Verdict.REVOKED, decision.ruleIds());
      abort(TerminationReason.REJECTED);
      return;
    }

    // An outage is a gap whether or not the Target has moved, as the watcher may not learn that.
    boolean rulesAreBack = rulesWereMissing && access.isKnown();
    if (rulesWereMissing == access.isKnown()
        && subscription.state() != SubscriptionState.STARTING) {
      pipeline.addGap();
    }
    rulesWereMissing = !access.isKnown();
    if (stillGranted) {
      pipeline.process(isNewPeriod ? now : asOf);
    } else {
      startOver(false, now);
    }
    if (isNewPeriod) {
      target.requestFixes(pipeline::demand);
    }
    if (rulesAreBack) {
      reportGap(now);
    }
  }

  /**
   * Once a period of a schedule has begun or ended, the filter starts anew, or it would report what
   * happened outside the hours. Events that wait are kept. Returns whether that was the case.
   */
  private boolean followSchedule(Instant asOf, Instant now) {
    Instant changed = pipeline.access().scheduleChangedAt();
    if (changed == null || changed.toEpochMilli() <= scheduleFollowedMillis) {
      return false;
    }
    if (asOf.isBefore(changed)) {
      pipeline.access().decide(asOf);
      finishPeriod(asOf);
      pipeline.access().decide(now);
    }
    scheduleFollowedMillis = changed.toEpochMilli();
    pipeline.memory().startNewPeriod();
    return true;
  }

  /** After a restart: finds the crossings of a period that ended while the server was down. */
  private void finishPeriod(Instant asOf) {
    WatcherAccess access = pipeline.access();
    FilterMemory memory = pipeline.memory();
    if (!isActive() || !memory.restsOnlyOn(access::stillGrants)) {
      return;
    }
    if (!Objects.equals(memory.evaluated().source(), access.view().source())) {
      pipeline.process(asOf);
    }
    Instant due = memory.wakeAt();
    Instant end = access.lapsesAt();
    if (due != null && end != null && due.isBefore(end)) {
      pipeline.enqueue(pipeline.evaluate(false, due), due);
    }
  }

  private void reportGap(Instant now) {
    if (isActive() && pipeline.queue().isBehind() && !subscription.record().isPaused()) {
      pipeline.notifyFor(Reason.UPDATE, now);
    }
  }

  /** Fixes go unevaluated until the next {@link #reauthorize}, and what waits is kept. */
  void rulesAreMissing() {
    pipeline.addGap(); // At once, so that it is stored with those fixes.
    rulesWereMissing = true;
  }

  /** Another Target in the filter grants something else. */
  void otherTargetGrantChanged(Instant now) {
    if (grantTag != null) {
      grantTag.otherTargetGrantChanged();
    }
    withdraw();
    Notice sent = pipeline.queue().inFlight();
    if (sent != null && sent.revealsOtherTarget()) {
      inFlightIsOutdated = true;
      target.state().markDirty();
    } else {
      withdrawIfWithheld();
    }
    if (pipeline.queue().middleSize() > 0
        || pipeline.queue().stream().anyMatch(Notice::revealsOtherTarget)) {
      startOver(true, now);
    }
  }

  /** The NOTIFY in flight is over. If it is to go again, it must still be granted. */
  void completed(Delivery delivery, Instant now) {
    boolean wasOutdated = inFlightIsOutdated;
    inFlightIsOutdated = false;
    if (!delivery.wasAnswered() && (wasOutdated || holdsWithheld())) {
      startOver(wasOutdated, now);
    }
  }

  /** An event has come back from the store, where no change of rules has reached it. */
  void eventLoaded(Instant now) {
    if (holdsWithheld()) {
      startOver(false, now);
    }
  }

  /** Nothing more is notified but that the subscription is over, for that reason. */
  void abort(TerminationReason reason) {
    subscription.abort(reason);
    withdraw();
    pipeline.abort();
  }

  /** Takes back the NOTIFY in flight. One that has left is at least not retransmitted. */
  void withdraw() {
    Transmitter<?> transmitter = subscription.transmitter();
    if (transmitter.withdraw()) {
      pipeline.completed(Delivery.SEND_AGAIN);
    } else {
      transmitter.recall();
    }
  }

  /** Takes back the NOTIFY in flight if the rules now give something else, or lets it go on. */
  void withdrawIfWithheld() {
    Notice inFlight = pipeline.queue().inFlight();
    if (inFlight != null && isWithheld(inFlight)) {
      withdraw();
    } else if (!inFlightIsOutdated && !pipeline.access().awaitsRules()) {
      subscription.transmitter().resumeRetransmission();
    }
  }

  /**
   * Replaces what waits with the present state under the present rules, from the first notice that
   * those withhold or, if asked, that reveals another Target. A watcher is told of a gap only for
   * an event that it could still have been shown, or the gap itself would reveal a crossing.
   */
  private void startOver(boolean otherTargetToo, Instant now) {
    if (subscription.state() == SubscriptionState.STARTING
        || !subscription.state().mayNotifyState()) {
      return;
    }
    DecisionTrace.note(
        target,
        subscription.record(),
        Kind.DECISION,
        "the grant has changed: what it no longer covers is dropped");
    withdraw();
    NoticeQueue queue = pipeline.queue();
    List<String> reasons = new ArrayList<>();
    Predicate<Notice> withheld =
        notice -> isWithheld(notice) || (otherTargetToo && notice.revealsOtherTarget());
    Executor inTurn = task -> subscription.post(source -> task.run());
    for (Notice dropped : queue.withdrawFrom(withheld, otherTargetToo, inTurn, this::gapCounted)) {
      if (dropped.isMandatory()) {
        reasons.add(dropped.isLast() ? Reason.END : Reason.SUBSCRIBE);
      } else {
        reasons.add(Reason.UPDATE);
      }
    }
    Notice kept = queue.isEmpty() ? queue.lastSent() : queue.peekLast();
    pipeline.memory().rewindTo(kept);
    if (kept != null && isOfEarlierPeriod(kept.lastSent())) {
      pipeline.memory().startNewPeriod();
    }
    if (isActive() || reasons.contains(Reason.END)) {
      pipeline.enqueue(pipeline.evaluate(true, now).alsoFor(reasons), now);
    }
    target.state().markDirty();
  }

  private boolean isOfEarlierPeriod(@Nullable Fix fix) {
    Instant changed = pipeline.access().scheduleChangedAt();
    return changed != null && fix != null && fix.timestamp().isBefore(changed);
  }

  private void gapCounted() {
    target.state().markDirty();
    if (pipeline.queue().endsWithGap()) {
      reportGap(target.executor().now());
    }
  }

  private boolean holdsWithheld() {
    return pipeline.queue().stream().anyMatch(this::isWithheld);
  }

  /** An event stays under a wider grant. An update does not, as a better one can take its place. */
  private boolean isWithheld(Notice notice) {
    WatcherAccess access = pipeline.access();
    return !notice.restsOnlyOn(notice.number() > 0 ? access::stillCovers : access::stillGrants);
  }

  boolean isInFlightOutdated() {
    return inFlightIsOutdated;
  }

  @Nullable GrantTag grantTag() {
    return grantTag;
  }

  private boolean isActive() {
    return subscription.state() == SubscriptionState.ACTIVE;
  }
}
