package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.Fix;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.event.DialogRegistry;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.StoredEvents;
import org.locsip.notifier.event.SubscriptionHost;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.SerialExecutor;
import org.locsip.notifier.targets.FixDemand;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.Watch;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Decision;

/**
 * A subscription's place at its Target. It passes the Target's events to the {@link
 * NotifierSubscription}, which runs on the Target's executor and timer.
 *
 * <p>It has a record of its own, which is written only when its dialog or parameters change. Its
 * progress from fix to fix goes into the Target's record. Revisions say which of the two is later.
 */
final class PresenceSubscription extends Watch implements SubscriptionHost<Subscription> {
  private final Target target;
  private final NotifierSubscription<Subscription, PresenceSource> engine;

  /** Null unless it can be refreshed in a dialog of its own. */
  private final @Nullable DialogRegistry<PresenceSubscription> dialogs;

  private int revision;

  /** Whether its own record has a progress, and in it fixes. */
  private boolean holdsProgress;

  /** It is attached at once, so that it learns of a change of rules while it is being stored. */
  PresenceSubscription(
      Target target,
      Subscription record,
      @Nullable Decision decision,
      DurableRecord.Copy copy,
      NotificationSink sink,
      DialogRegistry<PresenceSubscription> registry) {
    this.target = target;
    engine =
        new NotifierSubscription<>(
            this,
            record.sharing(target.id()),
            copy,
            sink,
            it -> new PresenceSource(it, target, decision));
    dialogs = sink.reachesSubscriber() && !record.parameters().isFetch() ? registry : null;
    target.watches().add(this, record.isUrgent());
    target.countSubscriptions(1);
    if (dialogs != null) {
      dialogs.add(record.dialog().id(), this);
    }
  }

  /** The subscription, also one that is ending, that meets the test. */
  static @Nullable PresenceSubscription find(Target target, Predicate<Subscription> test) {
    return target
        .watches()
        .ofKind(PresenceSubscription.class)
        .filter(each -> test.test(each.engine.record()))
        .findAny()
        .orElse(null);
  }

  /** The member of that list or feed. */
  static @Nullable PresenceSubscription memberOf(Target target, DialogId list) {
    return find(target, it -> it.dialog().id().equals(list));
  }

  void restore(SubscriptionRecord saved, @Nullable Progress atTarget, Set<Stored.Key> unclaimed) {
    Progress progress = saved.latest(atTarget);
    holdsProgress = saved.progress() != null;
    revision = progress == null ? 1 : Math.toIntExact(progress.revision());
    engine.handle(source -> source.restore(progress, unclaimed));
  }

  NotifierSubscription<Subscription, PresenceSource> engine() {
    return engine;
  }

  NotificationPipeline pipeline() {
    return engine.source().pipeline();
  }

  /** Whether it may send that event again. */
  boolean mayRepeat(Evidence event) {
    return event.subscription() == engine.record().number()
        && pipeline().queue().holdsUpTo(event.number());
  }

  /** What its watcher may be shown now, out of turn. A GPM has allowed only what was sent. */
  @Nullable Fix visibleFix() {
    WatcherAccess access = pipeline().access();
    Notice sent = pipeline().queue().lastSent();
    if (access.awaitsRules()
        || DeadlineTimer.isDue(access.lapsesAt(), executor().now())
        || SubscriptionEncryption.applies(target.services().context(), engine.record())) {
      return null;
    } else if (access.gpm() != null) {
      return sent != null && access.stillCovers(sent.view()) ? sent.content().fix() : null;
    }
    return access.view().content().fix();
  }

  // As a watch

  @Override
  protected void locationChanged() {
    engine.handle(PresenceSource::locationChanged);
  }

  @Override
  protected boolean usesLateFixes() {
    return pipeline().memory().filter().usesLateFixes();
  }

  @Override
  protected boolean awaitsMoreLateFixes(List<TrackPoint> track) {
    return usesLateFixes() && pipeline().pastCrossings(executor().now()).breakOffInVisit(track);
  }

