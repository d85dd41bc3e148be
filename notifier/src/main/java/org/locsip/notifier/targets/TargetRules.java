package org.locsip.notifier.targets;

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
import org.locsip.notifier.enabler.Permissions;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.SerialExecutor;
import org.locsip.policy.Decision;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;

/**
 * Keeps one Target's rules current (LOCSIP 5.2.1.1), and knows when they cannot be relied on.
 *
 * <p>Between word of a change and the arrival of the new rules it suspends the Target's executor.
 * Fixes then wait in order, so that none is evaluated under the old rules and none is skipped.
 */
public final class TargetRules {
  public static final Duration RETRY = Duration.ofSeconds(5);
  public static final Refused UNAVAILABLE =
      new Refused(Refused.Kind.UNAVAILABLE, "the Target's rules cannot be fetched", RETRY);

  static final Duration STARTUP_RETRY = Duration.ofMillis(500);

  /** How long a Target stays paused after a change, if the new rules cannot be fetched. */
  private static final Duration CHANGE_PATIENCE = Duration.ofSeconds(3);

  private static final Duration POLL = Duration.ofSeconds(30);

  /** How long the last rules still apply while their source fails. */
  private static final Duration GRACE = Duration.ofMinutes(5);

  /** Its place in the {@link RulesPrefetchQueue}. */
  private enum Prefetch {
    NONE,
    QUEUED,
    QUEUED_FIRST
  }

  private final UserId id;
  private final TargetServices services;
  private final SerialExecutor executor;
  private final DurableRecord<TargetState> state;
  private final Watches watches;
  private @Nullable DeadlineTimer timer;
  private @Nullable PairedRules rules;
  private long heapBytes;
  private @Nullable Decision lastDecision;
  private boolean reliable;
  private boolean outdated;
  private boolean restored;
  private Prefetch prefetch = Prefetch.NONE;
  private @Nullable Runnable onPrefetched;
  private @Nullable Instant failingSince;
  private @Nullable Instant pausedUntil;

  /** The requests for word of changes, by the owner of the document. Null while there are none. */
  private @Nullable Map<UserId, Scheduler.Cancellable> following;

  /** Fetches are numbered, as their answers can overtake each other and word of a change. */
  private long started;

  private long firstValid;
  private long newestAnswered;
  private int inFlight;

  TargetRules(
      UserId id,
      TargetServices services,
      SerialExecutor executor,
      DurableRecord<TargetState> state,
      Watches watches) {
    this.id = id;
    this.services = services;
    this.executor = executor;
    this.state = state;
    this.watches = watches;
  }

  /** Of the rules that it holds, whether or not a cache has them too. */
  long heapBytes() {
    return heapBytes;
  }

  // Decisions

  /** While this is false, nobody who depends on the rules sees anything. */
  boolean isReliable() {
    return reliable;
  }

  /** Whether they are not reliable because their source fails. */
  boolean areFailing() {
    return !reliable && failingSince != null;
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
    Decision decision = rules.decide(watcher, services.context().policy().allowByDefault(), now);
    // Most of a Target's watchers get the same decision, and then share one copy.
    lastDecision = decision.equals(lastDecision) ? lastDecision : decision;
    return lastDecision;
  }

  /** Whether the watcher is the Target itself, by either of its URIs. */
  boolean isTarget(Watcher watcher) {
    UserId alias = state.value().alias();
    return watcher.identities().contains(id)
        || (alias != null && watcher.identities().contains(alias));
  }

  boolean isLeftToGpm() {
    return services.context().enablers().permissions() != null;
  }

  CompletionStage<Optional<Decision>> askGpm(Watcher watcher) {
    if (isTarget(watcher)) {
      return CompletableFuture.completedFuture(Optional.of(Decision.OWN_LOCATION));
    }
    Permissions gpm = Objects.requireNonNull(services.context().enablers().permissions());
    // Begun inside a stage, so that a client that throws has failed like any other.
    return CompletableFuture.completedFuture(watcher)
        .thenCompose(it -> gpm.ask(id, it))
        .thenApply(Optional::of);
  }

  /** Decides on a new watcher, in turn and by the present rules. Null if they cannot be had. */
  public void authorize(
      Watcher watcher, Consumer<? super Refused> reply, Consumer<@Nullable Decision> then) {
    fetch(
        fetched -> {
          if (!fetched && !isTarget(watcher)) {
            then.accept(null);
          } else if (isLeftToGpm()) {
            executor.await(
                askGpm(watcher),
                Optional.<Decision>empty(),
                answer -> executor.serve(reply, () -> then.accept(answer.orElse(null))));
          } else {
            executor.serve(
                reply,
                () -> {
                  if (reliable || isTarget(watcher)) {
                    then.accept(decide(watcher, executor.now()));
                  } else {
                    authorize(watcher, reply, then);
                  }
                });
          }
        });
  }

  // The first fetch after a restart

  /** The Target has been restored with watchers, and is paused until it has its rules. */
  void awaitAfterRestore(Instant moved) {
    restored = true;
    setOutdated(true);
    prefetch = Prefetch.QUEUED;
    services.prefetch().add(this, moved);
  }

  /** Word of a change may have been lost. The old rules apply until the queue has fetched them. */
  void revalidateLater(Instant moved) {
    if (prefetch == Prefetch.NONE && !watches.isEmpty()) {
      prefetch = Prefetch.QUEUED;
      services.prefetch().add(this, moved);
    }
  }

  /** Somebody waits for an answer, and so not behind other Targets. */
  void prefetchNow() {
    if (prefetch != Prefetch.NONE && outdated) {
      fetch(null);
    }
  }

