package org.locsip.notifier.presence;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.event.DeliveryTrace;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.targets.HeldBy;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;

/** Puts the decisions on one watcher into the words of a trace, if one is running. */
final class DecisionTrace {
  private DecisionTrace() {}

  static @Nullable TraceScope scopeOf(Target target, Subscription record) {
    return target
        .services()
        .context()
        .tracer()
        .about(target.id(), record.watcher(), record.dialog().id().callId());
  }

  /** On a new subscription. The decision is null if the rules cannot be had. */
  static void authorized(Target target, Subscription wanted, @Nullable Decision decision) {
    TraceScope trace = scopeOf(target, wanted);
    if (trace == null) {
      return;
    } else if (decision == null) {
      trace.add(Kind.DECISION, "refused, as the rules cannot be fetched");
    } else if (wanted.bypassesRules()) {
      trace.add(Kind.DECISION, "admitted in an emergency, whatever the rules say");
    } else if (!decision.admitted()) {
      String why = decision.ruleIds().isEmpty() ? ": no rule allows this watcher" : by(decision);
      trace.add(Kind.DECISION, "refused" + why);
    } else {
      trace.add(Kind.DECISION, "admitted" + by(decision) + ": " + grantOf(decision));
    }
  }

  private static String by(Decision decision) {
    return decision.ruleIds().isEmpty() ? "" : " by rule " + String.join(", ", decision.ruleIds());
  }

  private static String grantOf(Decision decision) {
    Grant grant = decision.uniformGrant();
    if (decision.isOffSchedule()) {
      return "sees nothing until its hours begin, or the Target's pause ends";
    } else if (grant == null) {
      return "what it sees depends on the fix";
    } else if (grant.unrestricted() || grant.equals(Grant.NOTHING)) {
      return grant.unrestricted() ? "sees the exact location" : "sees nothing";
    }
    return grant.radiusMetres() == null
        ? "sees only an address"
        : "sees the position to " + grant.radiusMetres() + " m";
  }

  /** The present location calls for no notification. It has no notice if the view is the last. */
  static void held(
      Target target,
      Subscription record,
      NotificationPipeline pipeline,
      HeldBy step,
      @Nullable Notice notice,
      Instant now) {
    TraceScope trace = scopeOf(target, record);
    if (trace == null) {
      return;
    }
    WatcherAccess access = pipeline.access();
    Fix seen = access.view().content().fix();
    String why;
    if (step == HeldBy.SUPPRESSION) {
      why = "held by suppression: the watcher has paused its notifications";
    } else if (seen == null) {
      why = whyUnseen(target, access);
    } else if (notice == null) {
      why = "held by the rules: what this watcher may see has not changed" + limitOf(access);
    } else if (step == HeldBy.QOS) {
      why = "held by QoS: the fix is older or less accurate than the watcher asks for";
    } else if (notice.isDiscarded()) {
      why = "held by the filter: the fix lacks the type of location that it asks for";
    } else if (step == HeldBy.FILTER) {
      why = "held by the filter: no trigger has fired" + limitOf(access);
      trace.add(Kind.DECISION, why, why + ": " + pipeline.explainFilter(now));
      return;
    } else {
      why = "held: the watcher would see nothing new" + limitOf(access);
    }
    trace.add(Kind.DECISION, why);
  }

  private static String whyUnseen(Target target, WatcherAccess access) {
    Decision decision = access.decision();
    if (decision == null || !access.isKnown()) {
      return "held by the rules: they cannot be fetched";
    } else if (target.views().location().fix() == null) {
      return "held: the Target has no location";
    }
    return decision.isOffSchedule()
        ? "held by the rules: it is outside this watcher's hours, or the Target has paused"
        : "held by the rules: they show this watcher nothing of this fix";
  }

  private static String limitOf(WatcherAccess access) {
    Integer metres = access.view().grant().radiusMetres();
    return metres == null ? "" : " (the position is obscured to " + metres + " m)";
  }

  /** A notice that calls for a notification has joined the queue. */
  static void queued(
      Target target,
      NotifierSubscription<Subscription, ?> subscription,
      NotificationPipeline pipeline,
      Notice notice,
      Instant now) {
    TraceScope trace = scopeOf(target, subscription.record());
    if (trace == null || notice.isMandatory()) {
      return;
    }
    Instant due = pipeline.nextSendAt(now);
    long waiting = pipeline.queue().stream().count() + pipeline.queue().middleSize();
    String head = "notify: ";
    String tail = "";
    if (due != null && due.isAfter(now)) {
      double seconds = Duration.between(now, due).toMillis() / 1e3;
      head = String.format(Locale.ROOT, "held by the maximum rate for %.1f s: ", seconds);
    } else if (waiting > 1 || !subscription.transmitter().isReady(now)) {
      tail = "; " + waiting + " waiting, as " + subscription.sink().describeWait();
    }
    trace.add(
        Kind.DECISION,
        head + DeliveryTrace.causes(notice.reasons(), false) + tail,
        head + DeliveryTrace.causes(notice.reasons(), true) + tail);
  }

  static void note(Target target, Subscription record, Kind kind, String text) {
    TraceScope trace = scopeOf(target, record);
    if (trace != null) {
      trace.add(kind, text);
    }
  }
}
