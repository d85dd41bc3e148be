package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.StoredEvents;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.LastDecision;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.model.View;
import org.locsip.notifier.targets.FixDemand;
import org.locsip.notifier.targets.HeldBy;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.Views;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Decision;
import org.locsip.qos.Qos;

/**
 * The way of a location to one watcher: the seven steps of LOCSIP 5.2.1.
 *
 * <p>Steps 1 to 4 run for each fix, and make a {@link Notice}, which waits in the queue if it calls
 * for a NOTIFY. Steps 5 to 7 run when the subscription can send. No step after the first sees more
 * than the watcher's view. A notice keeps the views that it rests on, so that it can be taken back
 * if the rules change before it has left.
 *
 * <p>All that is stored of a subscription's progress is here. A fix need not mark the Target's
 * record dirty, as it is evaluated again after a restart. Every other change marks it here.
 */
final class NotificationPipeline {
  private static final List<String> ANSWER = List.of(Reason.SUBSCRIBE);
  private static final List<String> REPEATS = List.of(Reason.SUBSCRIBE, Reason.PERIODIC);

  private final NotifierSubscription<Subscription, ?> subscription;
  private final Target target;
  private final WatcherAccess access;
  private final FilterMemory memory;
  private final NoticeQueue queue;

  /** Null unless the filter measures against other Targets. */
  private @Nullable OtherTargets others;

  /** A SUBSCRIBE from before a restart has yet to get its NOTIFY. */
  private boolean owesNotify;

  /** For the operator: the step that would hold the last fix back, and the one that did. */
  private HeldBy likelyBlockingStep = HeldBy.RULES;

  private @Nullable HeldBy heldBy;
  private long decidedMillis;

  // The rest of the LastDecision
  private List<String> decidedReasons = ANSWER;
  private boolean refused;
  private long waitingSinceMillis;

  /** Without a decision, the watcher sees nothing yet. */
  NotificationPipeline(
      NotifierSubscription<Subscription, ?> subscription,
      Target target,
      @Nullable Decision decision) {
    this.subscription = subscription;
    this.target = target;
    Subscription record = subscription.record();
    access =
        record.bypassesRules()
            ? target.accessBypassingRules(record.watcher())
            : target.accessFor(record.watcher(), decision, true);
    memory =
        new FilterMemory(
            record.filter(target.alias()),
            target.watches().viewCache(),
            target.services().context().fences());
    queue = new NoticeQueue(target.services().context().eventBudget());
    decidedMillis = record.parameters().requested().toEpochMilli();
  }

  /**
   * Steps 1 to 4. {@code isNew} is true for a changed view, false for a timer or another's move.
   */
  Notice evaluate(boolean isNew, Instant now) {
    SubscriptionParameters parameters = subscription.record().parameters();

    // 1. Authorization (5.2.1.1)
    View view = access.view();
    Fix seen = view.content().fix();
    // 2. Suppression (5.2.1.2). The filter still follows the Target, to be right after the pause.
    boolean paused = parameters.isPaused();
    // 3. QoS (5.2.1.3)
    Qos qos = parameters.qos();
    Fix usable = seen == null ? null : qos.deliverable(seen, parameters.requested(), now);
    boolean discarded = seen != null && usable == null;
    boolean drives =
        seen == null || (!discarded && qos.drivesFilter(seen, parameters.requested(), now));
    boolean isBetterFix = memory.takeBetterFix(seen, parameters, now);
    // 4. Filter (5.2.1.4): what to show, and whether a trigger fires
    LocationContent content =
        view.showing(
            usable == null ? null : memory.filter().select(usable), parameters.acceptsRelated());
    Instant periodStart = access.scheduleChangedAt();
    boolean foundInside = periodStart != null && drives && memory.takeFirstSides(seen, periodStart);
    Notice notice = memory.evaluate(view, content, drives, isNew, otherLocations(), qos, now);
    noteLikelyBlockingStep(paused, discarded || !drives);
    if (paused) {
      return notice.whilePaused();
    } else if (isBetterFix) {
      return notice.alsoFor(List.of(Reason.QOS));
    }
    boolean isUpdate =
        !notice.isTriggered()
            && isNew
            && !discarded
            && (foundInside || memory.isUpdate(content, view));
    return isUpdate ? notice.alsoFor(List.of(Reason.UPDATE)) : notice;
  }

  /** Step 5, rate control (5.2.1.6): when the next notice may go. Null if none waits. */
  @Nullable Instant nextSendAt(Instant now) {
    Notice next = queue.peek();
    if (next == null) {
      return null;
    }
    boolean mandatory =
        next.isMandatory() || Objects.requireNonNull(queue.peekLast()).isMandatory();
    return mandatory ? now : subscription.transmitter().paced(now);
  }