  @Override
  protected void lateFixesGathered(List<TrackPoint> track) {
    engine.handle(source -> source.lateFixesGathered(track));
  }

  @Override
  protected boolean mayHoldWithdrawnFix() {
    return !pipeline().restsOnlyOn(view -> !pipeline().access().isWithdrawn(view));
  }

  @Override
  protected void rulesOutdated() {
    engine.handle(PresenceSource::rulesOutdated);
  }

  @Override
  protected void rulesArrived() {
    engine.handle(PresenceSource::rulesArrived);
  }

  @Override
  protected void wake() {
    engine.handle(PresenceSource::wake);
  }

  @Override
  protected void release() {
    engine.release();
  }

  @Override
  protected @Nullable FixDemand demand() {
    return pipeline().demand();
  }

  @Override
  protected void saveTo(Snapshot snapshot) {
    if (engine.isStored() && engine.state() != SubscriptionState.STARTING) {
      snapshot.progress().add(progress(null));
      StoredEvents<Notice> stored = pipeline().queue().middle();
      if (stored != null) {
        snapshot.onceStored().add(stored.cleanUp());
      }
      if (holdsProgress) {
        int saved = revision;
        snapshot.onceStored().add(() -> dropOwnProgress(saved));
      }
    }
  }

  /**
   * The Target's record has the progress now. The copy in the subscription's own would keep its
   * fixes on the disk until the next refresh, long after they have expired.
   */
  private void dropOwnProgress(int savedRevision) {
    if (holdsProgress && savedRevision == revision) {
      holdsProgress = !engine.rewriteAs(new SubscriptionRecord(engine.record(), null));
    }
  }

  private Progress progress(@Nullable Filter proposed) {
    return engine.source().saved(revision, proposed);
  }

  // As the engine's host

  @Override
  public DurableRecord.Write toWrite(Subscription record, boolean proposed) {
    revision++;
    Progress progress = null;
    if (engine.state() != SubscriptionState.STARTING) {
      progress = progress(proposed ? record.filter(target.alias()) : null);
      holdsProgress = true;
      target.state().markDirty(); // So that the Target's record takes the progress over.
    }
    return new DurableRecord.Write(new SubscriptionRecord(record, progress));
  }

  @Override
  public void stateChanged(SubscriptionState from, SubscriptionState to) {
    if (to.isOver() && !from.isOver()) {
      target.countSubscriptions(-1);
      engine.sink().shows(null);
      if (dialogs != null) {
        dialogs.remove(engine.record().dialog().id(), this);
      }
    }
    if ((to == SubscriptionState.ABORTING || to == SubscriptionState.ENDED) && engine.isStored()) {
      target.state().markDirty(); // What it was last sent leaves the Target's record too.
    }
    if (to.isFinal()) {
      engine.sink().close();
    }
    if (to == SubscriptionState.ENDED) {
      // Until now it stays, as even its last NOTIFY must follow the rules.
      target.detach(this);
    }
  }

  @Override
  public boolean keepsRecordWhileEnding() {
    return true;
  }

  @Override
  public Stored.Key keyOf(Subscription record) {
    return record.key();
  }

  @Override
  public void wakeBy(@Nullable Instant deadline) {
    target.watches().wakeBy(this, deadline);
  }

  @Override
  public @Nullable Charges charges(Subscription record) {
    return target.services().context().charges(record);
  }

  @Override
  public void ended(Subscription record, EndCause cause) {
    target.services().context().ended(target.id(), record.watcher(), cause);
  }

  @Override
  public @Nullable TraceScope trace(Subscription record, List<FeedEvent> events) {
    return DecisionTrace.scopeOf(target, record);
  }

  @Override
  public double maxRate() {
    return target.services().context().policy().maxRate();
  }

  @Override
  public SerialExecutor executor() {
    return target.executor();
  }

  @Override
  public RetryingStore store() {
    return target.store();
  }

  @Override
  public MemoryBudget memory() {
    return target.memory();
  }

  @Override
  public long heapBytes(Subscription record) {
    return HeapCost.of(record);
  }
}
