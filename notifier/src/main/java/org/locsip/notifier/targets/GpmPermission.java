package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.SerialExecutor;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;

/**
 * A GPM's last decision on one watcher. As a GPM announces no changes, it is asked before each
 * NOTIFY with a location (LOCSIP 5.9.1).
 */
public final class GpmPermission {
  /** How long an answer may wait for its NOTIFY, which a list needs a moment to gather. */
  private static final Duration FRESH = Duration.ofSeconds(2);

  private final TargetRules rules;
  private final SerialExecutor executor;
  private final Watcher watcher;

  /** For a subscription it is, whichever of two answers comes last. */
  private final boolean refusalIsFinal;

  private @Nullable Decision decision;
  private @Nullable Instant answered;
  private boolean asking;
  private boolean spent = true;

  GpmPermission(
      TargetRules rules,
      SerialExecutor executor,
      Watcher watcher,
      @Nullable Decision first,
      boolean refusalIsFinal) {
    this.rules = rules;
    this.executor = executor;
    this.watcher = watcher;
    this.refusalIsFinal = refusalIsFinal;
    if (first != null) {
      take(Optional.of(first));
    }
  }

  /** Null if the GPM has not answered, or has failed. */
  @Nullable Decision decision() {
    return decision;
  }

  /** Whether one NOTIFY may go on the strength of the last answer. */
  public boolean covers(Instant now) {
    return !spent && !isOlderThan(FRESH, now);
  }

  public void spend() {
    spent = true;
  }

  public boolean isOlderThan(Duration age, Instant now) {
    return answered == null || DeadlineTimer.isDue(answered.plus(age), now);
  }

  /** When to ask again, if the last answer was a failure. */
  public @Nullable Instant retryAt() {
    return decision != null || asking || answered == null ? null : answered.plus(TargetRules.RETRY);
  }

  /** Asks, unless it is asking already. {@code then} runs in turn, with the new decision. */
  public void ask(Runnable then) {
    if (!asking) {
      asking = true;
      executor.await(
          rules.askGpm(watcher),
          Optional.<Decision>empty(),
          answer ->
              executor.inTurn(
                  () -> {
                    asking = false;
                    take(answer);
                    then.run();
                  }));
    }
  }

  /** Asks while the Target is paused, so that the watcher misses no fix. */
  public void askFirst(Runnable then) {
    executor.hold(
        rules.askGpm(watcher),
        Optional.<Decision>empty(),
        answer -> {
          take(answer);
          then.run();
        });
  }

  /** After a restart the GPM gets as long as the XDMS does, as a failure drops what waits. */
  public void askAfterRestart(Runnable then) {
    askFirst(
        () -> {
          if (decision != null || executor.isClosed() || !rules.isInStartupGrace()) {
            then.run();
            return;
          }
          CompletableFuture<Boolean> pause = new CompletableFuture<>();
          executor
              .timerOutOfTurn(() -> pause.complete(true))
              .fireBy(executor.now().plus(TargetRules.STARTUP_RETRY));
          executor.hold(pause, false, over -> askAfterRestart(then));
        });
  }

  private void take(Optional<Decision> answer) {
    if (!(refusalIsFinal && decision != null && !decision.admitted())) {
      decision = answer.orElse(null);
    }
    answered = executor.now();
    spent = false;
  }
}
