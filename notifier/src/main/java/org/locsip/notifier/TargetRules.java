package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Decision;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;

/** Keeps one Target's rules current (LOCSIP 5.2.1.1), and knows when they cannot be relied on. */
final class TargetRules {
  static final Duration RETRY = Duration.ofSeconds(5);
  static final Duration SOON = Duration.ofMillis(500);

  private static final Duration POLL = Duration.ofSeconds(30);
  private static final Duration GRACE = Duration.ofMinutes(5);

  private enum Sleep {
    AWAKE,
    ASLEEP,
    HURRIED
  }

  private final Target target;
  private final NotifierContext outside;
  private final DeadlineTimer recheck;
  private @Nullable PairedRules rules;
  private @Nullable Decision lastDecision;
  private boolean reliable;
  private boolean outdated;
  private boolean restored;
  private Sleep sleep = Sleep.AWAKE;
  private @Nullable Runnable onceAwake;
  private @Nullable Instant failingSince;

  /** The requests for news of changes, by the owner of the document. Null while there are none. */
  private @Nullable Map<UserId, Scheduler.Cancellable> following;

  /** Fetches are numbered, as their answers can overtake each other and the news of a change. */
  private long started;

  private long firstValid;
  private long newestAnswered;
  private int inFlight;

  TargetRules(Target target) {
    this.target = target;
    this.outside = target.outside();
    this.recheck = new DeadlineTimer(outside.scheduler(), ShardKey.of(target.id()), this::recheck);
  }

  /** While this is false, nobody who depends on the rules sees anything. */
  boolean isReliable() {
    return reliable;
  }

  /** The rules are known to have changed, and the new ones are on their way. */
  boolean isOutdated() {
    return outdated;
  }

  /** Null if no rules have been had since the Target was restored, or if a GPM decides. */
  @Nullable Decision decide(Watcher watcher, Instant now) {
    if (isTarget(watcher)) {
      return Decision.OWN_LOCATION;
    }
    if (rules == null || isLeftToGpm()) {
      return null;
    }
    Decision decision = rules.decide(watcher, outside.policy().allowByDefault(), now);
    // Most of a Target's watchers get the same decision, and then share one copy.
    lastDecision = decision.equals(lastDecision) ? lastDecision : decision;
    return lastDecision;
  }

  /** Whether the watcher is the Target itself, by either of its URIs. */
  boolean isTarget(Watcher watcher) {
    UserId alias = target.pairing().alias();
    return watcher.identities().contains(target.id())
        || (alias != null && watcher.identities().contains(alias));
  }

  private boolean isLeftToGpm() {
    return outside.enablers().permissions() != null;
  }

  /** Decides on a newcomer, in turn and by the present rules. Null if they cannot be had. */
  void admit(
      Watcher watcher, Consumer<? super Outcome.Refused> reply, Consumer<@Nullable Decision> then) {
    Turns turns = target.turns();
    fetch(
        fetched -> {
          if (!fetched && !isTarget(watcher)) {
            then.accept(null);
          } else if (isLeftToGpm()) {
            turns.await(
                GpmPermission.query(target, watcher),
                Optional.<Decision>empty(),
                answer -> turns.serve(reply, () -> then.accept(answer.orElse(null))));
          } else {
            turns.serve(
                reply,
                () -> {
                  if (reliable || isTarget(watcher)) {
                    then.accept(decide(watcher, target.now()));
                  } else {
                    admit(watcher, reply, then);
                  }
                });
          }
        });
  }

  /** The Target has been restored with watchers, and stands still until {@link #wake}. */
  void sleep(Instant moved) {
    sleep = Sleep.ASLEEP;
    restored = true;
    outdated = true;

    target.targets().reveille.add(target, moved);
  }

  /** News of a change may have been lost. The old rules hold until {@link #wake} fetches them. */
  void doubt() {
    if (sleep == Sleep.AWAKE && !target.watches().isEmpty()) {
      sleep = Sleep.ASLEEP;
      target.targets().reveille.add(target, target.views().since());
    }
  }

  /** Somebody waits for an answer, and so not behind other Targets. */
  void wakeForRequest() {
    if (sleep != Sleep.AWAKE && outdated) {
      fetch(null);
    }
  }

  /** A timer's work waits for the rules. */
  void hurry() {
    if (sleep == Sleep.ASLEEP) {
      sleep = Sleep.HURRIED;
      target.targets().reveille.hurry(target);
    }
  }

  void wake(Runnable done) {
    if (sleep == Sleep.AWAKE || target.turns().isClosed()) {
      done.run();
    } else {
      endWaking();
      onceAwake = done;
      fetch(null);
    }
  }

