package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.event.EventSource;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.PendingSubscribe;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.targets.GpmPermission;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.TargetRules;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Decision;

/**
 * One Target, as the source of one subscription. It reacts to fixes, changes of rules, refreshes
 * and timers by driving the {@link NotificationPipeline}, and the {@link GrantEnforcer}. Nothing is
 * sent while new rules are awaited, or without a GPM's fresh consent.
 */
final class PresenceSource implements EventSource {
  private final NotifierSubscription<Subscription, PresenceSource> subscription;
  private final NotificationPipeline pipeline;
  private final Target target;

  private final GrantEnforcer grants;

  /** It has been restored, and has yet to evaluate the stored fix under the Target's rules. */
  private boolean restored;

  /** Since the restore, not every other Target has confirmed what this watcher may see of it. */
  private boolean unconfirmed;

  /** The next event is being stored, and may leave only after that. */
  private boolean storingEvent;

  PresenceSource(
      NotifierSubscription<Subscription, PresenceSource> subscription,
      Target target,
      @Nullable Decision decision) {
    this.subscription = subscription;
    this.target = target;
    pipeline = new NotificationPipeline(subscription, target, decision);
    grants = new GrantEnforcer(subscription, pipeline, target);
  }

  @Override
  public void started(PendingSubscribe request) {
    if (!request.isLast()) {
      target.rules().followChanges();
    }
    request.accept(false);
    pipeline.followFilter(Map.of());
    requestFixes();
  }

  void restore(@Nullable Progress progress, Set<Stored.Key> unclaimed) {
    restored = true;
    grants.restored();
    if (progress != null) {
      pipeline.restore(progress, unclaimed);
    }
    pipeline.followFilter(progress == null ? Map.of() : progress.others());
    unconfirmed = pipeline.awaitsOtherTargets();
    subscription.resume(progress != null, progress == null ? null : progress.backlog().pace());
  }

  // Requests

  void refresh(SubscribeRequest asked, PendingSubscribe request) {
    try {
      SubscriptionParameters next = asked.after(parameters(), context().policy().maxRate(), now());
      renew(next, request, () -> answerRefresh(request));
    } catch (InvalidDocumentException e) {
      request.refuse(Refused.unacceptable(e));
    }
  }

  /** Takes parameters without a SUBSCRIBE of its own, and notifies the present state. */
  void restate(SubscriptionParameters next, Consumer<Outcome> reply) {
    subscription.catchUp(now());
    if (state().isOver() || next.equals(parameters())) {
      reply.accept(new Outcome.Subscribed(parameters().lifetime(), false));
      if (isActive()) {
        agree(now());
        pipeline.notifyFor(Reason.SUBSCRIBE, now());
      }
      return;
    }
    PendingSubscribe request = new PendingSubscribe(next.lifetime(), reply);
    renew(
        next,
        request,
        () -> {
          if (isActive()) {
            answerRefresh(request);
          } else {
            request.accept(false); // Its first notification is still to come.
          }
        });
  }

  /**
   * New parameters need a key and the GPM's consent. Nothing keeps a watcher from unsubscribing.
   */
  private void renew(SubscriptionParameters next, PendingSubscribe request, Runnable answer) {
    Refused noKey =
        request.isLast()
            ? null
            : SubscriptionEncryption.faultIn(context(), renewed(record(), next));
    GpmPermission gpm = access().gpm();
    if (noKey != null) {
      request.refuse(noKey);
    } else if (gpm == null || request.isLast()) {
      store(next, request, answer);
    } else {
      gpm.askFirst(() -> subscription.handle(self -> storeIfAdmitted(next, request, answer)));
    }
  }

  private void storeIfAdmitted(
      SubscriptionParameters next, PendingSubscribe request, Runnable answer) {
    if (state() == SubscriptionState.MOVED) {
      request.refuse(Refused.MOVED);
      return;
    }
    grants.reauthorize(now(), now());
    if (state().isOver() || access().decision() == null) {
      request.refuse(state().isOver() ? Refused.BLOCKED : TargetRules.UNAVAILABLE);
    } else {
      store(next, request, answer);
    }
  }

