package org.locsip.notifier;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterState;
import org.locsip.notifier.enabler.Chargeable;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Outcome.Subscribed;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;

/** The life of one subscription (RFC 6665 4.2): what happens to it, and what it does then. */
final class LiveSubscription extends Watch {
  private enum Phase {
    /** Accepted, and about to have its first NOTIFY. */
    STARTING,
    ACTIVE,
    /** Its last NOTIFY is on the way. */
    ENDING,
    ENDED
  }

  private final Delivery delivery;
  private final Course course;
  private Phase phase = Phase.STARTING;

  /** A SUBSCRIBE waits for the store, and nothing may be sent before its answer. */
  boolean storing;

  /** It has been restored, and has yet to weigh the stored fix under the Target's rules. */
  private boolean restored;

  /** Since the restore, not every other Target has confirmed what this watcher may see of it. */
  private boolean unconfirmed;

  private boolean owesAnswer;

  private LiveSubscription(Target target, Subscription record, @Nullable Decision decision) {
    super(target, decision, record.bypassesRules());
    delivery = new Delivery(this, record.at(target.id()));
    course = new Course(this, delivery);
  }

  // Coming to life

  static void start(
      Target target, Subscription record, Decision decision, Consumer<Outcome> reply) {
    LiveSubscription live = new LiveSubscription(target, record, decision);
    // Attached at once, so that it hears of a change of rules while it is being stored.
    live.attach();
    live.storing = true;
    Member member = live.member();
    if (member != null) {
      member.hear(false);
    }
    target.turns().hold(live.delivery.filing.open(), false, saved -> live.started(saved, reply));
  }

  private void started(boolean saved, Consumer<Outcome> reply) {
    storing = false;
    if (!saved) {
      reply.accept(Refused.NOT_STORED);
      delivery.filing.disown();
      stop();
      return;
    }
    if (!terms().isFetch()) {
      target.rules().follow();
    }
    reply.accept(new Subscribed(terms().lifetime(), false));
    delivery.charge(Chargeable.Kind.SUBSCRIPTION);
    course.followOtherTargets(Map.of());
    seekFixes();
    settle();
  }

  static void restore(Target target, SubscriptionRecord saved, @Nullable Progress atTarget) {
    Subscription record = saved.subscription().under(target.outside().policy());
    Progress progress = saved.latest(atTarget);
    LiveSubscription live = new LiveSubscription(target, record, null);
    live.attach();
    live.restored = true;
    live.delivery.filing.reopen(progress, saved.progress() != null);
    Member member = live.member();
    if (member != null) {
      member.restored();
    }
    if (progress != null) {
      live.phase = Phase.ACTIVE;
      live.owesAnswer = progress.owesAnswer();
      live.course.restore(progress);
    }
    live.course.followOtherTargets(progress == null ? Map.of() : progress.others());
    live.unconfirmed = live.course.awaitsOtherTargets();
    live.setAlarm(target.now());
  }

  private void attach() {
    target.attach(this, record().isUrgent());
    target.countSubscriptions(1);
    if (member() == null && !terms().isFetch()) {
      target.targets().dialogs.put(record().dialog().id(), this);
    }
  }

  // Requests

  /** A list asks for the present state, on the terms that hold already. */
  void restate(Consumer<Outcome> reply) {
    reply.accept(new Subscribed(terms().lifetime(), false));
    if (phase == Phase.ACTIVE) {
      course.agree(target.now());
      course.tell(Reason.SUBSCRIBE, target.now());
    }
    settle();
  }

  /** A list tells of its rate only when it asks, and the present state then stands for the rest. */
  void supersedeWhatWaits() {
    if (phase == Phase.ACTIVE) {
      course.offer(course.assess(false, target.now()), target.now());
    }
  }

  /** Takes the terms that a {@link Renewal} has stored. */
  void renew(Subscription agreed, Consumer<Outcome> reply) {
    // A NOTIFY that is still on its way to the old Contact should go to the new one.
    delivery.withdraw();
    course.withdrawIfWithheld();
    delivery.filing.agree(agreed);
    if (phase == Phase.STARTING && member() != null) {
      reply.accept(new Subscribed(terms().lifetime(), false));
    } else {
      answerRefresh(reply, target.now());
    }
    settle();
  }

  private void answerRefresh(Consumer<Outcome> reply, Instant now) {
    boolean ending = terms().isFetch();
    course.agree(now);
    Notice notice = course.assess(false, now);
    boolean suppressed = phase == Phase.ACTIVE && delivery.isSuppressed(notice);
    phase = Phase.ACTIVE;
    if (ending) {
      end();
    } else {
      delivery.charge(Chargeable.Kind.REFRESH);
      seekFixes();
    }
    reply.accept(new Subscribed(terms().lifetime(), suppressed));
    if (!suppressed) {
      course.offer(notice.alsoFor(List.of(ending ? Reason.END : Reason.SUBSCRIBE)), now);
    } else if (ending) {
      finish();
    } else if (terms().isPaused()) {
      delivery.dropAllButOwed();
    } else {
      course.pipeline.sent(notice);
      delivery.watcherHolds(notice);
    }
  }

