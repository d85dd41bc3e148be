package org.locsip.notifier;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.time.Alarm;
import org.locsip.policy.Watcher;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A person or device whose location is watched: its publications, its rules and its watchers.
 *
 * <p>Between the news that its rules have changed and the arrival of the new ones, a Target stands
 * still. Its tasks wait in order, so that no fix is judged by the old rules and none is skipped.
 */
final class Target {
  private static final Logger LOG = LoggerFactory.getLogger(Target.class);
  private static final int MAX_WAITING = 2_000;

  private final UserId id;
  private final Targets targets;
  private final Surroundings outside;
  private final Publications publications;
  private final TargetRules rules;
  private final Views views;
  private final Alarm expiry;

  private final Set<Watch> emergencies = new LinkedHashSet<>();
  private final Set<Watch> others = new LinkedHashSet<>();
  private final Map<DialogId, LiveSubscription> subscriptions = new HashMap<>();
  private final Deque<Runnable> waiting = new ArrayDeque<>(0);

  private @Nullable UserId alias;
  private Content publishedForAlias = Content.UNKNOWN;

  Target(UserId id, Targets targets, Surroundings outside) {
    this.id = id;
    this.targets = targets;
    this.outside = outside;
    publications = new Publications(id, targets.aliases(), outside);
    views = new Views(id, outside.keys());
    rules = new TargetRules(this, outside);
    expiry = new Alarm(outside.scheduler(), id, () -> runInTurn(this::expirePublications));
  }

  UserId id() {
    return id;
  }

  @Nullable UserId alias() {
    return alias;
  }

  Targets targets() {
    return targets;
  }

  Surroundings outside() {
    return outside;
  }

  TargetRules rules() {
    return rules;
  }

  Views views() {
    return views;
  }

  Instant now() {
    return outside.scheduler().now();
  }

  // Order of work

  /** From any thread: runs the task in its turn. */
  void post(Runnable task) {
    outside.scheduler().run(id, () -> runInTurn(task));
  }

  /** From any thread: runs the task even while the Target stands still. */
  void postUrgent(Runnable task) {
    outside.scheduler().run(id, () -> run(task));
  }

  void runInTurn(Runnable task) {
    if (rules.isOutdated()) {
      waiting.addLast(task);
    } else {
      run(task);
    }
  }

  /** Runs a request in its turn, unless too many wait already. */
  void serve(Consumer<Outcome> reply, Runnable request) {
    if (waiting.size() >= MAX_WAITING) {
      reply.accept(Outcome.Refused.OVERLOADED);
    } else {
      runInTurn(() -> answering(reply, request));
    }
  }

  /** A request is answered even if it meets a fault. */
  static void answering(Consumer<Outcome> reply, Runnable request) {
    try {
      request.run();
    } catch (RuntimeException e) {
      LOG.error("A request failed", e);
      reply.accept(Outcome.Refused.INTERNAL_ERROR);
    }
  }

  void resume() {
    while (!rules.isOutdated() && !waiting.isEmpty()) {
      guarded(waiting.removeFirst());
    }
  }

  private void run(Runnable task) {
    guarded(task);
    targets.dropIfIdle(this);
  }

  boolean isIdle() {
    return publications.isEmpty()
        && !isWatched()
        && alias == null
        && !rules.isFetching()
        && waiting.isEmpty();
  }

  void retire() {
    expiry.cancel();
    rules.retire();
  }

  // Location

  void publish(Publish publish, Consumer<Outcome> reply) {
    Outcome outcome = publications.apply(publish, now());
    // The alias is told before the publisher, who may go on to ask for the location under it.
    shareWithAlias();
    reply.accept(outcome);
    relocate();
  }

  private void expirePublications() {
    publications.expire(now());
    shareWithAlias();
    relocate();
  }

  private void relocate() {
    if (rules.isOutdated()) {
      waiting.addFirst(this::relocate);
      return;
    }
    expiry.ringBy(publications.nextExpiry());
    if (views.moveTo(publishedForAlias.orBetter(publications.newest()))) {
      forEachWatch(Watch::locationChanged);
    }
  }

  /** A pair are two Target objects that show each other's fixes, each under its own rules. */
  private void shareWithAlias() {
    UserId before = alias;
    boolean paired = followAliases();
    if (paired && before != null) {
      tell(before, Content.UNKNOWN, false);
    }
    if (alias != null) {
      tell(alias, publications.newest(), paired);
    }
  }

  private void tell(UserId other, Content newest, boolean answer) {
    targets.run(other, them -> them.runInTurn(() -> them.hearFromAlias(id, newest, answer)));
  }

  private void hearFromAlias(UserId from, Content newest, boolean answer) {
    boolean paired = followAliases();
    if (from.equals(alias)) {
      publishedForAlias = newest;
    }
    if (alias != null && (answer || paired)) {
      tell(alias, publications.newest(), false);
    }
    relocate();
  }

  /** Catches up with the pairing, which decides whose rules apply. True if it has changed. */
  private boolean followAliases() {
    UserId current = targets.aliases().of(id);
    if (Objects.equals(current, alias)) {
      return false;
    }
    alias = current;
    // A fix that went with the old pairing must never be seen under the rules of the new one.
    publishedForAlias = Content.UNKNOWN;
    views.moveTo(publications.newest());
    outdateRules();
    return true;
  }

  // Rules

  /** Calls {@code safe} once nothing more can be sent under the old rules. */
  void rulesChanged(Runnable safe) {
    outdateRules();
    // A lookout has passed its view to another Target, which does not stand still meanwhile.
    if (others.stream().anyMatch(Lookout.class::isInstance)) {
      waiting.addFirst(() -> onceLookoutsAreHeard(safe));
    } else {
      safe.run();
    }
  }

  private void onceLookoutsAreHeard(Runnable then) {
    CompletableFuture<?>[] reports =
        others.stream()
            .filter(Lookout.class::isInstance)
            .map(watch -> ((Lookout) watch).heard())
            .toArray(CompletableFuture<?>[]::new);
    var unused = CompletableFuture.allOf(reports).thenRun(then);
  }

  private void outdateRules() {
    rules.changed();
    forEachWatch(Watch::rulesOutdated);
  }

  void rulesArrived() {
    forEachWatch(Watch::rulesArrived);
  }

  // Watchers

  boolean isWatched() {
    return !emergencies.isEmpty() || !others.isEmpty();
  }

  void attach(Watch watch, boolean emergency) {
    (emergency ? emergencies : others).add(watch);
  }

  void detach(Watch watch) {
    emergencies.remove(watch);
    others.remove(watch);
    if (!isWatched()) {
      rules.unfollow();
    }
  }

  /** The subscriptions that can still be refreshed. One that has ended may yet be attached. */
  Map<DialogId, LiveSubscription> subscriptions() {
    return subscriptions;
  }

  void audit(Watcher watcher, Admission.Verdict verdict, List<String> ruleIds) {
    outside.audit().accept(new Admission(id, watcher, verdict, ruleIds));
  }

  private void forEachWatch(Consumer<Watch> action) {
    List<Watch> watches = new ArrayList<>(emergencies);
    watches.addAll(others);
    watches.forEach(watch -> guarded(() -> action.accept(watch)));
  }

  /** A fault in one watcher's work must not cost the others their notifications. */
  private void guarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      LOG.error("A task for {} failed", id, e);
    }
  }
}