  boolean isHeldByRate(Instant now) {
    Instant release = nextSendAt(now);
    return release != null && release.isAfter(now);
  }

  /** Steps 6 and 7, for the next notice. It is then in flight. */
  Notification takeNotification(@Nullable GrantTag grantTag, Instant now) throws NoKeyException {
    Notice notice = queue.take();
    if (subscription.sink().takesEvents()) {
      return eventsOf(notice, now);
    }
    // 6. Entity tag (5.2.1.5): a watcher who holds this state gets no body
    Views.Document document = document(notice, now);
    boolean bodiless =
        subscription.state() == SubscriptionState.ABORTING || watcherHasState(notice, now);
    // 7. Generation (5.2.1.7), and encryption (6.2)
    Reason reason = notice.reason(queue.gapBefore(notice));
    Notification.Content content =
        SubscriptionEncryption.contentFor(
            target.services().context(),
            subscription.record(),
            bodiless ? List.of() : document.body(),
            bodiless ? null : notice.content().fix(),
            reason);
    String tag = grantTag == null ? null : grantTag.take();
    return new Notification(notice.isLast(), document.entityTag(), reason, content, tag);
  }

  /** Step 7 for an application, which has no entity tags, and cannot decrypt. */
  private Notification eventsOf(Notice notice, Instant now) throws NoKeyException {
    Subscription record = subscription.record();
    if (subscription.state() != SubscriptionState.ABORTING
        && SubscriptionEncryption.applies(target.services().context(), record)) {
      throw new NoKeyException(Refused.ONLY_ENCRYPTED.cause());
    }
    Reason reason = notice.reason(queue.gapBefore(notice));
    Fix fix = notice.content().fix();
    Notification.Content content =
        Notification.Content.of(
            FeedEvent.of(target.id(), reason, fix, now), fix, notice.evidenceIn(record.number()));
    return new Notification(notice.isLast(), null, reason, content, null);
  }

  /** RFC 5839 6.3: whether the watcher has said that it holds this state, or wants none. */
  boolean watcherHasState(Notice notice, Instant now) {
    Subscription record = subscription.record();
    Notice sent = queue.lastSent();
    return record.suppressIfMatch() != null
        && (record.isPaused()
            || record.suppresses(document(notice, now).entityTag())
            || (sent != null
                && !notice.view().distinguishes(sent.content(), notice.content())
                && record.suppresses(document(sent, now).entityTag())));
  }

  private Views.Document document(Notice notice, Instant now) {
    Subscription record = subscription.record();
    if (record.dialog().dereference() == null) {
      return access.document(record.entity(), notice.content(), notice.filter().first(), now);
    }
    Fix fix = notice.content().fix();
    LocationContent unnamed =
        new LocationContent(fix == null ? null : fix.withoutIdentifiers(), List.of());
    return access.document(
        PidfWriter.pseudonym(record.number()), unnamed, notice.filter().first(), now);
  }

  /** The fixes that step 3 wants of a positioning system, if any. */
  @Nullable FixDemand demand() {
    SubscriptionParameters parameters = subscription.record().parameters();
    Decision decision = access.decision();
    if (subscription.state().isOver()
        || parameters.isPaused()
        || decision == null
        || decision.isOffSchedule()) {
      return null;
    }
    Fix seen = access.view().content().fix();
    boolean met =
        parameters.qos().isMetBy(seen, parameters.requested(), subscription.executor().now());
    return new FixDemand(parameters.qos(), subscription.record().isUrgent(), met);
  }

  // Between steps 4 and 5: the queue

  /** Takes the present view through steps 1 to 4, unless it shows the same as the last. */
  void process(Instant now) {
    if (subscription.state() != SubscriptionState.ACTIVE) {
      return;
    }
    View view = access.view();
    View before = memory.evaluated();
    if (view.content().equals(before.content())) {
      if (!Objects.equals(view.source(), before.source())) {
        held(HeldBy.RULES, now);
      }
      memory.setEvaluated(view);
      DecisionTrace.held(target, subscription, this, HeldBy.RULES);
      return;
    }
    List<Notice> earlier =
        memory.looksBack() ? pastCrossings(now).before(view, otherLocations()) : List.of();
    Notice notice = evaluate(true, now);
    for (int i = 0; i < earlier.size(); i++) {
      enqueue(earlier.get(i), now);
    }
    enqueue(notice, now);
    if (!notice.callsForNotification() && earlier.isEmpty()) {
      held(likelyBlockingStep, now);
      DecisionTrace.held(target, subscription, this, likelyBlockingStep);
    } else if (isHeldByRate(now)) {
      target.services().metrics().held(HeldBy.RATE);
    }
  }