  void refuse(Refused refusal, Consumer<Outcome> reply) {
    reply.accept(refusal);
    settle();
  }

  /** The operator ends it. False if it is over already. */
  boolean expel() {
    if (isOver()) {
      return false;
    }
    cutOff(Delivery.REJECTED);
    settle();
    return true;
  }

  // Events

  @Override
  void locationChanged() {
    if (restored) {
      return;
    }
    Instant now = target.now();
    catchUp(now);
    if (phase == Phase.ACTIVE) {
      course.look(now);
    }
    // No NOTIFY will have the GPM asked about a watcher who sees nothing.
    if (consent != null
        && view().content().fix() == null
        && consent.isOlderThan(TargetRules.RETRY, now)) {
      consent.ask(this::reconsider);
    }
    settle();
  }

  @Override
  void rulesOutdated() {
    if (!bypassesRules()) {
      delivery.withdraw();
    }
  }

  @Override
  void rulesArrived() {
    if (restored && consent != null) {
      consent.askPatiently(this::reconsider);
    } else {
      reconsider();
    }
  }

  private void reconsider() {
    Instant now = target.now();
    boolean resuming = restored;
    if (resuming) {
      target.rules().follow();
      decide(now);
      if (decision == null && consent == null && phase == Phase.ACTIVE && !owesAnswer) {
        // The XDMS is down. What waits is kept for its return, unless a NOTIFY is owed before then.
        return;
      }
    }
    restored = false;
    // The stored fix is weighed as of its arrival, or a limit on its age could lose a crossing.
    redecide(resuming ? target.views().since() : now);
    if (resuming) {
      seekFixes();
    }
    if (owesAnswer && phase == Phase.ACTIVE && !DeadlineTimer.isDue(terms().expires(), now)) {
      course.agree(now);
      course.tell(Reason.SUBSCRIBE, now);
    }
    owesAnswer = false;
    settle();
  }

  @Override
  void wake() {
    Instant now = target.now();
    if (DeadlineTimer.isDue(orphanedAt(), now)) {
      finish();
      return;
    }
    catchUp(now);
    if (consent != null && !isOver() && DeadlineTimer.isDue(consent.retryAt(), now)) {
      consent.ask(this::reconsider);
    }
    if (phase == Phase.ACTIVE && DeadlineTimer.isDue(course.pipeline.wakeAt(), now)) {
      course.offer(course.assess(false, now), now);
    }
    if (phase == Phase.ACTIVE && DeadlineTimer.isDue(delivery.periodicAt(), now)) {
      Notice notice = course.assess(false, now);
      if (notice.reasons().isEmpty() && delivery.isSuppressed(notice)) {
        delivery.skipPeriod(now);
      } else {
        course.offer(notice.alsoFor(List.of(Reason.PERIODIC)), now);
      }
    }
    settle();
  }

  /** Another Target in its filter has moved, or grants something else. False if there is none. */
  boolean sighted(TargetMessage.RangeReport sighting) {
    if (!course.take(sighting)) {
      return false;
    }
    Instant now = target.now();
    catchUp(now);
    if (sighting.regranted() && delivery.grantTag != null) {
      delivery.grantTag.otherTargetRegranted();
    }
    if (sighting.regranted() && course.otherTargetRegranted()) {
      startOver(now);
    }
    if (phase == Phase.ACTIVE) {
      FilterState before = course.pipeline.state();
      Notice notice = course.assess(false, now);
      course.offer(notice, now);
      if (!notice.reasons().isEmpty() || !before.equals(notice.filterState())) {
        target.checkpoints().lags();
      }
    }
    if (sighting.regranted()) {
      // The record holds the other Target's fix as it was granted before.
      target.checkpoints().lags();
    }
    settle();
    return true;
  }

  void answered(Delivery.Next next) {
    Instant now = target.now();
    if (next == Delivery.Next.STOP) {
      finish();
      return;
    }
    catchUp(now);
    if (course.cameBackOutdated(next == Delivery.Next.RETRY)) {
      startOver(now);
    }
    settle();
  }

  /** Acts on the deadlines that no other event may overtake. */
  void catchUp(Instant now) {
    if (restored || DeadlineTimer.isDue(lapsesAt(), now)) {
      restored = false;
      redecide(now);
    }
    if (phase == Phase.ACTIVE && DeadlineTimer.isDue(terms().expires(), now)) {
      end();
      course.tell(Reason.END, now);
    }
  }