  private void store(SubscriptionParameters next, PendingSubscribe request, Runnable answer) {
    subscription.commit(
        request,
        current -> renewed(current, next),
        () -> {
          // A write of the Target during this one may have stored the progress from before it.
          target.state().markDirty();
          // A NOTIFY that is still on its way to the old Contact should go to the new one.
          grants.withdraw();
          grants.withdrawIfWithheld();
          answer.run();
        });
  }

  private Subscription renewed(Subscription current, SubscriptionParameters next) {
    return current.with(next, SubscriptionEncryption.applies(context(), current.watcher(), next));
  }

  private void answerRefresh(PendingSubscribe request) {
    Instant now = now();
    agree(now);
    Notice notice = pipeline.evaluate(false, now);
    boolean suppressed = isActive() && pipeline.watcherHasState(notice, now);
    subscription.activate();
    if (request.isLast()) {
      subscription.end(TerminationReason.REQUESTED);
    } else {
      requestFixes();
    }
    request.accept(suppressed);
    if (!suppressed) {
      pipeline.enqueue(
          notice.alsoFor(List.of(request.isLast() ? Reason.END : Reason.SUBSCRIBE)), now);
    } else if (request.isLast()) {
      subscription.finish();
    } else if (parameters().isPaused()) {
      pipeline.dropAllButMandatory();
    } else {
      pipeline.watcherHolds(notice);
    }
  }

  /** Takes the parameters of a SUBSCRIBE, which is about to be answered. */
  private void agree(Instant now) {
    pipeline.memory().agree(record().filter(target.alias()), parameters(), access().view(), now);
    pipeline.followFilter(Map.of());
  }

  /** The sink now wants only the latest, so what waits is merged into the present state. */
  void coalesce() {
    if (isActive()) {
      pipeline.enqueue(pipeline.evaluate(false, now()), now());
    }
  }

  @Override
  public void abort(TerminationReason reason) {
    grants.abort(reason);
  }

  // The Target's events

  void locationChanged() {
    if (restored) {
      return;
    }
    Instant now = now();
    subscription.catchUp(now);
    pipeline.process(now);
    // A watcher who sees nothing gets no NOTIFY, for which the GPM would be asked.
    GpmPermission gpm = access().gpm();
    if (gpm != null
        && access().view().content().fix() == null
        && gpm.isOlderThan(TargetRules.RETRY, now)) {
      gpm.ask(this::gpmAnswered);
    }
  }

  void lateFixesGathered(List<TrackPoint> track) {
    if (!restored) {
      subscription.catchUp(now());
      if (isActive()) {
        pipeline.processLate(track, now());
      }
    }
  }

  void rulesOutdated() {
    if (!record().bypassesRules()) {
      grants.withdraw();
    }
  }

  void rulesArrived() {
    GpmPermission gpm = access().gpm();
    if (restored && gpm != null) {
      gpm.askAfterRestart(this::gpmAnswered);
    } else {
      applyNewRules();
    }
  }

  private void gpmAnswered() {
    subscription.handle(PresenceSource::applyNewRules);
  }

  private void applyNewRules() {
    if (state().isFinal()) {
      return;
    }
    Instant now = now();
    boolean resuming = restored;
    if (resuming) {
      target.rules().followChanges();
      access().decide(now);
      if (access().decision() == null
          && access().gpm() == null
          && isActive()
          && !pipeline.owesNotify()) {
        // The XDMS is down. What waits is kept for its return, unless a NOTIFY is owed before then.
        grants.rulesAreMissing();
        return;
      }
    }
    finishRestoring(now);
    // The stored fix is evaluated as of its arrival, or a limit on its age could lose a crossing.
    grants.reauthorize(resuming ? target.views().since() : now, now);
    if (resuming) {
      requestFixes();
    }
    if (pipeline.owesNotify() && isActive() && !DeadlineTimer.isDue(parameters().expires(), now)) {
      agree(now);
      pipeline.notifyFor(Reason.SUBSCRIBE, now);
    }
    pipeline.clearOwedNotify();
  }

