package org.locsip.notifier;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Watcher;

/** A person or device whose location is watched: its publications, its rules and its watchers. */
final class Target {
  private static final CompletableFuture<Void> NOW = CompletableFuture.completedFuture(null);

  private final UserId id;
  private final Targets targets;
  private final Shard shard;
  private final Turns turns = new Turns(this);
  private final Checkpoints checkpoints;
  private final Publications publications;
  private final Pairing pairing;
  private final TargetRules rules;
  private final Landmarks landmarks;
  private final Views views;
  private final @Nullable PositioningPoller locating;
  private final DeadlineTimer expiry;
  private final DeadlineTimer watchTimer;

  /** Emergencies first. It is replaced and never changed, so a watch may leave during a round. */
  private List<Watch> watches = List.of();

  private @Nullable ViewCache shelf;
  private CompletableFuture<Void> recalled = NOW;

  /** For the operator's list, which any thread may read. */
  volatile int subscriptionCount;

  Target(UserId id, Targets targets, Shard shard, @Nullable TargetRecord saved) {
    this.id = id;
    this.targets = targets;
    this.shard = shard;
    checkpoints = new Checkpoints(this, saved != null);
    publications = new Publications(this, saved == null ? List.of() : saved.publications());
    pairing = new Pairing(this, saved == null ? null : saved.pair());
    rules = new TargetRules(this);
    landmarks = new Landmarks(this, saved);
    views = new Views(this);
    views.moveTo(location(), saved == null ? now() : saved.since());
    Positioning source = outside().enablers().positioning();
    locating = source == null ? null : new PositioningPoller(this, source);
    expiry = turns.alarm(this::expire);
    watchTimer = turns.alarm(this::wakeWatches);
  }

  UserId id() {
    return id;
  }

  Targets targets() {
    return targets;
  }

  NotifierContext outside() {
    return targets.outside;
  }

  NotifierMetrics tally() {
    return targets.tally;
  }

  Turns turns() {
    return turns;
  }

  Checkpoints checkpoints() {
    return checkpoints;
  }

  Publications publications() {
    return publications;
  }

  Pairing pairing() {
    return pairing;
  }

  TargetRules rules() {
    return rules;
  }

  Landmarks landmarks() {
    return landmarks;
  }

  Views views() {
    return views;
  }

  @Nullable PositioningPoller locating() {
    return locating;
  }

  Instant now() {
    return outside().scheduler().now();
  }

  // Coming and going

  /** Its watchers come back seeing nothing, and it stands still until it has its rules. */
  void restore(@Nullable TargetRecord saved, List<SubscriptionRecord> subscriptions) {
    if (!subscriptions.isEmpty() || (saved != null && !saved.rangeWatches().isEmpty())) {
      rules.sleep(views.since());
    }
    Map<Long, Progress> progress = new HashMap<>();
    if (saved != null) {
      saved.progress().forEach(each -> progress.put(each.subscription(), each));
      saved.rangeWatches().forEach(posted -> RangeWatch.restore(this, posted));
    }
    for (SubscriptionRecord record : subscriptions) {
      LiveSubscription.restore(this, record, progress.get(record.subscription().number()));
    }
    pairing.share();
    setExpiry();
    dropIfIdle();
  }

  void dropIfIdle() {
    if (!turns.isClosed()
        && turns.isIdle()
        && watches.isEmpty()
        && publications.all().isEmpty()
        && pairing.isIdle()
        && landmarks.byRadius().isEmpty()) {
      shard.targets.remove(id, this);
      checkpoints.close();
      abandon();
    }
  }

  /** Stops without a word to anyone. */
  void abandon() {
    turns.close();
    checkpoints.close();
    watches.forEach(Watch::abandon);
    pairing.close();
    rules.close();
    landmarks.cancelCheck();
    expiry.cancel();
    watchTimer.cancel();
    if (locating != null) {
      locating.close();
    }
  }

  /** Calls another Target or a list. The answer comes out of turn. */
  CompletableFuture<Message> call(TargetMessage call) {
    CompletableFuture<Message> answer = new CompletableFuture<>();
    turns.await(shard.links.call(ShardKey.of(id), call), Refused.MOVED, answer::complete);
    return answer;
  }