  /** Steps 1 to 4 for a Target's late fixes. Its record is stored next. */
  void processLate(List<TrackPoint> track, Instant now) {
    if (memory.filter().usesLateFixes() && !subscription.record().parameters().isPaused()) {
      pastCrossings(now).among(track).forEach(notice -> enqueue(notice, now));
    }
  }

  PastCrossings pastCrossings(Instant now) {
    return new PastCrossings(memory, access, subscription.record().parameters(), now);
  }

  /** Notifies the present state for that reason, whatever the filter says. */
  void notifyFor(String reason, Instant now) {
    enqueue(evaluate(false, now).alsoFor(List.of(reason)), now);
  }

  void enqueue(Notice notice, Instant now) {
    if (notice.callsForNotification()) {
      noteNotifying(notice, now);
    }
    if (!notice.isDiscarded() && queue.offer(notice, latestOnly())) {
      memory.markQueued(notice);
    }
    if (notice.callsForNotification()) {
      DecisionTrace.queued(target, subscription, this, notice, now);
    }
  }

  /** Drops the next notice if it is a plain update, and the Target is back where it was. */
  void dropUnchanged(Instant now) {
    if (queue.dropUnchanged()) {
      heldBy = HeldBy.RULES;
      decidedMillis = now.toEpochMilli();
    }
  }

  /** The watcher has this document already, but has yet to learn of any trigger. */
  void watcherHolds(Notice notice) {
    if (notice.callsForNotification()) {
      noteNotifying(notice, target.executor().now());
    }
    memory.markQueued(notice);
    if (!notice.isDiscarded()) {
      queue.offer(notice, latestOnly());
    }
    queue.watcherHolds(notice);
  }

  /** For a watcher who pauses. The events that are dropped count as a gap. */
  void dropAllButMandatory() {
    if (queue.stream().anyMatch(notice -> !notice.isMandatory())) {
      heldBy = HeldBy.SUPPRESSION;
    }
    List<Notice> mandatory = queue.dropAll().stream().filter(Notice::isMandatory).toList();
    for (Notice notice : mandatory) {
      String reason = notice.isLast() ? Reason.END : Reason.SUBSCRIBE;
      queue.offer(notice.whilePaused().alsoFor(List.of(reason)), true);
    }
    target.state().markDirty();
  }

  /** Leaves only a last notice without any state. */
  void abort() {
    queue.close();
    queue.offer(Notice.EMPTY_END, true);
  }

  /** Fixes have gone unevaluated, or events were dropped, through no choice of the Target's. */
  void addGap() {
    if (memory.filter().hasTriggers() && !queue.endsWithGap()) {
      queue.addGap(1);
      DecisionTrace.note(
          target, subscription.record(), Kind.DELIVERY, "a gap: some fixes were not evaluated");
      target.state().markDirty();
    }
  }

  /** The notice in flight has had that outcome. False if the last has been answered. */
  boolean completed(Delivery delivery) {
    Notice notice = queue.inFlight();
    queue.completed(delivery, latestOnly());
    memory.acknowledged(queue.lastSent());
    if (!delivery.wasAnswered()) {
      return true;
    } else if (notice == null || notice.isLast()) {
      return false;
    }
    if (notice.reasons().containsAll(decidedReasons)) {
      refused = delivery == Delivery.REFUSED;
    }
    target.state().markDirty();
    return true;
  }

  /** Whether every view passes that the filter, or a notice on the heap, may yet reveal. */
  boolean restsOnlyOn(Predicate<View> test) {
    return memory.restsOnlyOn(test)
        && Stream.concat(Stream.ofNullable(queue.inFlight()), queue.stream())
            .allMatch(notice -> notice.restsOnlyOn(test));
  }

  /** RFC 6446 5.3: under a maximum rate, only the latest state waits. */
  private boolean latestOnly() {
    return subscription.record().rates().hasMaximum() || subscription.sink().wantsLatestOnly();
  }

  // Other Targets

  /** Follows what the filter needs now: the Targets that it names, and late fixes. */
  void followFilter(Map<UserId, Fix> lastSeen) {
    if (memory.filter().usesLateFixes()) {
      target.keepTrack();
    }
    Set<UserId> wanted = memory.filter().otherTargets();
    if (others == null && !wanted.isEmpty()) {
      others = new OtherTargets(target.messenger(), subscription.record(), lastSeen);
    }
    if (others != null) {
      others.follow(wanted);
    }
  }

  boolean follows(UserId other) {
    return others != null && others.follows(other);
  }

  boolean awaitsOtherTargets() {
    return others != null && !others.haveAllReported();
  }

