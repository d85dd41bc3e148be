package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.Outcome.Subscribed;
import org.locsip.notifier.time.Alarm;
import org.locsip.policy.Decision;

/** The life of one subscription (RFC 6665 4.2): what happens to it, and what it does then. */
final class LiveSubscription extends Watch {
  /**
   * Below the 32 s after which a subscriber stops waiting for the first NOTIFY (RFC 6665 4.1.2.4).
   */
  private static final Duration LONGEST_FETCH = Duration.ofSeconds(25);

  private static final Duration WAIT_FOR_OTHER_TARGETS = Duration.ofMillis(500);

  private enum Phase {
    /** Accepted, and about to have its first NOTIFY. */
    STARTING,
    ACTIVE,
    /** Its last NOTIFY is on the way. */
    ENDING,
    ENDED
  }

  private final @Nullable LocalFeed feed;
  private final Pipeline pipeline;
  private final Delivery delivery;
  private @Nullable OtherTargets others;
  private Phase phase = Phase.STARTING;
  private View assessed = View.NOTHING;

  /** Another Target's grant has changed since the NOTIFY in flight left. */
  private boolean regrantedInFlight;

  private LiveSubscription(
      Target target, Subscription record, Decision decision, @Nullable LocalFeed feed) {
    super(target, decision);
    this.feed = feed;
    pipeline = new Pipeline(filterOf(record.terms()));
    delivery = new Delivery(target, record, feed, this::answered);
  }

  static void start(
      Target target,
      Subscription record,
      Decision decision,
      @Nullable LocalFeed feed,
      Consumer<Outcome> reply) {
    LiveSubscription live = new LiveSubscription(target, record, decision, feed);
    if (feed != null && !feed.attach(live)) {
      return;
    }
    live.delivery.save();
    target.attach(live, record.dialog().isEmergency() || record.terms().qos().emergency());
    target.subscriptions().put(record.dialog().id(), live);
    if (!live.isFetch()) {
      target.rules().follow();
    }
    reply.accept(new Subscribed(record.terms().lifetime(), false));
    live.followOtherTargets();
    live.settle();
  }

  void refresh(Refresh refresh, Asked asked, Consumer<Outcome> reply) {
    Instant now = target.now();
    catchUp(now);
    Subscription record = delivery.record();
    Refused fault =
        isOver() ? Refused.NO_SUCH_DIALOG : refresh.faultIn(record.dialog(), record.watcher());
    if (fault != null) {
      reply.accept(fault);
    } else {
      try {
        Terms next = asked.after(terms(), target.outside().policy().maxRate(), now);
        delivery.agree(record.dialog().refreshed(refresh.sequence(), refresh.contact()), next);
        renew(reply, now);
      } catch (InvalidDocumentException e) {
        reply.accept(new Refused(488, String.valueOf(e.getMessage())));
      }
    }
    settle();
  }

  private void renew(Consumer<Outcome> reply, Instant now) {
    boolean ending = isFetch();
    agree(now);
    Notice notice = assess(false, now);
    boolean suppressed = phase == Phase.ACTIVE && delivery.isSuppressed(notice);
    phase = Phase.ACTIVE;
    if (ending) {
      end();
    }
    reply.accept(new Subscribed(terms().lifetime(), suppressed));
    if (!suppressed) {
      offer(notice.alsoFor(List.of(ending ? Reason.END : Reason.SUBSCRIBE)));
    } else if (ending) {
      finish();
    } else if (terms().isPaused()) {
      delivery.dropAllButOwed();
    } else {
      pipeline.sent(notice);
      delivery.watcherHolds(notice);
    }
  }

  /** A list takes its member's terms from its own, and asks for the present state. */
  void restate(Terms terms) {
    Instant now = target.now();
    catchUp(now);
    if (!isOver()) {
      delivery.agree(delivery.record().dialog(), terms);
      agree(now);
    }
    if (phase == Phase.ACTIVE) {
      offer(assess(false, now).alsoFor(List.of(Reason.SUBSCRIBE)));
    }
    settle();
  }

  boolean isFetch() {
    return terms().isFetch();
  }

  private void agree(Instant now) {
    pipeline.agree(filterOf(terms()), terms(), view(), now);
    followOtherTargets();
  }

  /** A filter may be addressed to the Target by its other URI, or by that of a list. */
  private Filter filterOf(Terms terms) {
    UserId also = feed == null ? target.alias() : feed.listId();
    return terms.filters().filterFor(target.id(), also == null ? target.id() : also);
  }

  @Override
  void locationChanged() {
    catchUp(target.now());
    look();
    settle();
  }

  @Override
  void rulesOutdated() {
    if (!passesRules()) {
      delivery.withdraw();
    }
  }

  @Override
  void rulesArrived() {
    redecide(target.now());
    settle();
  }

  @Override
  void wake() {
    Instant now = target.now();
    catchUp(now);
    if (phase == Phase.ACTIVE && Alarm.isDue(pipeline.wakeAt(), now)) {
      offer(assess(false, now));
    }
    if (phase == Phase.ACTIVE && Alarm.isDue(delivery.periodicAt(), now)) {
      Notice notice = assess(false, now);
      if (notice.reasons().isEmpty() && delivery.isSuppressed(notice)) {
        delivery.skipPeriod(now);
      } else {
        offer(notice.alsoFor(List.of(Reason.PERIODIC)));
      }
    }
    settle();
  }

  @Override
  boolean passesRules() {
    return delivery.record().passesRules();
  }

