package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.TypeSelection;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.event.Transmitter;
import org.locsip.notifier.model.LastDecision;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.Undelivered;
import org.locsip.notifier.model.View;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.targets.HeldBy;
import org.locsip.notifier.targets.Target;
import org.locsip.policy.Decision;

/** Says in words why one watcher has, or has not, been notified. It changes nothing. */
final class DecisionText {
  private final Target target;
  private final NotifierSubscription<Subscription, ?> subscription;
  private final NotificationPipeline pipeline;
  private final SubscriptionParameters parameters;
  private final LastDecision last;
  private final Instant now;

  DecisionText(Target target, PresenceSubscription watch) {
    this(target, watch.engine(), watch.pipeline());
  }

  DecisionText(
      Target target,
      NotifierSubscription<Subscription, ?> subscription,
      NotificationPipeline pipeline) {
    this.target = target;
    this.subscription = subscription;
    this.pipeline = pipeline;
    parameters = subscription.record().parameters();
    last = pipeline.lastDecision();
    now = target.executor().now();
  }

  /** A verdict and its reason, such as "held: moved 40 m of 300" or "sent: enter". */
  String decision() {
    Undelivered waiting = undelivered();
    String heldBy = last.heldBy();
    if (waiting != null) {
      return "waiting: " + nextReasons() + "; " + waiting.cause();
    } else if (!pipeline.queue().isIdle()) {
      double serversRate = target.services().context().policy().maxRate();
      String whose = parameters.rates().isSlowerThan(serversRate) ? "watcher" : "server";
      return "held: " + nextReasons() + " waits for the " + whose + "'s maximum rate";
    } else if (pipeline.queue().lastSent() == null) {
      return "waiting: for the first NOTIFY";
    } else if (heldBy != null) {
      return "held: " + explain(HeldBy.valueOf(heldBy), true);
    }
    String reasons = String.join(", ", last.reasons());
    if (last.refused()) {
      return "refused: " + reasons + "; the watcher answered with an error, so it was dropped";
    }
    Fix seen = pipeline.access().view().content().fix();
    if (last.reasons().contains("exit")
        && seen != null
        && pipeline.memory().filter().isTooVague(seen)) {
      reasons += "; the fix is too vague to count as inside";
    }
    return (subscription.sink().takesEvents() ? "queued: " : "sent: ") + reasons;
  }

  Instant decidedAt() {
    return Objects.requireNonNullElse(last.waitingSince(), last.time());
  }

  /** Null if nothing waits, or only for a rate. */
  @Nullable Undelivered undelivered() {
    Instant since = last.waitingSince();
    NoticeQueue queue = pipeline.queue();
    return since == null || (queue.inFlight() == null && pipeline.isHeldByRate(now))
        ? null
        : new Undelivered(queue.size(), since, causeOfWait());
  }

  private String nextReasons() {
    NoticeQueue queue = pipeline.queue();
    Notice next = queue.inFlight() == null ? queue.peek() : queue.inFlight();
    return String.join(", ", Objects.requireNonNullElseGet(next, queue::peekLast).reasons());
  }

  private String causeOfWait() {
    Transmitter<?> transmitter = subscription.transmitter();
    SendResult.Kind error = transmitter.lastError();
    int failures = transmitter.failures();
    if (error == null || failures == 0) {
      return pipeline.access().isKnown()
          ? subscription.sink().describeWait()
          : "the rules cannot be fetched";
    }
    String cause =
        switch (error) {
          case BUSY -> "the NOTIFY gets a temporary error";
          case UNREACHABLE -> "the watcher cannot be reached";
          case NOT_CHARGED -> "the delivery cannot be charged";
          default -> "the watcher does not answer";
        };
    return cause + " (" + failures + (failures == 1 ? " attempt)" : " attempts)");
  }

  /** Why that step held the last fix. Only if {@code revealing} does it tell of a place. */
  String explain(HeldBy step, boolean revealing) {
    View view = pipeline.access().view();
    Fix seen = view.content().fix();
    if (step == HeldBy.SUPPRESSION) {
      return "the watcher has paused its notifications";
    } else if (seen == null) {
      return whyNothingIsSeen();
    }
    boolean hasTriggers = pipeline.memory().filter().hasTriggers();
    String wanted = parameters.qos().shortfall(seen, parameters.requested(), last.time());
    String limit = limit();
    String reason;
    if (step == HeldBy.QOS && wanted != null && (hasTriggers || parameters.qos().assured())) {
      reason = "the fix misses the QoS, which asks for " + wanted;
    } else if (limit != null && receives() == null) {
      reason = limit;
    } else if (step == HeldBy.FILTER && !revealing) {
      reason = "no trigger fired";
    } else if (step == HeldBy.FILTER) {
      reason = (isRepeatedSince() ? "no trigger fired. Now: " : "") + pipeline.explainFilter(now);
    } else {
      reason =
          limit == null
              ? "what this watcher may see has not changed"
              : limit + ", and that has not changed";
    }
    return view.grant().radiusMetres() == null || seen.shape() == null
        ? reason
        : reason + "; the rules obscure the position";
  }

  /** A refresh sends the present state, and distances count from there. */
  private boolean isRepeatedSince() {
    var pace = subscription.transmitter().pace();
    return pace != null && pace.lastSent().toEpochMilli() > last.time().toEpochMilli();
  }

  private String whyNothingIsSeen() {
    Decision decision = pipeline.access().decision();
    if (target.views().location().fix() == null) {
      return "the location is unknown";
    } else if (decision == null || !pipeline.access().isKnown()) {
      return "the rules cannot be fetched";
    }
    return decision.isOffSchedule()
        ? "it is outside the hours of the watcher's rule, or the Target has paused"
        : "the rules show this watcher nothing";
  }

  /** What the watcher's own QoS and filter leave of its view. */
  @Nullable Fix receives() {
    Fix seen = pipeline.access().view().content().fix();
    Fix usable =
        seen == null
            ? null
            : parameters.qos().deliverable(seen, parameters.requested(), evaluatedAt());
    return usable == null ? null : pipeline.memory().filter().select(usable);
  }

  /** Why it {@link #receives} less than the rules grant. Null if it does not. */
  @Nullable String limit() {
    Fix seen = pipeline.access().view().content().fix();
    Fix received = receives();
    if (seen == null || seen.equals(received)) {
      return null;
    } else if (parameters.qos().deliverable(seen, parameters.requested(), evaluatedAt()) == null) {
      return "the fix misses the QoS, which asks for "
          + parameters.qos().shortfall(seen, parameters.requested(), evaluatedAt());
    } else if (received != null) {
      return "the watcher wants only " + (received.shape() == null ? "an address" : "coordinates");
    }
    TypeSelection selection = pipeline.memory().filter().selection();
    if (selection.types().size() != 1) {
      return "the watcher wants both coordinates and an address, and one is missing";
    }
    return selection.types().get(0) == LocationType.CIVIC
        ? "the watcher wants only an address, and its view has none"
        : "the watcher wants only coordinates, and its view has none";
  }

  /** A fix that met a limit on its age when it came was sent, however old it is by now. */
  private Instant evaluatedAt() {
    return DeadlineTimer.later(target.views().since(), parameters.requested());
  }
}