  // Location

  private LocationContent location() {
    return pairing.theirs().orBetter(publications.newest());
  }

  private void expire() {
    Instant now = now();
    boolean changed = publications.expire(now);
    changed |= pairing.expire(now);
    if (changed) {
      checkpoints.lags();
      pairing.follow();
    }
    relocate();
  }

  /** Shows the watchers where the Target is now, if that is news. */
  void relocate() {
    turns.next(
        () -> {
          if (views.moveTo(location(), now())) {
            forEachWatch(Watch::locationChanged);
          }
          setExpiry();
        });
  }

  void setExpiry() {
    expiry.ringBy(publications.nextExpiry());
    expiry.ringBy(pairing.nextExpiry());
  }

  /** A fix that went with the old pairing must never be seen under the rules of the new one. */
  CompletableFuture<Void> aliasChanged() {
    views.moveTo(publications.newest(), now());
    return rulesChanged();
  }

  // Rules

  /** Complete once nothing more can be sent under the old rules. */
  CompletableFuture<Void> rulesChanged() {
    rules.changed();
    landmarks.check();
    forEachWatch(Watch::rulesOutdated);
    if (watchesOf(RangeWatch.class).findAny().isEmpty()) {
      return recalled;
    }
    // A lookout has passed its view to another Target, which does not stand still meanwhile.
    CompletableFuture<Void> reported = new CompletableFuture<>();
    turns.next(() -> reported.complete(null), () -> reported.complete(null));
    return reported.thenCompose(done -> heardEverywhere());
  }

  /** Complete once lists and other Targets have acted on all that they have been told so far. */
  CompletableFuture<Void> heardEverywhere() {
    return CompletableFuture.allOf(
        Stream.concat(Stream.of(recalled), watchesOf(RangeWatch.class).map(RangeWatch::heard))
            .toArray(CompletableFuture<?>[]::new));
  }

  /** Takes back from a list what a member has offered it. */
  void recall(CompletableFuture<Message> call) {
    recalled = CompletableFuture.allOf(recalled, call);
  }

  /** Complete once every list has heard of every recall so far. */
  CompletableFuture<Void> recalled() {
    return recalled;
  }

  // Watchers

  List<Watch> watches() {
    return watches;
  }

  <T extends Watch> Stream<T> watchesOf(Class<T> kind) {
    return watches.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** The subscription, also one that is ending, that meets the test. */
  @Nullable LiveSubscription subscription(Predicate<Subscription> test) {
    return watchesOf(LiveSubscription.class)
        .filter(live -> test.test(live.record()))
        .findAny()
        .orElse(null);
  }

  /** One with room for another watcher. */
  ViewCache shelf() {
    if (shelf == null || shelf.isFull()) {
      shelf = new ViewCache();
    }
    return shelf;
  }

  void attach(Watch watch, boolean emergency) {
    List<Watch> more = new ArrayList<>(watches.size() + 1);
    more.addAll(watches);
    more.add(emergency ? 0 : more.size(), watch);
    watches = more;
  }

  void detach(Watch watch) {
    List<Watch> fewer = new ArrayList<>(watches);
    fewer.remove(watch);
    watches = fewer;
    if (watches.isEmpty()) {
      shelf = null;
      rules.unfollow();
      watchTimer.cancel();
    }
  }

  /** Only the Target's thread writes the count. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  void countSubscriptions(int change) {
    subscriptionCount += change;
    tally().subscriptions.addAndGet(change);
  }

  void wakeWatchesBy(Instant deadline) {
    watchTimer.ringBy(deadline);
  }

  private void wakeWatches() {
    Instant now = now();
    forEachWatch(
        watch -> {
          if (DeadlineTimer.isDue(watch.wakeAt, now)) {
            watch.wakeAt = null;
            watch.wake();
          } else {
            watchTimer.ringBy(watch.wakeAt);
          }
        });
  }

  void forEachWatch(Consumer<Watch> action) {
    for (Watch watch : watches) {
      turns.guarded(() -> action.accept(watch));
    }
  }

  void audit(Watcher watcher, AuditEvent.Verdict verdict, List<String> ruleIds) {
    outside().audit().accept(new AuditEvent(id, watcher, verdict, ruleIds));
  }
}