  /** One that was ending gets its waiting events, but no fix that came after its end. */
  private void finishRestoring(Instant now) {
    if (restored && isActive() && target.views().since().isAfter(parameters().expires())) {
      subscription.end(TerminationReason.REQUESTED);
      pipeline.enqueue(Notice.EMPTY_END, now);
    }
    restored = false;
  }

  /** Acts on the timers that are due, if any. */
  void wake() {
    Instant now = now();
    if (DeadlineTimer.isDue(subscription.sink().orphanedAt(parameters()), now)) {
      subscription.finish();
      return;
    }
    subscription.catchUp(now);
    GpmPermission gpm = access().gpm();
    if (gpm != null && !state().isOver() && DeadlineTimer.isDue(gpm.retryAt(), now)) {
      gpm.ask(this::gpmAnswered);
    }
    if (isActive() && DeadlineTimer.isDue(pipeline.memory().wakeAt(), now)) {
      pipeline.enqueue(pipeline.evaluate(false, now), now);
    }
    if (isActive() && DeadlineTimer.isDue(periodicAt(), now)) {
      Notice notice = pipeline.evaluate(false, now);
      if (!notice.callsForNotification() && pipeline.watcherHasState(notice, now)) {
        subscription.transmitter().restartPace(now);
      } else {
        pipeline.enqueue(notice.alsoFor(List.of(Reason.PERIODIC)), now);
      }
    }
  }

  /** Another Target in its filter has moved, or grants something else. */
  void rangeReported(TargetMessage.RangeReport report) {
    Instant now = now();
    pipeline.takeReport(report);
    subscription.catchUp(now);
    if (report.grantChanged()) {
      grants.otherTargetGrantChanged(now);
    }
    if (isActive()) {
      pipeline.processReport(now);
    }
  }

  // Changes of rules

  @Override
  public void catchUp(Instant now) {
    if (restored || DeadlineTimer.isDue(access().lapsesAt(), now)) {
      finishRestoring(now);
      grants.reauthorize(now, now);
    }
  }

  // Sending

  @Override
  public boolean isSuspended() {
    return access().awaitsRules() || (restored && state() != SubscriptionState.ABORTING);
  }

  @Override
  public void expired(Instant now) {
    pipeline.notifyFor(Reason.END, now);
  }

  @Override
  public void advance(Instant now) {
    unconfirmed &= pipeline.awaitsOtherTargets();
    if (state() == SubscriptionState.STARTING && DeadlineTimer.isDue(firstNotifyAt(now), now)) {
      begin(now);
    }
    if (isActive()) {
      subscription.sink().shows(pipeline.memory().evaluated().content().fix());
    }
    if (!pipeline.queue().isEmpty() && subscription.transmitter().isReady(now)) {
      pipeline.dropUnchanged(now);
    }
    GrantTag grantTag = grants.grantTag();
    if (grantTag != null
        && grantTag.isOwed()
        && isActive()
        && !unconfirmed
        && pipeline.queue().isEmpty()) {
      // The other server takes it like the answer to a refresh, and passes on only a change.
      pipeline.notifyFor(Reason.SUBSCRIBE, now);
    }
    GpmPermission gpm = access().gpm();
    if (gpm != null && needsConsent(now)) {
      gpm.ask(this::gpmAnswered);
    }
    storeNextEvent(now);
    if (pipeline.queue().isNextInStore()) {
      pipeline.queue().loadNext(add -> subscription.post(self -> eventLoaded(add)));
    }
  }

  private void eventLoaded(Runnable add) {
    add.run();
    grants.eventLoaded(now());
  }

  /** Once it is due, so that a rate or an absent watcher costs no write for each event. */
  private void storeNextEvent(Instant now) {
    if (!storingEvent
        && pipeline.queue().isBehind()
        && subscription.transmitter().isReady(now)
        && !pipeline.isHeldByRate(now)
        && pipeline.queue().commitNext()
        && subscription.isStored()) {
      storingEvent = true;
      target.state().flushSoon(() -> subscription.handle(self -> storingEvent = false));
    }
  }

  /** Whether the next event is being written or read. */
  boolean awaitsStore() {
    return storingEvent || pipeline.queue().isNextInStore();
  }