  private void otherTargetChanged(boolean regranted) {
    Instant now = target.now();
    catchUp(now);
    if (regranted) {
      startOver(now);
      regrantedInFlight = delivery.isBusy();
    }
    if (phase == Phase.ACTIVE) {
      offer(assess(false, now));
    }
    settle();
  }

  private void answered(Delivery.Next next) {
    Instant now = target.now();
    if (next == Delivery.Next.STOP) {
      finish();
      return;
    }
    catchUp(now);
    // A NOTIFY that has to be sent again may be older than the rules.
    if (next == Delivery.Next.RETRY && (regrantedInFlight || holdsWhatIsWithheld())) {
      startOver(now);
    }
    regrantedInFlight = false;
    settle();
  }

  /** Acts on the deadlines that no other event may overtake. */
  private void catchUp(Instant now) {
    if (hasLapsed(now)) {
      redecide(now);
    }
    if (phase == Phase.ACTIVE && Alarm.isDue(terms().expires(), now)) {
      end();
      offer(assess(false, now).alsoFor(List.of(Reason.END)));
    }
  }

  private void redecide(Instant now) {
    if (phase == Phase.ENDED || !decision.admitted()) {
      return;
    }
    if (!passesRules()) {
      decision = target.rules().decide(delivery.record().watcher(), now);
    }
    if (!decision.admitted()) {
      target.audit(delivery.record().watcher(), Admission.Verdict.REVOKED, decision.ruleIds());
      end();
      delivery.reject();
    } else if (!stillGrants(assessed) || holdsWhatIsWithheld()) {
      startOver(now);
    } else {
      look();
    }
  }

  private boolean holdsWhatIsWithheld() {
    return delivery.anyWaiting(notice -> !stillGrants(notice.view()));
  }

  /** Replaces whatever waits with the present state under the present rules. */
  private void startOver(Instant now) {
    if (phase == Phase.STARTING || phase == Phase.ENDED || !decision.admitted()) {
      return;
    }
    List<String> reasons = new ArrayList<>();
    for (Notice dropped : delivery.drain()) {
      if (dropped.isOwed()) {
        reasons.add(dropped.isLast() ? Reason.END : Reason.SUBSCRIBE);
      } else {
        reasons.add(Reason.UPDATE);
      }
    }
    pipeline.rewindTo(delivery.told());
    if (phase == Phase.ACTIVE || reasons.contains(Reason.END)) {
      offer(assess(true, now).alsoFor(reasons));
    }
  }

  /** Assesses the view, if it is not the one that was assessed last. */
  private void look() {
    if (phase == Phase.ACTIVE) {
      View view = view();
      if (view.content().equals(assessed.content())) {
        assessed = view;
      } else {
        offer(assess(true, target.now()));
      }
    }
  }

  private Notice assess(boolean isNew, Instant now) {
    assessed = view();
    return pipeline.assess(
        assessed, isNew, others == null ? Map.of() : others.visible(), terms(), now);
  }

  private void offer(Notice notice) {
    if (delivery.offer(notice)) {
      pipeline.sent(notice);
    }
  }

  /** Ends every event: sends what may go, and sets the alarm for the next deadline. */
  private void settle() {
    if (phase == Phase.ENDED) {
      return;
    }
    Instant now = target.now();
    if (phase == Phase.STARTING && Alarm.isDue(firstNotifyAt(now), now)) {
      begin(now);
    }
    delivery.send(now);
    alarm.ringBy(delivery.nextSendAt());
    if (phase != Phase.ENDING) {
      alarm.ringBy(decision.validUntil());
      alarm.ringBy(phase == Phase.STARTING ? firstNotifyAt(now) : terms().expires());
      alarm.ringBy(Alarm.earlier(pipeline.wakeAt(), delivery.periodicAt()));
    }
  }

  /** Only a one-time fetch waits for a fix that meets its QoS. */
  private Instant firstNotifyAt(Instant now) {
    Terms terms = terms();
    Duration patience = terms.qos().maxResponseTime();
    if (terms.isFetch()
        && patience != null
        && !terms.qos().isMetBy(view().content().fix(), terms.requested(), now)) {
      return terms
          .requested()
          .plus(patience.compareTo(LONGEST_FETCH) < 0 ? patience : LONGEST_FETCH);
    }
    return others == null || others.haveAllReported()
        ? now
        : terms.requested().plus(WAIT_FOR_OTHER_TARGETS);
  }

  private void begin(Instant now) {
    phase = Phase.ACTIVE;
    pipeline.agree(pipeline.filter(), terms(), view(), now);
    Notice first = assess(false, now);
    if (isFetch()) {
      end();
      first = first.alsoFor(List.of(Reason.END));
    }
    offer(first.alsoFor(List.of(Reason.SUBSCRIBE)));
  }

  private void followOtherTargets() {
    if (others == null && !pipeline.filter().otherTargets().isEmpty()) {
      others = new OtherTargets(target, delivery.record().watcher(), this::otherTargetChanged);
    }
    if (others != null) {
      others.follow(pipeline.filter().otherTargets());
    }
  }

  /** From here a refresh gets 481. It stays attached, as its last NOTIFY must follow the rules. */
  private void end() {
    if (!isOver()) {
      phase = Phase.ENDING;
      delivery.forget();
      target.subscriptions().remove(delivery.record().dialog().id());
    }
  }

  void finish() {
    end();
    phase = Phase.ENDED;
    delivery.withdraw();
    alarm.cancel();
    target.detach(this);
    if (feed != null) {
      feed.detach();
    }
    if (others != null) {
      others.follow(Set.of());
    }
  }

  private boolean isOver() {
    return phase == Phase.ENDING || phase == Phase.ENDED;
  }

  private Terms terms() {
    return delivery.record().terms();
  }
}