  private void endWaking() {
    Runnable done = onceAwake;
    onceAwake = null;
    if (done != null) {
      done.run();
    }
  }

  /** Voids every fetch so far. */
  void changed() {
    firstValid = started + 1;
    if (following != null) {
      // The Target may have another alias now.
      follow();
    }
    if (outdated || !target.watches().isEmpty()) {
      outdated = true;
      fetch(null);
    } else {
      reliable = false;
    }
  }

  /** Fetches the rules, then says whether that worked. */
  private void fetch(@Nullable Consumer<Boolean> then) {
    long number = ++started;
    inFlight++;
    sleep = Sleep.AWAKE;
    target
        .turns()
        .await(
            ownAndAliases(target.pairing().alias()).thenApply(Optional::of),
            Optional.<PairedRules>empty(),
            fetched -> answered(number, fetched.orElse(null), then));
  }

  /** Both documents are needed, since a block in either holds for both URIs. */
  private CompletionStage<PairedRules> ownAndAliases(@Nullable UserId alias) {
    return rulesOf(target.id()).thenCombine(rulesOf(alias), PairedRules::new);
  }

  private CompletionStage<Rules> rulesOf(@Nullable UserId owner) {
    if (owner == null || isLeftToGpm()) {
      return CompletableFuture.completedFuture(Rules.NONE);
    }
    if (!owner.isCanonical()) {
      // Restored from an earlier release. No change of rules could reach it under this name.
      return CompletableFuture.completedFuture(Rules.unreadable("its name is no longer valid"));
    }
    // Begun inside a stage, so that a source that throws has failed like any other.
    return CompletableFuture.completedFuture(owner).thenCompose(outside.rules()::rules);
  }

  private void answered(
      long number, @Nullable PairedRules fetched, @Nullable Consumer<Boolean> then) {

    inFlight--;
    boolean succeeded = false;
    if (target.turns().isClosed()) {
      reliable = false;
    } else if (number < firstValid) {
      endWaking();
      if (then != null) {
        fetch(then);
      }
      return;
    } else if (fetched == null && outdated && isPatient()) {
      recheck.ringBy(target.now().plus(SOON));
    } else {
      endWaking();
      follow(number, fetched);
      succeeded = fetched != null && reliable;
    }
    if (then != null) {
      then.accept(succeeded);
    }
  }

  private boolean isPatient() {
    return restored && target.targets().reveille.isPatient(target.now());
  }

  private void follow(long number, @Nullable PairedRules fetched) {
    PairedRules before = rules;
    boolean wasReliable = reliable;
    boolean wasOutdated = outdated;
    if (number > newestAnswered) {
      newestAnswered = number;
      take(fetched, outside.scheduler().now());
    }
    if (wasOutdated || reliable != wasReliable || !Objects.equals(rules, before)) {
      target.forEachWatch(Watch::rulesArrived);
    }
  }

  private void take(@Nullable PairedRules fetched, Instant now) {
    if (fetched != null) {

      rules = fetched;
      reliable = true;
      failingSince = null;
      recheck.ringBy(outside.policy().pollRules() && !isLeftToGpm() ? now.plus(POLL) : null);
    } else {
      if (failingSince == null) {
        failingSince = now;
      }
      // Rules that are known to be replaced get no grace.
      reliable &= !outdated && now.isBefore(failingSince.plus(GRACE));
      recheck.ringBy(now.plus(RETRY));
    }
    outdated = false;
    restored = false;
  }

  /** Asks to be told of changes under both of its URIs, for as long as the Target is watched. */
  void follow() {
    if (isLeftToGpm()) {
      return;
    }
    Map<UserId, Scheduler.Cancellable> before = following == null ? Map.of() : following;
    Map<UserId, Scheduler.Cancellable> next = new HashMap<>();
    for (UserId owner : Arrays.asList(target.id(), target.pairing().alias())) {
      if (owner != null) {
        Scheduler.Cancellable kept = before.get(owner);
        next.put(owner, kept == null ? outside.rules().follow(target.id(), owner) : kept);
      }
    }
    before.forEach(
        (owner, request) -> {
          if (!next.containsKey(owner)) {
            request.cancel();
          }
        });
    following = Map.copyOf(next);
  }

  void unfollow() {
    if (following != null) {
      following.values().forEach(Scheduler.Cancellable::cancel);
      following = null;
    }
  }

  void recheck() {
    // An outdated Target must hear again even if its last watcher has gone, or it would never move.
    if (outdated || !target.watches().isEmpty()) {
      fetch(null);
    } else if (inFlight == 0) {
      // Nobody keeps them current from here, so they get no grace if the next fetch fails.
      reliable = false;
    }
  }

  void close() {
    endWaking();
    unfollow();
    recheck.cancel();
  }
}