  private void begin(Instant now) {
    subscription.activate();
    agree(now);
    Notice first = pipeline.evaluate(false, now);
    if (parameters().isFetch()) {
      subscription.end(TerminationReason.REQUESTED);
      first = first.alsoFor(List.of(Reason.END));
    }
    pipeline.enqueue(first.alsoFor(List.of(Reason.SUBSCRIBE)), now);
  }

  /** Whether a NOTIFY could go now, a location waits, and the GPM has not allowed one. */
  private boolean needsConsent(Instant now) {
    GpmPermission gpm = access().gpm();
    return gpm != null
        && !gpm.covers(now)
        && subscription.transmitter().isReady(now)
        && !pipeline.isHeldByRate(now)
        && pipeline.queue().stream().anyMatch(notice -> notice.view().content().fix() != null);
  }

  @Override
  public @Nullable Instant nextEventAt(Instant now) {
    boolean blocked =
        needsConsent(now)
            || ((unconfirmed || storingEvent) && state() != SubscriptionState.ABORTING);
    return blocked ? null : pipeline.nextSendAt(now);
  }

  @Override
  public @Nullable Notification take(Instant now) {
    try {
      Notification next = pipeline.takeNotification(grants.grantTag(), now);
      GpmPermission gpm = access().gpm();
      if (gpm != null) {
        gpm.spend();
      }
      return next;
    } catch (NoKeyException e) {
      pipeline.completed(Delivery.SEND_AGAIN);
      abort(TerminationReason.DEACTIVATED);
      return null;
    }
  }

  @Override
  public void completed(Delivery delivery, Instant now) {
    if (delivery == Delivery.GONE || !pipeline.completed(delivery)) {
      return;
    }
    if (!delivery.wasAnswered() && state() == SubscriptionState.ABORTING) {
      subscription.transmitter().recall();
      pipeline.abort();
    }
    subscription.catchUp(now);
    grants.completed(delivery, now);
  }

  @Override
  public @Nullable Instant nextDeadline(Instant now) {
    Instant next = subscription.sink().orphanedAt(parameters());
    if (!state().isOver()) {
      GpmPermission gpm = access().gpm();
      next = DeadlineTimer.earlier(next, isActive() ? periodicAt() : firstNotifyAt(now));
      next = DeadlineTimer.earlier(next, pipeline.memory().wakeAt());
      next = DeadlineTimer.earlier(next, gpm == null ? null : gpm.retryAt());
    }
    // A last NOTIFY that waits must not outlast its grant either.
    return state().mayNotifyState() ? DeadlineTimer.earlier(next, access().lapsesAt()) : next;
  }

  @Override
  public void finished() {
    pipeline.close();
  }

  @Override
  public void released(boolean resumesElsewhere) {
    pipeline.queue().close();
  }

  private Instant firstNotifyAt(Instant now) {
    return FirstNotify.dueAt(
        parameters(), access(), target.isBeingLocated(), pipeline.awaitsOtherTargets(), now);
  }

  private @Nullable Instant periodicAt() {
    return parameters().isPaused() || !pipeline.queue().isIdle()
        ? null
        : subscription.transmitter().periodicAt();
  }

  // The store

  /** With a {@code proposed} filter, as it will stand once that refresh has been answered. */
  Progress saved(long revision, @Nullable Filter proposed) {
    return pipeline.saved(revision, proposed, grants.isInFlightOutdated());
  }

  NotificationPipeline pipeline() {
    return pipeline;
  }

  // Shorthand

  private void requestFixes() {
    target.requestFixes(pipeline::demand);
  }

  private boolean isActive() {
    return state() == SubscriptionState.ACTIVE;
  }

  private SubscriptionState state() {
    return subscription.state();
  }

  private Subscription record() {
    return subscription.record();
  }

  private SubscriptionParameters parameters() {
    return record().parameters();
  }

  private WatcherAccess access() {
    return pipeline.access();
  }

  private NotifierContext context() {
    return target.services().context();
  }

  private Instant now() {
    return target.executor().now();
  }
}
