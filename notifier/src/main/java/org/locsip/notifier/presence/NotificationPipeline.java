package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.event.EventPages;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.EventPage;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.View;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.targets.FixDemand;
import org.locsip.notifier.targets.HeldBy;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.TargetServices;
import org.locsip.notifier.targets.Views;
import org.locsip.notifier.targets.WatcherAccess;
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
  private final WatcherAccess access;
  private final FilterMemory memory;
  private final NoticeQueue queue;
  private final TargetServices services;
  private final DurableRecord<?> targetRecord;

  /** Null unless the filter measures against other Targets. */
  private @Nullable OtherTargets others;

  /** A SUBSCRIBE from before a restart has yet to get its NOTIFY. */
  private boolean owesNotify;

  /** The NOTIFY in flight reveals another Target that now grants something else. */
  private boolean grantChangedInFlight;

  /** For the operator: the step that would hold the last fix back, and the one that did. */
  private HeldBy likelyBlockingStep = HeldBy.RULES;

  private @Nullable HeldBy heldBy;
  private long decidedMillis;

  NotificationPipeline(
      WatcherAccess access,
      FilterMemory memory,
      TargetServices services,
      DurableRecord<?> targetRecord,
      Instant requested) {
    this.access = access;
    this.memory = memory;
    this.services = services;
    this.targetRecord = targetRecord;
    queue = new NoticeQueue(services.context().eventBudget());
    decidedMillis = requested.toEpochMilli();
  }

  /**
   * Steps 1 to 4. {@code isNew} is true for a changed view, false for a timer or another's move.
   */
  Notice evaluate(boolean isNew, SubscriptionParameters parameters, Instant now) {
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
    Notice notice = memory.evaluate(view, content, drives, isNew, otherLocations(), qos, now);
    noteLikelyBlockingStep(paused, discarded || !drives);
    if (paused) {
      return notice.whilePaused();
    } else if (isBetterFix) {
      return notice.alsoFor(List.of(Reason.QOS));
    }
    boolean isUpdate =
        !notice.isTriggered() && isNew && !discarded && memory.isUpdate(content, view);
    return isUpdate ? notice.alsoFor(List.of(Reason.UPDATE)) : notice;
  }

  /** Step 6, rate control (5.2.1.6): when the next notice may go. Null if none waits. */
  @Nullable Instant nextSendAt(NotifierSubscription<?, ?> subscription, Instant now) {
    Notice next = queue.peek();
    if (next == null) {
      return null;
    }
    boolean mandatory =
        next.isMandatory() || Objects.requireNonNull(queue.peekLast()).isMandatory();
    return mandatory ? now : subscription.paced(now);
  }

  /** Steps 5 and 7, for the next notice. It is then in flight. */
  Notification takeNotification(
      Subscription record, boolean aborting, @Nullable GrantTag grantTag, Instant now)
      throws NoKeyException {
    Notice notice = queue.take();
    // 5. Entity tag (5.2.1.5): a watcher who holds this state gets no body
    Views.Document document = document(notice, record, now);
    boolean bodiless = aborting || watcherHasState(notice, record, now);
    // 7. Generation (5.2.1.7), and encryption (6.2)
    Reason reason = notice.reason(queue.gapBefore(notice));
    Notification.Content content =
        SubscriptionEncryption.contentFor(
            services.context(),
            record,
            bodiless ? List.of() : document.body(),
            bodiless ? null : notice.content().fix(),
            reason);
    String tag = grantTag == null ? null : grantTag.take();
    return new Notification(notice.isLast(), document.entityTag(), reason, content, tag);
  }

  /** RFC 5839 6.3: whether the watcher has said that it holds this state, or wants none. */
  boolean watcherHasState(Notice notice, Subscription record, Instant now) {
    Notice sent = queue.lastSent();
    return record.suppressIfMatch() != null
        && (record.isPaused()
            || record.suppresses(document(notice, record, now).entityTag())
            || (sent != null
                && !notice.view().distinguishes(sent.content(), notice.content())
                && record.suppresses(document(sent, record, now).entityTag())));
  }

  private Views.Document document(Notice notice, Subscription record, Instant now) {
    return access.document(record.entity(), notice.content(), notice.filter().first(), now);
  }

  /** The fixes that step 3 wants of a positioning system, if any. */
  @Nullable FixDemand demand(NotifierSubscription<Subscription, ?> subscription) {
    SubscriptionParameters parameters = subscription.record().parameters();
    if (subscription.state().isOver() || parameters.isPaused() || access.decision() == null) {
      return null;
    }
    Fix seen = access.view().content().fix();
    boolean met =
        parameters.qos().isMetBy(seen, parameters.requested(), subscription.executor().now());
    return new FixDemand(parameters.qos(), subscription.record().isUrgent(), met);
  }

  // Between steps 4 and 5: the queue

  /** Takes the present view through steps 1 to 4, unless it shows the same as the last. */
  boolean process(SubscriptionParameters parameters, boolean latestOnly, Instant now) {
    View view = access.view();
    View before = memory.evaluated();
    if (view.content().equals(before.content())) {
      if (!Objects.equals(view.source(), before.source())) {
        held(HeldBy.RULES, now);
      }
      memory.setEvaluated(view);
      return false;
    }
    Notice notice = evaluate(true, parameters, now);
    enqueue(notice, latestOnly, now);
    if (!notice.callsForNotification()) {
      held(likelyBlockingStep, now);
    }
    return notice.callsForNotification();
  }

  void enqueue(Notice notice, boolean latestOnly, Instant now) {
    if (!notice.isDiscarded() && queue.offer(notice, latestOnly)) {
      memory.markQueued(notice);
    }
    if (notice.callsForNotification()) {
      heldBy = null;
      decidedMillis = now.toEpochMilli();
    }
  }

  /** The watcher has this document already, but has yet to learn of any trigger. */
  void watcherHolds(Notice notice, boolean latestOnly) {
    memory.markQueued(notice);
    if (!notice.isDiscarded()) {
      queue.offer(notice, latestOnly);
    }
    queue.watcherHolds(notice);
  }

  /** For a watcher who pauses. The events that are dropped count as a gap. */
  void dropAllButMandatory() {
    List<Notice> mandatory = queue.dropAll().stream().filter(Notice::isMandatory).toList();
    mandatory.forEach(notice -> queue.offer(notice.numbered(0), true));
    targetRecord.markDirty();
  }

  /** Leaves only a last notice without any state. */
  void abort() {
    queue.close();
    queue.offer(Notice.EMPTY_END, true);
  }

  /** Fixes have gone unevaluated, or events were dropped, through no choice of the Target's. */
  void addGap() {
    if (memory.filter().hasTriggers()) {
      queue.addGap(1);
      targetRecord.markDirty();
    }
  }

  /** The notice in flight has had that outcome. False if the last has been answered. */
  boolean completed(Delivery delivery, boolean latestOnly) {
    Notice notice = queue.inFlight();
    queue.completed(delivery, latestOnly);
    if (!delivery.wasAnswered()) {
      return true;
    } else if (notice == null || notice.isLast()) {
      return false;
    }
    targetRecord.markDirty();
    return true;
  }

  // Taking back what the rules no longer grant

  /** Whether the rules would still give all that the filter remembers, and all that waits. */
  boolean isStillGranted() {
    return memory.restsOnlyOn(access::stillGrants) && !holdsWhatIsWithheld();
  }

  private boolean holdsWhatIsWithheld() {
    return queue.stream().anyMatch(this::isWithheld);
  }

  /** An event stays under a wider grant. An update does not, as a better one can take its place. */
  boolean isWithheld(Notice notice) {
    return !notice.restsOnlyOn(notice.number() > 0 ? access::stillCovers : access::stillGrants);
  }

  /** The NOTIFY in flight has left, and reveals another Target that now grants something else. */
  void markGrantChangedInFlight() {
    grantChangedInFlight = true;
    targetRecord.markDirty();
  }

  boolean isGrantChangedInFlight() {
    return grantChangedInFlight;
  }

  /** The NOTIFY in flight is over. True if it is to go again, and is older than the rules. */
  boolean cameBackOutdated(boolean again) {
    boolean outdated = again && (grantChangedInFlight || holdsWhatIsWithheld());
    grantChangedInFlight = false;
    memory.acknowledged(queue.lastSent());
    return outdated;
  }

  /**
   * Replaces what waits with the present state under the present rules, from the first notice that
   * those withhold or that meets the test. A watcher is told of a gap only for an event that it
   * could still have been shown, or the gap itself would reveal a crossing.
   */
  void startOver(
      Predicate<Notice> outdated,
      boolean goesOn,
      SubscriptionParameters parameters,
      boolean latestOnly,
      Instant now) {
    List<String> reasons = new ArrayList<>();
    Predicate<Notice> withheld = outdated.or(this::isWithheld);
    for (Notice dropped : queue.withdrawFrom(withheld.or(notice -> notice.number() == 0))) {
      queue.addGap(dropped.number() > 0 && !withheld.test(dropped) ? 1 : 0);
      if (dropped.isMandatory()) {
        reasons.add(dropped.isLast() ? Reason.END : Reason.SUBSCRIBE);
      } else {
        reasons.add(Reason.UPDATE);
      }
    }
    memory.rewindTo(queue.isEmpty() ? queue.lastSent() : queue.peekLast());
    if (goesOn || reasons.contains(Reason.END)) {
      enqueue(evaluate(true, parameters, now).alsoFor(reasons), latestOnly, now);
    }
    targetRecord.markDirty();
  }

  // Other Targets

  /** Follows those that the filter names now, and no others. */
  void followOtherTargets(Supplier<OtherTargets> first) {
    Set<UserId> wanted = memory.filter().otherTargets();
    if (others == null && !wanted.isEmpty()) {
      others = first.get();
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
      targetRecord.markDirty(); // It holds the other Target's fix as it was granted before.
    }
  }

  /** The other Target's record does not store this filter's state, so ours is marked dirty. */
  void processReport(SubscriptionParameters parameters, boolean latestOnly, Instant now) {
    FilterState before = memory.state();
    Notice notice = evaluate(false, parameters, now);
    enqueue(notice, latestOnly, now);
    if (notice.callsForNotification() || !before.equals(notice.filterState())) {
      targetRecord.markDirty();
    }
  }

  private Map<UserId, Fix> otherLocations() {
    return others == null ? Map.of() : others.visible();
  }

  // The store

  /** With a {@code proposed} filter, as it will stand once that refresh has been answered. */
  Progress saved(
      Subscription record, long revision, @Nullable Filter proposed, @Nullable Pace pace) {
    Filter filter = proposed == null ? memory.filter() : proposed;
    return new Progress(
        record.number(),
        revision,
        proposed != null || owesNotify || grantChangedInFlight,
        memory.evaluated(),
        memory.saved(filter),
        queue.saved(record, services.store(), filter, !grantChangedInFlight, pace),
        Map.copyOf(otherLocations()));
  }

  void restore(Progress saved, Subscription record, Map<Stored.Key, EventPage> pages) {
    owesNotify = saved.owesNotify();
    memory.restore(saved.evaluated(), saved.baseline());
    queue.restore(saved.backlog(), record, services.store(), memory.filter(), pages);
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
    EventPages<Notice> pages = queue.pages();
    if (pages != null) {
      pages.removeAll();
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
    services.metrics().held(step);
  }

  /** The step that held the last fix back, or null if that called for a NOTIFY. */
  @Nullable HeldBy heldBy() {
    return heldBy;
  }

  Instant decidedAt() {
    return Instant.ofEpochMilli(decidedMillis);
  }

  String explainFilter(Qos qos, Instant now) {
    return memory.explain(otherLocations(), qos, now);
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