  void takeReport(TargetMessage.RangeReport report) {
    Objects.requireNonNull(others).take(report);
    if (report.afterGap()) {
      addGap();
    }
    if (report.grantChanged()) {
      target.state().markDirty(); // It holds the other Target's fix as it was granted before.
    }
  }

  /** The other Target's record does not store this filter's state, so ours is marked dirty. */
  void processReport(Instant now) {
    FilterState before = memory.state();
    Notice notice = evaluate(false, now);
    enqueue(notice, now);
    if (notice.callsForNotification() || !before.equals(notice.filterState())) {
      target.state().markDirty();
    }
  }

  private Map<UserId, Fix> otherLocations() {
    return others == null ? Map.of() : others.visible();
  }

  // The store

  /** With a {@code proposed} filter, as it will stand once that refresh has been answered. */
  Progress saved(long revision, @Nullable Filter proposed, boolean inFlightIsOutdated) {
    Subscription record = subscription.record();
    Filter filter = proposed == null ? memory.filter() : proposed;
    return new Progress(
        record.number(),
        revision,
        proposed != null || owesNotify || inFlightIsOutdated,
        memory.evaluated(),
        memory.saved(filter),
        queue.saved(
            record, target.store(), filter, !inFlightIsOutdated, subscription.transmitter().pace()),
        Map.copyOf(otherLocations()),
        lastDecision());
  }

  void restore(Progress saved, Set<Stored.Key> unclaimed) {
    owesNotify = saved.owesNotify();
    memory.restore(saved.evaluated(), saved.baseline());
    queue.restore(
        saved.backlog(), subscription.record(), target.store(), memory.filter(), unclaimed);
    restoreDecision(saved.decision());
  }

  boolean owesNotify() {
    return owesNotify;
  }

  void clearOwedNotify() {
    owesNotify = false;
  }

  void close() {
    memory.close();
    queue.close();
    StoredEvents<Notice> stored = queue.middle();
    if (stored != null) {
      stored.removeAll();
    }
    if (others != null) {
      others.follow(Set.of());
    }
  }

  // The operator

  private void noteLikelyBlockingStep(boolean paused, boolean fallsShort) {
    HeldBy step = memory.filter().hasTriggers() ? HeldBy.FILTER : HeldBy.RULES;
    if (paused || fallsShort) {
      step = paused ? HeldBy.SUPPRESSION : HeldBy.QOS;
    }
    // Even writing the same reference again is work for garbage collection: see ViewCache.
    if (step != likelyBlockingStep) {
      likelyBlockingStep = step;
    }
  }

  private void held(HeldBy step, Instant now) {
    if (step != heldBy) {
      heldBy = step;
    }
    decidedMillis = now.toEpochMilli();
    target.services().metrics().held(step);
  }

  /** A refresh or a periodic NOTIFY repeats the state, and so leaves the last decision standing. */
  private void noteNotifying(Notice notice, Instant now) {
    if (queue.isIdle()) {
      waitingSinceMillis = now.toEpochMilli();
    }
    boolean holdIsLifted = heldBy != null && heldBy != HeldBy.RULES && !canHold(heldBy);
    if (holdIsLifted || !REPEATS.containsAll(notice.reasons())) {
      heldBy = null;
      decidedMillis = now.toEpochMilli();
      decidedReasons = notice.reasons();
      refused = false;
    }
  }

  private boolean canHold(HeldBy step) {
    return step == HeldBy.FILTER ? memory.filter().hasTriggers() : step == likelyBlockingStep;
  }

  LastDecision lastDecision() {
    return new LastDecision(
        Instant.ofEpochMilli(decidedMillis),
        heldBy == null ? null : heldBy.name(),
        heldBy == null ? decidedReasons : List.of(),
        heldBy == null && refused,
        queue.isIdle() ? null : Instant.ofEpochMilli(waitingSinceMillis));
  }

  private void restoreDecision(@Nullable LastDecision saved) {
    Instant since = saved == null ? null : saved.waitingSince();
    waitingSinceMillis = Objects.requireNonNullElse(since, target.views().since()).toEpochMilli();
    if (saved != null) {
      heldBy = saved.heldBy() == null ? null : HeldBy.valueOf(saved.heldBy());
      decidedMillis = saved.time().toEpochMilli();
      decidedReasons = List.copyOf(saved.reasons());
      refused = saved.refused();
    }
  }

  String explainFilter(Instant now) {
    return memory.explain(otherLocations(), subscription.record().parameters().qos(), now);
  }

  // Its parts

  WatcherAccess access() {
    return access;
  }

  FilterMemory memory() {
    return memory;
  }

  NoticeQueue queue() {
    return queue;
  }
}