  /** A timer's work waits for the rules. */
  void prefetchSoon() {
    if (prefetch == Prefetch.QUEUED) {
      prefetch = Prefetch.QUEUED_FIRST;
      services.prefetch().addFirst(this);
    }
  }

  /** From any thread: fetches the rules, unless that is no longer needed, and then says so. */
  void prefetch(Runnable done) {
    executor.executeOutOfTurn(
        () -> {
          if (prefetch == Prefetch.NONE || executor.isClosed()) {
            done.run();
          } else {
            endPrefetch();
            onPrefetched = done;
            fetch(null);
          }
        });
  }

  private void endPrefetch() {
    Runnable done = onPrefetched;
    onPrefetched = null;
    if (done != null) {
      done.run();
    }
  }

  boolean isInStartupGrace() {
    return services.prefetch().isInStartupGrace(executor.now());
  }

  // Fetching

  /** Voids every fetch so far. */
  void changed() {
    firstValid = started + 1;
    if (following != null) {
      followChanges(); // The Target may have another alias now.
    }
    if (outdated || !watches.isEmpty()) {
      pausedUntil = outdated ? pausedUntil : executor.now().plus(CHANGE_PATIENCE);
      setOutdated(true);
      fetch(null);
    } else {
      reliable = false;
    }
  }

  /** Fetches the rules again. The old ones apply until then. */
  void revalidate() {
    // An outdated Target needs them even if its last watcher has gone, or it would stay paused.
    if (outdated || !watches.isEmpty()) {
      fetch(null);
    } else if (inFlight == 0) {
      // Nobody keeps them current from here, so they get no grace if the next fetch fails.
      reliable = false;
    }
  }

  private void revalidateIn(Duration delay) {
    if (timer == null) {
      timer = executor.timerOutOfTurn(this::revalidate);
    }
    timer.fireBy(executor.now().plus(delay));
  }

  private void setOutdated(boolean isOutdated) {
    outdated = isOutdated;
    executor.setSuspended(isOutdated);
  }

  /** Fetches the rules, then says whether that worked. */
  private void fetch(@Nullable Consumer<Boolean> then) {
    long number = ++started;
    inFlight++;
    prefetch = Prefetch.NONE;
    // Both documents are needed, since a block in either holds for both URIs.
    executor.await(
        rulesOf(id)
            .thenCombine(rulesOf(state.value().alias()), PairedRules::new)
            .thenApply(Optional::of),
        Optional.<PairedRules>empty(),
        fetched -> answered(number, fetched.orElse(null), then));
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
    return CompletableFuture.completedFuture(owner).thenCompose(services.context().rules()::rules);
  }

  private void answered(
      long number, @Nullable PairedRules fetched, @Nullable Consumer<Boolean> then) {
    inFlight--;
    boolean succeeded = false;
    if (executor.isClosed()) {
      reliable = false;
    } else if (number < firstValid) {
      endPrefetch();
      if (then != null) {
        fetch(then);
      }
      return;
    } else if (fetched == null && outdated && staysPaused()) {
      revalidateIn(STARTUP_RETRY);
    } else {
      endPrefetch();
      apply(number, fetched);
      succeeded = fetched != null && reliable;
    }
    if (then != null) {
      then.accept(succeeded);
    }
  }

  /**
   * Going on without rules costs the watchers all that waits for them. So it outwaits a brief
   * failure, and the built-in XDMS's absence while this node starts or stops.
   */
  private boolean staysPaused() {
    return (pausedUntil != null && executor.now().isBefore(pausedUntil))
        || (restored && isInStartupGrace())
        || services.prefetch().isStopping();
  }

  private void apply(long number, @Nullable PairedRules fetched) {
    PairedRules before = rules;
    boolean wasReliable = reliable;
    boolean wasOutdated = outdated;
    if (number > newestAnswered) {
      newestAnswered = number;
      take(fetched, executor.now());
    }
    if (wasOutdated || reliable != wasReliable || !Objects.equals(rules, before)) {
      watches.forEach(Watch::rulesArrived);
    }
  }

  private void take(@Nullable PairedRules fetched, Instant now) {
    if (fetched != null) {
      rules = fetched;
      heapBytes = fetched.own().heapBytes() + fetched.alias().heapBytes();
      reliable = true;
      failingSince = null;
      if (services.context().policy().pollRules() && !isLeftToGpm()) {
        revalidateIn(POLL);
      }
    } else {
      if (failingSince == null) {
        failingSince = now;
      }
      // Rules that are known to be replaced get no grace.
      reliable &= !outdated && now.isBefore(failingSince.plus(GRACE));
      revalidateIn(RETRY);
    }
    setOutdated(false);
    restored = false;
    pausedUntil = null;
  }

  // Word of changes

  /** Asks for word of changes under both of its URIs, for as long as the Target is watched. */
  public void followChanges() {
    if (isLeftToGpm()) {
      return;
    }
    Map<UserId, Scheduler.Cancellable> before = following == null ? Map.of() : following;
    Map<UserId, Scheduler.Cancellable> next = new HashMap<>();
    for (UserId owner : Arrays.asList(id, state.value().alias())) {
      if (owner != null) {
        Scheduler.Cancellable kept = before.get(owner);
        next.put(owner, kept == null ? services.context().rules().follow(id, owner) : kept);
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

  void stopFollowing() {
    if (following != null) {
      following.values().forEach(Scheduler.Cancellable::cancel);
      following = null;
    }
  }

  void close() {
    endPrefetch();
    stopFollowing();
    if (timer != null) {
      timer.cancel();
    }
  }
}
