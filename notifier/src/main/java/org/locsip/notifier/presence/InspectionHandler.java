package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.NamedRegion;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.targets.HeldBy;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.TargetRules;
import org.locsip.policy.Decision;

/** Answers an operator's messages at a Target. */
final class InspectionHandler {
  private InspectionHandler() {}

  static void serve(Target target, TargetMessage message, Consumer<Message> reply) {
    if (message instanceof TargetMessage.PreviewView preview) {
      target
          .rules()
          .authorize(
              preview.watcher(),
              reply,
              decision ->
                  reply.accept(
                      decision == null ? TargetRules.UNAVAILABLE : preview(target, decision)));
    } else if (message instanceof TargetMessage.Terminate terminate) {
      PresenceSubscription found =
          PresenceSubscription.find(target, each -> idOf(each).equals(terminate.subscription()));
      if (found == null || found.engine().state().isOver()) {
        reply.accept(Refused.NO_SUCH_DIALOG);
      } else {
        found.engine().handle(source -> source.abort(TerminationReason.BY_OPERATOR));
        reply.accept(Message.DONE);
      }
    } else {
      List<SubscriptionReport> reports =
          target
              .watches()
              .ofKind(PresenceSubscription.class)
              .filter(each -> !each.engine().state().isOver())
              .map(each -> report(target, each.engine(), each.pipeline()))
              .toList();
      reply.accept(
          new TargetReport(target.id(), target.alias(), target.views().location().fix(), reports));
    }
  }

  private static Preview preview(Target target, Decision decision) {
    Fix fix = target.views().location().fix();
    Fix view =
        fix == null || !decision.admitted() ? null : target.views().preview(decision.grantFor(fix));
    return new Preview(decision.admitted(), decision.ruleIds(), view);
  }

  private static SubscriptionReport report(
      Target target,
      NotifierSubscription<Subscription, ?> subscription,
      NotificationPipeline pipeline) {
    Subscription record = subscription.record();
    Fix seen = pipeline.access().view().content().fix();
    Decision decision = pipeline.access().decision();
    Notice sent = pipeline.queue().lastSent();
    Pace pace = subscription.transmitter().pace();
    UserId list = record.list();
    return new SubscriptionReport(
        idOf(record),
        record.watcher(),
        list == null ? null : list.uri(),
        list == null ? record.expires() : record.expires().minus(Subscription.MEMBER_GRACE),
        record.isUrgent(),
        SubscriptionEncryption.applies(target.services().context(), record),
        fences(pipeline.memory(), seen != null),
        new Preview(
            !pipeline.access().isRefused(),
            decision == null ? List.of() : decision.ruleIds(),
            seen),
        describe(target, subscription, pipeline, seen),
        pipeline.decidedAt(),
        pace == null ? null : pace.lastSent(),
        sent == null ? List.of() : sent.reasons());
  }

  private static String idOf(Subscription subscription) {
    return Long.toHexString(subscription.number());
  }

  private static List<SubscriptionReport.Fence> fences(FilterMemory memory, boolean located) {
    List<RegionSide> sides = memory.filter().sides(memory.state());
    List<NamedRegion> regions = memory.filter().regions();
    return IntStream.range(0, regions.size())
        .mapToObj(
            i ->
                new SubscriptionReport.Fence(
                    sides.get(i).name(),
                    regions.get(i).shape(),
                    located ? sides.get(i).side() : Side.UNDECIDED))
        .toList();
  }

  /** The pipeline's last decision, in words. */
  private static String describe(
      Target target,
      NotifierSubscription<Subscription, ?> subscription,
      NotificationPipeline pipeline,
      @Nullable Fix seen) {
    Instant now = target.executor().now();
    Notice next = pipeline.queue().peek();
    Notice sent = pipeline.queue().lastSent();
    HeldBy step = pipeline.heldBy();
    if (next != null) {
      String what = String.join(", ", next.reasons());
      return DeadlineTimer.isDue(pipeline.nextSendAt(now), now)
          ? "waiting: " + what + ", " + subscription.sink().describeWait()
          : "held: " + what + " waits for the watcher's maximum rate";
    } else if (sent == null) {
      return "waiting: for the first NOTIFY";
    } else if (step == null) {
      return "sent: " + String.join(", ", sent.reasons());
    } else if (seen == null && step != HeldBy.SUPPRESSION) {
      return target.views().location().fix() == null
          ? "held: the location is unknown"
          : "held: the rules show this watcher nothing";
    }
    return "held: "
        + switch (step) {
          case RULES -> "what this watcher may see has not changed";
          case SUPPRESSION -> "the watcher has paused its notifications";
          case QOS -> "the fix falls short of the QoS";
          case FILTER, RATE -> pipeline.explainFilter(now);
        };
  }
}
