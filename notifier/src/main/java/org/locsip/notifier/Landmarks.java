package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.policy.Obscurer;

/**
 * The grid point that a Target last showed for each obscuring radius. A Target that returns to a
 * place must not show the cell's other landmark (RFC 6772 13.3), so they are kept, however long it
 * has no fix, until its rules no longer obscure.
 */
final class Landmarks {

  /** For rules whose change nobody announces, and for those that lapse. */
  private static final Duration BETWEEN_CHECKS = Duration.ofDays(1);

  /** A GPM answers only for one watcher at a time, so it cannot say that nobody is obscured. */
  private static final Duration KEPT_UNDER_A_GPM = Duration.ofDays(365);

  private final Target target;
  private Map<Integer, Position> byRadius;

  /** The Target's other URI when they were last shown. Its rules may be the ones that obscure. */
  private @Nullable UserId alias;

  /** When the last fix was taken that either URI has obscured. */
  private Instant fixTime = Instant.MIN;

  private @Nullable DeadlineTimer nextCheck;

  Landmarks(Target target, @Nullable TargetRecord saved) {
    this.target = target;
    byRadius = saved == null ? Map.of() : saved.landmarks();
    alias = saved == null ? null : saved.landmarksAlias();
    scheduleCheck();
  }

  Map<Integer, Position> byRadius() {
    return byRadius;
  }

  @Nullable UserId alias() {
    return alias;
  }

  /** Both URIs of a Target use the SIP one's hash, or comparing them would show two landmarks. */
  Obscurer obscurer() {
    UserId other = latestAlias();
    UserId name = other != null && target.id().isTel() ? other : target.id();
    return new Obscurer(target.outside().keys().obscuring(), name, byRadius);
  }

  /** Keeps the landmarks of an obscurer whose circle for that fix is shown. */
  void remember(Obscurer used, Fix fix) {
    fixTime = fix.timestamp();
    UserId paired = target.pairing().alias();
    if (store(used.landmarks()) && paired != null) {
      var unused =
          target.call(new TargetMessage.ShareLandmarks(paired, target.id(), byRadius, fixTime));
    }
  }

  /** The other URI may be watched at other times, and both must go on from the same landmarks. */
  void adopt(TargetMessage.ShareLandmarks shown) {
    if (shown.from().equals(target.pairing().alias()) && !shown.fixTime().isBefore(fixTime)) {
      fixTime = shown.fixTime();
      Map<Integer, Position> both = new HashMap<>(byRadius);
      both.putAll(shown.byRadius());
      store(Map.copyOf(both));
    }
  }

  /** False if nothing has changed. */
  private boolean store(Map<Integer, Position> next) {
    UserId other = next.isEmpty() ? null : latestAlias();
    if (next.equals(byRadius) && Objects.equals(other, alias)) {
      return false;
    }
    byRadius = next;
    alias = other;
    target.checkpoints().lags();
    scheduleCheck();
    return true;
  }

  private @Nullable UserId latestAlias() {
    UserId paired = target.pairing().alias();
    return paired == null ? alias : paired;
  }

  /** Forgets them if the rules no longer obscure. Rules that cannot be fetched may. */
  void check() {
    if (!byRadius.isEmpty()) {
      target.turns().await(areNeeded(), true, this::keep);
    }
  }

  private CompletionStage<Boolean> areNeeded() {
    if (target.outside().enablers().permissions() != null) {
      Views views = target.views();
      return CompletableFuture.completedFuture(
          views.location().fix() != null
              || target.now().isBefore(views.since().plus(KEPT_UNDER_A_GPM)));
    }
    CompletionStage<Boolean> own = obscures(target.id());
    return alias == null ? own : own.thenCombine(obscures(alias), Boolean::logicalOr);
  }

  private CompletionStage<Boolean> obscures(UserId owner) {
    Instant now = target.now();
    // Begun inside a stage, so that a source that throws has failed like any other.
    return CompletableFuture.completedFuture(owner)
        .thenCompose(target.outside().rules()::rules)
        .thenApply(rules -> rules.mayObscureAfter(now));
  }

  private void keep(boolean needed) {
    if (needed) {
      scheduleCheck();
    } else {
      byRadius = Map.of();
      alias = null;
      cancelCheck();
      target.checkpoints().lags();
    }
  }

  /** Each Target has its own time of day, which spreads the checks and outlasts a restart. */
  private void scheduleCheck() {
    if (byRadius.isEmpty() || target.turns().isClosed()) {
      return;
    }
    if (nextCheck == null) {
      nextCheck =
          new DeadlineTimer(target.outside().scheduler(), ShardKey.of(target.id()), this::check);
    }
    long period = BETWEEN_CHECKS.toSeconds();
    long now = target.now().getEpochSecond();
    long wait = period - Math.floorMod(now - target.id().uri().hashCode(), period);
    nextCheck.ringBy(Instant.ofEpochSecond(now + wait));
  }

  void cancelCheck() {
    if (nextCheck != null) {
      nextCheck.cancel();
    }
  }
}
