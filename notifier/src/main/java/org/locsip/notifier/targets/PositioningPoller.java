package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.SerialExecutor;

/** Asks a positioning system for one Target's fixes, when its watchers need them. */
final class PositioningPoller {
  private static final String SOURCE = "positioning";

  /** A fix outlasts this many polls that fail, and is then no longer where the Target is. */
  private static final int POLLS_KEPT = 3;

  private static final Duration SHORTEST_KEPT = Duration.ofSeconds(30);

  private final UserId id;
  private final Positioning source;
  private final SerialExecutor executor;
  private final DurableRecord<TargetState> state;
  private final Compositor compositor;
  private final Watches watches;
  private final Tracer tracer;
  private final DeadlineTimer timer;
  private @Nullable Instant pollAt;
  private boolean asking;

  PositioningPoller(
      UserId id,
      Positioning source,
      SerialExecutor executor,
      DurableRecord<TargetState> state,
      Compositor compositor,
      Watches watches,
      Tracer tracer) {
    this.tracer = tracer;
    this.id = id;
    this.source = source;
    this.executor = executor;
    this.state = state;
    this.compositor = compositor;
    this.watches = watches;
    timer = executor.timer(this::poll);
  }

  boolean isAsking() {
    return asking;
  }

  /** A watcher has been admitted or has refreshed. Those who ask at one time share a query. */
  void serve(FixDemand demand) {
    if (!demand.met()) {
      ask(demand);
    } else if (pollAt == null) {
      pollLater();
    }
  }

  private void poll() {
    if (!DeadlineTimer.isDue(pollAt, executor.now())) {
      timer.fireBy(pollAt);
      return;
    }
    TargetState now = state.value();
    boolean published = now.publications().haveOtherThan(SOURCE) || now.aliasLocation().hasPlace();
    pollAt = null;
    watches.all().stream()
        .map(Watch::demand)
        .flatMap(Stream::ofNullable)
        .filter(demand -> !published || !demand.met())
        .max(Comparator.comparing(FixDemand::emergency).thenComparing(demand -> !demand.met()))
        .ifPresent(this::ask);
    if (!watches.isEmpty()) {
      pollLater();
    }
  }

  private void pollLater() {
    pollAt = executor.now().plus(source.pollInterval());
    timer.fireBy(pollAt);
  }

  private void ask(FixDemand demand) {
    if (asking) {
      return;
    }
    asking = true;
    pollLater();
    locate(id, demand, () -> askByAlias(demand));
  }

  /** LOCSIP 5.2.1: the system may know the Target only by its other URI, such as its number. */
  private void askByAlias(FixDemand demand) {
    UserId alias = state.value().alias();
    if (alias == null) {
      answered();
    } else {
      locate(alias, demand, this::answered);
    }
  }

  private void locate(UserId uri, FixDemand demand, Runnable ifUnknown) {
    // The pair may end before the answer, which is then about somebody else.
    Predicate<Fix> isOurs = fix -> uri.equals(id) || uri.equals(state.value().alias());
    executor.await(
        CompletableFuture.completedFuture(demand)
            .thenCompose(it -> source.locate(uri, it.qos(), it.emergency())),
        Optional.<Fix>empty(),
        found -> {
          TraceScope trace = tracer.about(uri, null, null);
          if (trace != null) {
            String answer = found.isPresent() ? "it has a fix" : "it has no fix, or has failed";
            trace.add(Kind.REQUEST, "the positioning system was asked: " + answer);
          }
          executor.inTurn(() -> found.filter(isOurs).ifPresentOrElse(this::publish, ifUnknown));
        });
  }

  private void publish(Fix fix) {
    Duration polls = source.pollInterval().multipliedBy(POLLS_KEPT);
    Duration lifetime = polls.compareTo(SHORTEST_KEPT) < 0 ? SHORTEST_KEPT : polls;
    // As a later task, so that the watchers have seen the fix before they stop waiting for it.
    compositor.publish(SOURCE, fix, lifetime, stored -> executor.execute(this::answered));
  }

  private void answered() {
    asking = false;
    watches.forEach(Watch::wake);
  }

  void close() {
    timer.cancel();
  }
}
