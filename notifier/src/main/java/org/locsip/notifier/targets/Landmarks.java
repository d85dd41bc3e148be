package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.policy.Obscurer;

/**
 * The grid point that a Target last showed for each obscuring radius. A Target that returns to a
 * place must not show the cell's other landmark (RFC 6772 13.3), so they are kept, however long it
 * has no fix, until its rules no longer obscure.
 */
public final class Landmarks {
  /** For rules whose change nobody announces, and for those that lapse. */
  private static final Duration BETWEEN_CHECKS = Duration.ofDays(1);

  /** A GPM answers only for one watcher at a time, so it cannot say that nobody is obscured. */
  private static final Duration KEPT_UNDER_A_GPM = Duration.ofDays(365);

  private final UserId id;
  private final NotifierContext context;
  private final DurableRecord<TargetState> state;
  private final Messenger messenger;

  /** When the Target last had a location. */
  private final Supplier<Instant> lastLocated;

  /** When the last fix was taken that either URI has obscured. */
  private Instant fixTime = Instant.MIN;

  private @Nullable DeadlineTimer nextCheck;

  Landmarks(
      UserId id,
      NotifierContext context,
      DurableRecord<TargetState> state,
      Messenger messenger,
      Supplier<Instant> lastLocated) {
    this.id = id;
    this.context = context;
    this.state = state;
    this.messenger = messenger;
    this.lastLocated = lastLocated;
    scheduleCheck();
  }

  /** Both URIs of a Target use the SIP one's hash, or comparing them would show two landmarks. */
  Obscurer obscurer() {
    UserId other = latestAlias();
    UserId name = other != null && id.isTel() ? other : id;
    return new Obscurer(context.keys().obscuring(), name, byRadius());
  }

  /** Keeps the landmarks of an obscurer whose circle for that fix is shown. */
  void remember(Obscurer used, Fix fix) {
    fixTime = fix.timestamp();
    UserId alias = state.value().alias();
    if (store(used.landmarks()) && alias != null) {
      var unused = messenger.send(new TargetMessage.ShareLandmarks(alias, id, byRadius(), fixTime));
    }
  }

  /** The other URI may be watched at other times, and both must go on from the same landmarks. */
  public void adopt(TargetMessage.ShareLandmarks shown) {
    if (shown.from().equals(state.value().alias()) && !shown.fixTime().isBefore(fixTime)) {
      fixTime = shown.fixTime();
      Map<Integer, Position> both = new HashMap<>(byRadius());
      both.putAll(shown.byRadius());
      store(Map.copyOf(both));
    }
  }

  /** False if nothing has changed. */
  private boolean store(Map<Integer, Position> next) {
    UserId other = next.isEmpty() ? null : latestAlias();
    if (next.equals(byRadius()) && Objects.equals(other, state.value().landmarksAlias())) {
      return false;
    }
    state.amend(state.value().withLandmarks(next, other));
    scheduleCheck();
    return true;
  }

  private @Nullable UserId latestAlias() {
    UserId alias = state.value().alias();
    return alias == null ? state.value().landmarksAlias() : alias;
  }

  /** Forgets them if the rules no longer obscure. Rules that cannot be fetched may. */
  void check() {
    if (!byRadius().isEmpty()) {
      messenger.executor().await(areNeeded(), true, this::keepIf);
    }
  }

  private CompletionStage<Boolean> areNeeded() {
    if (context.enablers().permissions() != null) {
      return CompletableFuture.completedFuture(
          messenger.now().isBefore(lastLocated.get().plus(KEPT_UNDER_A_GPM)));
    }
    UserId alias = state.value().landmarksAlias();
    CompletionStage<Boolean> own = obscures(id);
    return alias == null ? own : own.thenCombine(obscures(alias), Boolean::logicalOr);
  }

  private CompletionStage<Boolean> obscures(UserId owner) {
    Instant now = messenger.now();
    // Begun inside a stage, so that a source that throws has failed like any other.
    return CompletableFuture.completedFuture(owner)
        .thenCompose(context.rules()::rules)
        .thenApply(rules -> rules.mayObscureAfter(now));
  }

  private void keepIf(boolean needed) {
    if (needed) {
      scheduleCheck();
    } else {
      cancelCheck();
      state.amend(state.value().withLandmarks(Map.of(), null));
    }
  }

  /** Each Target has its own time of day, which spreads the checks and outlasts a restart. */
  private void scheduleCheck() {
    if (byRadius().isEmpty() || messenger.executor().isClosed()) {
      return;
    }
    if (nextCheck == null) {
      nextCheck = messenger.executor().timerOutOfTurn(this::check);
    }
    long period = BETWEEN_CHECKS.toSeconds();
    long now = messenger.now().getEpochSecond();
    long wait = period - Math.floorMod(now - id.uri().hashCode(), period);
    nextCheck.fireBy(Instant.ofEpochSecond(now + wait));
  }

  void cancelCheck() {
    if (nextCheck != null) {
      nextCheck.cancel();
    }
  }

  private Map<Integer, Position> byRadius() {
    return state.value().landmarks();
  }
}
