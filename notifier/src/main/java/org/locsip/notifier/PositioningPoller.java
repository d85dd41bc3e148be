package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.qos.Qos;

/** Asks a positioning system for one Target's fixes, when its watchers need them. */
final class PositioningPoller {
  private static final String SOURCE = "positioning";

  /** A fix outlasts this many polls that fail, and is then no longer where the Target is. */
  private static final int POLLS_KEPT = 3;

  private static final Duration SHORTEST_KEPT = Duration.ofSeconds(30);

  /** What a watcher wants a fix to be like. */
  record Need(Qos qos, boolean emergency, boolean met) {}

  private final Target target;
  private final Positioning source;
  private final DeadlineTimer poll;
  private @Nullable Instant pollAt;
  private boolean asking;

  PositioningPoller(Target target, Positioning source) {
    this.target = target;
    this.source = source;
    poll = target.turns().alarm(this::poll);
  }

  boolean isAsking() {
    return asking;
  }

  /** A watcher has been admitted or has refreshed. Those who ask at one time share a query. */
  void serve(Need need) {
    if (!need.met()) {
      ask(need);
    } else if (pollAt == null) {
      pollLater();
    }
  }

  private void poll() {
    if (!DeadlineTimer.isDue(pollAt, target.now())) {
      poll.ringBy(pollAt);
      return;
    }
    boolean published =
        target.publications().haveOtherThan(SOURCE) || target.pairing().theirs().hasPlace();
    List<Need> needs =
        target.watches().stream().map(Watch::need).flatMap(Stream::ofNullable).toList();
    pollAt = null;
    needs.stream()
        .filter(need -> !published || !need.met())
        .max(Comparator.comparing(Need::emergency).thenComparing(need -> !need.met()))
        .ifPresent(this::ask);
    if (!target.watches().isEmpty()) {
      pollLater();
    }
  }

  private void pollLater() {
    pollAt = target.now().plus(source.pollInterval());
    poll.ringBy(pollAt);
  }

  private void ask(Need need) {
    if (asking) {
      return;
    }
    asking = true;
    pollLater();
    Turns turns = target.turns();
    turns.await(
        CompletableFuture.completedFuture(need)
            .thenCompose(it -> source.locate(target.id(), it.qos(), it.emergency())),
        Optional.<Fix>empty(),
        found -> turns.inTurn(() -> found.ifPresentOrElse(this::take, this::answered)));
  }

  private void take(Fix fix) {
    Duration polls = source.pollInterval().multipliedBy(POLLS_KEPT);
    Duration lifetime = polls.compareTo(SHORTEST_KEPT) < 0 ? SHORTEST_KEPT : polls;
    // RangeWatchState, so that the watchers have seen the fix before they stop waiting for it.
    target
        .publications()
        .take(SOURCE, fix, lifetime, stored -> target.turns().post(this::answered));
  }

  private void answered() {
    asking = false;
    target.forEachWatch(Watch::wake);
  }

  void close() {
    poll.cancel();
  }
}
