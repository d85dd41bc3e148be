package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.time.Alarm;
import org.locsip.notifier.time.Scheduler;
import org.locsip.policy.Decision;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;

/** Keeps one Target's rules current (LOCSIP 5.2.1.1), and knows when they cannot be relied on. */
final class TargetRules {
  static final Duration RETRY = Duration.ofSeconds(5);

  private static final Duration POLL = Duration.ofSeconds(30);
  private static final Duration GRACE = Duration.ofMinutes(5);

  private final Target target;
  private final Surroundings outside;
  private final Alarm recheck;

  private Rules rules = Rules.NONE;
  private boolean reliable;
  private boolean outdated;
  private @Nullable Instant failingSince;
  private Scheduler.@Nullable Cancellable following;

  /** Fetches are numbered, as their answers can overtake each other and the news of a change. */
  private long started;

  private long firstValid;
  private long newestAnswered;
  private int inFlight;

  TargetRules(Target target, Surroundings outside) {
    this.target = target;
    this.outside = outside;
    this.recheck = new Alarm(outside.scheduler(), target.id(), this::recheck);
  }

  /** While this is false, nobody who depends on the rules sees anything. */
  boolean isReliable() {
    return reliable;
  }

  /** The rules are known to have changed, and the new ones are on their way. */
  boolean isOutdated() {
    return outdated;
  }

  boolean isFetching() {
    return inFlight > 0;
  }

  Decision decide(Watcher watcher, Instant now) {
    return rules.decide(watcher, outside.policy().allowByDefault(), now);
  }

  /** Voids every fetch so far. */
  void changed() {
    firstValid = started + 1;
    if (target.isWatched()) {
      outdated = true;
      fetch(null);
    } else {
      reliable = false;
    }
  }

  /** Fetches the rules, then says whether that worked. */
  void fetch(@Nullable Consumer<Boolean> then) {
    long number = ++started;
    inFlight++;
    var unused =
        ownOrAliases(target.alias())
            .whenComplete(
                (fetched, failure) -> target.postUrgent(() -> answered(number, fetched, then)));
  }

  /** Rules stored under this URI are never overridden by those of the Target's other one. */
  private CompletionStage<Rules> ownOrAliases(@Nullable UserId alias) {
    RuleSource source = outside.rules();
    // Begun inside a stage, so that a source that throws has failed like any other.
    return CompletableFuture.completedFuture(target.id())
        .thenCompose(source::rules)
        .thenCompose(
            own ->
                own.exists() || alias == null
                    ? CompletableFuture.completedFuture(own)
                    : source.rules(alias));
  }

  private void answered(long number, @Nullable Rules fetched, @Nullable Consumer<Boolean> then) {

    inFlight--;
    if (number < firstValid) {
      if (then != null) {
        fetch(then);
      }
      return;
    }
    Rules before = rules;
    boolean wasReliable = reliable;
    boolean wasOutdated = outdated;
    if (number > newestAnswered) {
      newestAnswered = number;
      take(fetched, outside.scheduler().now());
    }
    if (wasOutdated || reliable != wasReliable || !rules.equals(before)) {
      target.rulesArrived();
    }
    if (then != null) {
      then.accept(fetched != null && reliable);
    }
    target.resume();
  }

  private void take(@Nullable Rules fetched, Instant now) {
    if (fetched != null) {
      rules = fetched;
      reliable = true;
      failingSince = null;
      recheck.ringBy(outside.policy().pollRules() ? now.plus(POLL) : null);
    } else {
      if (failingSince == null) {
        failingSince = now;
      }
      // Rules that are known to be replaced get no grace.
      reliable &= !outdated && now.isBefore(failingSince.plus(GRACE));
      recheck.ringBy(now.plus(RETRY));
    }
    outdated = false;
  }

  /** Asks to be told of changes, for as long as the Target is watched. */
  void follow() {
    if (following == null) {
      following = outside.rules().follow(target.id());
    }
  }

  void unfollow() {
    if (following != null) {
      following.cancel();
      following = null;
    }
  }

  void recheck() {
    if (target.isWatched()) {
      fetch(null);
    } else if (!isFetching()) {
      // Nobody keeps them current from here, so they get no grace if the next fetch fails.
      reliable = false;
    }
  }

  void retire() {
    recheck.cancel();
  }
}
