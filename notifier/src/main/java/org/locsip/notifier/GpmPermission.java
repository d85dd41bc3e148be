package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Permissions;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;

/**
 * One watcher's standing with a GPM. As that tells nobody of changes, it is asked before each
 * NOTIFY with a location (LOCSIP 5.9.1).
 */
final class GpmPermission {
  /** How long an answer may wait for its NOTIFY, which a list needs a moment to gather. */
  private static final Duration FRESH = Duration.ofSeconds(2);

  private final Watch watch;
  private boolean asking;
  private boolean unused;
  private @Nullable Instant answered;

  GpmPermission(Watch watch) {
    this.watch = watch;
    if (watch.decision != null) {
      take(watch.decision);
    }
  }

  static CompletionStage<Optional<Decision>> query(Target target, Watcher watcher) {
    if (target.rules().isTarget(watcher)) {
      return CompletableFuture.completedFuture(Optional.of(Decision.OWN_LOCATION));
    }
    Permissions gpm = Objects.requireNonNull(target.outside().enablers().permissions());
    // Begun inside a stage, so that a client that throws has failed like any other.
    return CompletableFuture.completedFuture(watcher)
        .thenCompose(it -> gpm.ask(target.id(), it))
        .thenApply(Optional::of);
  }

  /** Whether one NOTIFY may go on the strength of the last answer. */
  boolean covers(Instant now) {
    return unused && !isOlderThan(FRESH, now);
  }

  void spend() {
    unused = false;
  }

  boolean isOlderThan(Duration age, Instant now) {
    return answered == null || DeadlineTimer.isDue(answered.plus(age), now);
  }

  /** When to ask again, if the last answer was a failure. */
  @Nullable Instant retryAt() {
    return watch.decision != null || asking || answered == null
        ? null
        : answered.plus(TargetRules.RETRY);
  }

  /** Asks, unless it is asking already. The watch has the new decision when {@code then} runs. */
  void ask(Runnable then) {
    if (!asking) {
      asking = true;
      Turns turns = watch.target.turns();
      turns.await(
          query(watch.target, watch.watcher()),
          Optional.<Decision>empty(),
          answer ->
              turns.inTurn(
                  () -> {
                    asking = false;
                    take(answer.orElse(null));
                    then.run();
                  }));
    }
  }

  /** Asks while the Target stands still, so that no fix passes the watch unseen. */
  void askFirst(Runnable then) {
    watch
        .target
        .turns()
        .hold(
            query(watch.target, watch.watcher()),
            Optional.<Decision>empty(),
            answer -> {
              take(answer.orElse(null));
              then.run();
            });
  }

  /** After a restart the GPM gets as long as the XDMS does, as a failure drops what waits. */
  void askPatiently(Runnable then) {
    Target target = watch.target;
    askFirst(
        () -> {
          if (watch.decision != null
              || target.turns().isClosed()
              || !target.targets().reveille.isPatient(target.now())) {
            then.run();
            return;
          }
          CompletableFuture<Boolean> pause = new CompletableFuture<>();
          Instant soon = target.now().plus(TargetRules.SOON);
          target
              .outside()
              .scheduler()
              .runAt(soon, ShardKey.of(target.id()), () -> pause.complete(true));
          target.turns().hold(pause, false, over -> askPatiently(then));
        });
  }

  private void take(@Nullable Decision decision) {
    // A refusal is final for a subscription, whichever of two answers comes last.
    if (!(watch instanceof LiveSubscription && watch.isRefused())) {
      watch.decision = decision;
    }
    answered = watch.target.now();
    unused = true;
  }
}
