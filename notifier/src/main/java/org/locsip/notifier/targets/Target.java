package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.notifier.inspect.FixText;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.SerialExecutor;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;

/**
 * A person or device whose location is watched. It puts its parts together, none of which knows it,
 * and passes each change on to its {@link Watch}es.
 *
 * <p>All of its work, and that of its watches, runs on one {@link SerialExecutor}. That is paused
 * while a change is being stored or new rules are being fetched. One record holds its own state and
 * its watchers' progress, so a PUBLISH costs one write. It exists only while it has something to
 * keep or to do.
 */
public final class Target
    implements SerialExecutor.Owner, DurableRecord.Owner<TargetState>, LocationListener {
  /**
   * How long the record may lag behind what watchers have been sent, and so how old a NOTIFY can be
   * that is repeated after a crash. The next PUBLISH often saves the write.
   */
  private static final Duration LAG = Duration.ofSeconds(3);

  private final UserId id;
  private final TargetServices services;
  private final Consumer<Target> onIdle;
  private final SerialExecutor executor;
  private final DurableRecord<TargetState> state;
  private final Messenger messenger;
  private final Watches watches;
  private final Pairing pairing;
  private final Compositor compositor;
  private final TargetRules rules;
  private final Landmarks landmarks;
  private final Views views;
  private final @Nullable PositioningPoller poller;
  private final DeadlineTimer expiry;
  private final TargetMemory memory;

  private @Nullable Track track;

  /** For the operator's list, which any thread may read. */
  private volatile int subscriptionCount;

  Target(
      UserId id,
      @Nullable TargetRecord saved,
      TargetServices services,
      MessageLinks links,
      Consumer<Target> onIdle) {
    this.id = id;
    this.services = services;
    this.onIdle = onIdle;
    NotifierContext context = services.context();
    executor =
        new SerialExecutor(
            context.scheduler(), ShardKey.of(id), OverloadThresholds.MAX_TARGET_QUEUE, false, this);
    state =
        saved == null
            ? new DurableRecord<>(this, TargetState.EMPTY, DurableRecord.Copy.NOT_YET, LAG)
            : new DurableRecord<>(this, TargetState.of(saved), DurableRecord.Copy.PRESENT, LAG);
    messenger = new Messenger(executor, links);
    watches = new Watches(executor);
    pairing = new Pairing(id, state, messenger, services, this);
    compositor = new Compositor(id, context, state, pairing, watches, this);
    rules = new TargetRules(id, services, executor, state, watches);
    landmarks = new Landmarks(id, context, state, messenger, this::lastLocated);
    views = new Views(context.keys(), state, landmarks, services.withdrawnSources());
    views.moveTo(state.value().location(), saved == null ? executor.now() : saved.since());
    Positioning source = context.enablers().positioning();
    poller =
        source == null
            ? null
            : new PositioningPoller(
                id, source, executor, state, compositor, watches, context.tracer());
    expiry = executor.timer(() -> compositor.expire(executor.now()));
    memory = new TargetMemory(context.memory(), Shards.of(id), saved);
    if (saved != null && saved.track() != null) {
      track = new Track(executor, state, rules, watches, memory());
      track.restore(saved.track());
      track.append(views.location());
    }
    memory.recount(rules, track);
  }

  // Coming and going

  /** Its watchers come back seeing nothing, and it is paused until it has its rules. */
  void restore(boolean isWatched, Runnable restoreWatches) {
    if (isWatched) {
      rules.awaitAfterRestore(views.since());
    }
    restoreWatches.run();
    dropTrackIfUnused();
    pairing.resendState();
    scheduleExpiry();
    afterTask();
  }

  /** Drops the Target once it has nothing to keep or to do. */
  @Override
  public void afterTask() {
    if (watches.isEmpty()
        && !executor.isClosed()
        && executor.isIdle()
        && state.value().isEmpty()
        && pairing.partner() == null) {
      onIdle.accept(this);
      var unused = state.remove();
      release();
    } else if (!executor.isClosed()) {
      memory.recount(rules, track);
    }
  }

  /** Stops without notifying anyone. */
  void release() {
    executor.close();
    state.release();
    memory.release();
    watches.release();
    pairing.close();
    rules.close();
    landmarks.cancelCheck();
    expiry.cancel();
    if (track != null) {
      track.close();
    }
    if (poller != null) {
      poller.close();
    }
  }

  @Override
  public void beforeRequest() {
    rules.prefetchNow();
  }

  @Override
  public void taskWaits() {
    rules.prefetchSoon();
  }

  // Its record

  @Override
  public Stored.Key keyOf(TargetState value) {
    return TargetRecord.keyOf(id);
  }

  @Override
  public DurableRecord.Write toWrite(TargetState value, boolean proposed) {
    Watch.Snapshot snapshot =
        new Watch.Snapshot(new ArrayList<>(), new ArrayList<>(0), new ArrayList<>(0));
    watches.all().forEach(watch -> watch.saveTo(snapshot));
    TargetRecord record =
        new TargetRecord(
            id,
            proposed ? executor.now() : views.since(),
            value.publications().all(),
            value.pair(),
            value.holds(),
            value.formerOwner(),
            value.landmarks(),
            value.landmarksAlias(),
            snapshot.progress(),
            snapshot.rangeWatches(),
            track == null ? null : track.saved());
    memory.recordChanged(record, state.heapBytes());
    return new DurableRecord.Write(record, snapshot.onceStored());
  }

  @Override
  public long heapBytes(TargetState value) {
    return value.heapBytes();
  }

  @Override
  public MemoryBudget memory() {
    return services.context().memory();
  }

  /** Writes what lags, unless the Target waits for its rules. False if it was not written. */
  public CompletableFuture<Boolean> flush() {
    CompletableFuture<CompletionStage<Boolean>> write = new CompletableFuture<>();
    Runnable skip = () -> write.complete(CompletableFuture.completedFuture(false));
    executor.executeOutOfTurn(
        () -> {
          if (rules.isOutdated()) {
            skip.run();
          } else {
            executor.next(() -> write.complete(state.flush()), skip);
          }
        });
    return write.thenCompose(Function.identity());
  }

  // Location

  /** Shows the watchers where the Target is now, if that has changed. */
  @Override
  public void fixesChanged() {
    executor.next(
        () -> {
          LocationContent location = state.value().location();
          if (location.fix() != null && state.value().isFormerOwners(location.fix())) {
            state.amend(state.value().withPresentOwnerSince(location.fix()));
          }
          if (views.moveTo(location, executor.now())) {
            traceLocation();
            dropTrackIfUnused();
            if (track != null) {
              track.moveTo(views.location());
            }
            watches.forEach(Watch::locationChanged);
          }
          scheduleExpiry();
        });
  }

  private void traceLocation() {
    TraceScope trace = services.context().tracer().about(id, null, null);
    if (trace != null) {
      Fix fix = views.location().fix();
      String rest = "; subscriptions: " + subscriptionCount;
      trace.add(
          Kind.DECISION,
          "now has " + FixText.withoutPlace(fix) + rest,
          "now has " + FixText.withPlace(fix) + rest);
    }
  }

  /** A fix that went with the old pairing must never be seen under the rules of the new one. */
  @Override
  public CompletableFuture<Void> aliasChanged() {
    views.moveTo(state.value().publications().newest(), executor.now());
    if (track != null) {
      track.forget();
    }
    return rulesChanged();
  }

  boolean mayHoldWithdrawnFix() {
    return state.value().publications().all().stream()
            .anyMatch(publication -> views.isWithdrawn(publication.content()))
        || watches.all().stream().anyMatch(Watch::mayHoldWithdrawnFix);
  }

  /** In its turn, but never refused: no sender would repeat it. */
  void withdraw(List<String> sources) {
    executor.inTurn(() -> compositor.withdraw(sources, stored -> {}));
  }

  @Override
  public void sourcesWithdrawn() {
    views.moveTo(state.value().location(), executor.now());
    watches.forEach(Watch::rulesArrived);
    scheduleExpiry();
  }

  @Override
  public void expireBy(Instant deadline) {
    expiry.fireBy(deadline);
  }

  @Override
  public @Nullable Track track() {
    return track;
  }

  /** A watch has begun to use late fixes. */
  public void keepTrack() {
    if (track == null) {
      track = new Track(executor, state, rules, watches, memory());
      track.append(views.location());
    }
  }

  private void dropTrackIfUnused() {
    if (track != null && watches.all().stream().noneMatch(Watch::usesLateFixes)) {
      track.close();
      track = null;
      state.markDirty();
    }
  }

  private void scheduleExpiry() {
    expiry.fireBy(state.value().publications().nextExpiry());
    expiry.fireBy(pairing.nextExpiry());
  }

  private Instant lastLocated() {
    return views.location().fix() == null ? views.since() : executor.now();
  }

  /** Has the positioning system, if there is one, asked for the fixes that this watch needs. */
  public void requestFixes(Supplier<@Nullable FixDemand> watch) {
    FixDemand demand = poller == null ? null : watch.get();
    if (poller != null && demand != null) {
      poller.serve(demand);
    }
  }

  public boolean isBeingLocated() {
    return poller != null && poller.isAsking();
  }

  // Personal data

  /** The fixes that have been published under this URI, and those of its track. */
  public List<Holdings.StoredFix> storedFixes() {
    List<Holdings.StoredFix> fixes = new ArrayList<>();
    for (Publication each : state.value().publications().all()) {
      if (each.content().fix() != null) {
        fixes.add(new Holdings.StoredFix(id, each.content().fix(), each.expires()));
      }
    }
    if (track != null) {
      track.fixes().forEach(fix -> fixes.add(new Holdings.StoredFix(id, fix, null)));
    }
    return fixes;
  }

  public boolean isErased(Erased erased) {
    return erased.covers(id, views.since());
  }

  public boolean namesErased(Erased erased) {
    return state.value().names(user -> erased.covers(user, views.since()));
  }

  /** In turn: drops all its own state if that is erased, and otherwise the names that are. */
  public void erase(Erased erased) {
    if (isErased(erased)) {
      state.amend(TargetState.EMPTY);
      if (track != null) {
        track.forget();
      }
    } else if (namesErased(erased)) {
      Predicate<UserId> isErased = user -> erased.covers(user, views.since());
      state.amend(state.value().without(isErased, executor.now()));
    }
    var unused = state.flush();
    pairing.stateErased();
    fixesChanged();
  }

  // Rules

  /** Complete once nothing more can be sent under the old rules. */
  public CompletableFuture<Void> rulesChanged() {
    rules.changed();
    landmarks.check();
    watches.forEach(Watch::rulesOutdated);
    if (reports().findAny().isEmpty()) {
      return messenger.recallsConfirmed();
    }
    // A range watch has passed its view to another Target, which is not paused meanwhile.
    CompletableFuture<Void> reported = new CompletableFuture<>();
    executor.next(() -> reported.complete(null), () -> reported.complete(null));
    return reported.thenCompose(done -> confirmedEverywhere());
  }

  /** The rules may have changed. The old ones apply until the new ones are here. */
  public void revalidate() {
    rules.revalidate();
    landmarks.check();
  }

  /** From any thread: the same, but among many Targets that take turns at the XDMS. */
  public void revalidateLater() {
    executor.executeOutOfTurn(() -> rules.revalidateLater(views.since()));
  }

  /** Complete once lists and other Targets have acted on all that they have been sent so far. */
  public CompletableFuture<Void> confirmedEverywhere() {
    return CompletableFuture.allOf(
        Stream.concat(Stream.of(messenger.recallsConfirmed()), reports())
            .toArray(CompletableFuture<?>[]::new));
  }

  private Stream<CompletableFuture<?>> reports() {
    return watches.all().stream()
        .<CompletableFuture<?>>flatMap(it -> Stream.ofNullable(it.reportsConfirmed()));
  }

  // Watchers

  /** For a watcher under the rules, or the GPM. Without a decision it sees nothing yet. */
  public WatcherAccess accessFor(
      Watcher watcher, @Nullable Decision decision, boolean refusalIsFinal) {
    return rules.isLeftToGpm()
        ? new WatcherAccess(
            views,
            watcher,
            rules,
            new GpmPermission(rules, executor, watcher, decision, refusalIsFinal),
            null)
        : new WatcherAccess(views, watcher, rules, null, decision);
  }

  /** For a listed emergency client in an emergency. */
  public WatcherAccess accessBypassingRules(Watcher watcher) {
    return new WatcherAccess(views, watcher, null, null, Decision.EMERGENCY);
  }

  public void detach(Watch watch) {
    watches.remove(watch);
    dropTrackIfUnused();
    if (watches.isEmpty()) {
      rules.stopFollowing();
    }
  }

  /** Only the Target's thread writes the count. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  public void countSubscriptions(int change) {
    subscriptionCount += change;
    services.metrics().subscriptions.addAndGet(change);
  }

  public int subscriptionCount() {
    return subscriptionCount;
  }

  public void audit(Watcher watcher, AuditEvent.Verdict verdict, List<String> ruleIds) {
    services.context().audit().accept(new AuditEvent(id, watcher, verdict, ruleIds));
  }

  // Its parts

  public UserId id() {
    return id;
  }

  public @Nullable UserId alias() {
    return state.value().alias();
  }

  public TargetServices services() {
    return services;
  }

  @Override
  public SerialExecutor executor() {
    return executor;
  }

  @Override
  public RetryingStore store() {
    return services.store();
  }

  public DurableRecord<TargetState> state() {
    return state;
  }

  public Messenger messenger() {
    return messenger;
  }

  public Watches watches() {
    return watches;
  }

  public Pairing pairing() {
    return pairing;
  }

  public Compositor compositor() {
    return compositor;
  }

  public TargetRules rules() {
    return rules;
  }

  public Landmarks landmarks() {
    return landmarks;
  }

  public Views views() {
    return views;
  }
}
