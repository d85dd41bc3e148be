package org.locsip.notifier.presence;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.DeliveryTrace;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.targets.HeldBy;
import org.locsip.notifier.targets.Target;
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

  /** The present location calls for no notification. */
  static void held(
      Target target,
      NotifierSubscription<Subscription, ?> subscription,
      NotificationPipeline pipeline,
      HeldBy step) {
    TraceScope trace = scopeOf(target, subscription.record());
    if (trace == null) {
      return;
    }
    boolean isSeen = pipeline.access().view().content().fix() != null;
    String head;
    if (step == HeldBy.SUPPRESSION) {
      head = "held by suppression: ";
    } else if (isSeen && step != HeldBy.RULES) {
      head = step == HeldBy.QOS ? "held by QoS: " : "held by the filter: ";
    } else {
      head = "held: "; // The text says whether the rules are the cause.
    }
    DecisionText text = new DecisionText(target, subscription, pipeline);
    trace.add(Kind.DECISION, head + text.explain(step, false), head + text.explain(step, true));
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
    long waiting = pipeline.queue().size();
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