  void redecide(Instant lookAt) {
    if (phase == Phase.ENDED || delivery.isCutOff()) {
      return;
    }
    decide(target.now());
    course.withdrawIfWithheld();
    if (delivery.grantTag != null) {
      delivery.grantTag.update(!course.isStillGranted());
    }
    if (decision != null && !decision.admitted()) {
      target.audit(watcher(), AuditEvent.Verdict.REVOKED, decision.ruleIds());
      cutOff(Delivery.REJECTED);
    } else if (!course.isStillGranted()) {
      startOver(target.now());
    } else if (phase == Phase.ACTIVE) {
      course.look(lookAt);
    }
  }

  private void startOver(Instant now) {
    if (phase != Phase.STARTING && phase != Phase.ENDED && !delivery.isCutOff()) {
      course.startOver(phase == Phase.ACTIVE, now);
    }
  }

  /** Ends every event: sends what may go, and sets the alarm for the next deadline. */
  void settle() {
    if (phase == Phase.ENDED || storing || (target.rules().isOutdated() && !bypassesRules())) {
      return;
    }
    unconfirmed &= course.awaitsOtherTargets();
    Instant now = target.now();
    if (phase == Phase.STARTING && DeadlineTimer.isDue(FirstNotify.dueAt(this, now), now)) {
      begin(now);
    }
    boolean mustAsk = consent != null && !consent.covers(now) && delivery.hasLocationReady(now);
    if (mustAsk) {
      Objects.requireNonNull(consent).ask(this::reconsider);
    } else if (!unconfirmed || delivery.isCutOff()) {
      delivery.send(now);
      if (phase == Phase.ACTIVE && delivery.owesGrantTag()) {
        // The other server takes it like the answer to a refresh, and passes on only a change.
        course.tell(Reason.SUBSCRIBE, now);
        delivery.send(now);
      }
      wakeBy(delivery.nextSendAt());
    }
    setAlarm(now);
  }

  /** A list ends its members long before this, unless its node died at the wrong moment. */
  private @Nullable Instant orphanedAt() {
    if (member() == null) {
      return null;
    }
    return terms().isFetch() ? terms().expires().plus(MemberFeed.OUTLASTS_LIST) : terms().expires();
  }

  private void setAlarm(Instant now) {
    wakeBy(orphanedAt());
    if (!isOver()) {
      wakeBy(phase == Phase.STARTING ? FirstNotify.dueAt(this, now) : terms().expires());
      wakeBy(DeadlineTimer.earlier(course.pipeline.wakeAt(), delivery.periodicAt()));
      wakeBy(consent == null ? null : consent.retryAt());
    }
    if (!delivery.isCutOff()) {
      // A last NOTIFY that waits must not outlast its grant either.
      wakeBy(lapsesAt());
    }
  }

  private void begin(Instant now) {
    phase = Phase.ACTIVE;
    course.agree(now);
    Notice first = course.assess(false, now);
    if (terms().isFetch()) {
      end();
      first = first.alsoFor(List.of(Reason.END));
    }
    course.offer(first.alsoFor(List.of(Reason.SUBSCRIBE)), now);
  }

  // The end

  /** Nothing more is told but that the subscription is over, for that reason. */
  void cutOff(String reason) {
    end();
    delivery.cutOff(reason);
  }

  /** From here a refresh gets 481. It stays attached, as its last NOTIFY must follow the rules. */
  private void end() {
    if (!isOver()) {
      phase = Phase.ENDING;
      target.countSubscriptions(-1);
      target.targets().dialogs.remove(record().dialog().id(), this);
    }
  }

  void finish() {
    if (phase != Phase.ENDED) {
      delivery.charge(Chargeable.Kind.END);
      stop();
    }
  }

  private void stop() {
    abandon();
    delivery.filing.close();
    target.detach(this);
    course.close();
  }

  @Override
  void abandon() {
    end();
    phase = Phase.ENDED;
    delivery.withdraw();
    wakeAt = null;
  }

  boolean isOver() {
    return phase == Phase.ENDING || phase == Phase.ENDED;
  }

  // What others ask of it

  @Override
  Watcher watcher() {
    return record().watcher();
  }

  @Override
  PositioningPoller.@Nullable Need need() {
    SubscriptionParameters terms = terms();
    if (isOver() || terms.isPaused() || decision == null) {
      return null;
    }
    boolean met = terms.qos().isMetBy(view().content().fix(), terms.requested(), target.now());
    return new PositioningPoller.Need(terms.qos(), record().isUrgent(), met);
  }

  boolean hasProgress() {
    return phase != Phase.STARTING && delivery.filing.isStored();
  }

  Progress progress() {
    return course.saved(delivery.filing.revision(), null, owesAnswer);
  }

  Subscription record() {
    return delivery.record();
  }

  Course course() {
    return course;
  }

  @Nullable Member member() {
    return delivery.member;
  }

  private SubscriptionParameters terms() {
    return record().terms();
  }
}
