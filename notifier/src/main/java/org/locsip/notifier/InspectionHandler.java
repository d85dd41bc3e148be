package org.locsip.notifier;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.NamedRegion;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.policy.Decision;

/** Answers an operator's calls at a Target. */
final class InspectionHandler {
  private InspectionHandler() {}

  static void serve(Target target, TargetMessage call, Consumer<Message> reply) {
    if (call instanceof TargetMessage.PreviewView trial) {
      target
          .rules()
          .admit(
              trial.watcher(),
              reply,
              decision ->
                  reply.accept(
                      decision == null
                          ? SubscriptionAuthorizer.NO_RULES
                          : preview(target, decision)));
    } else if (call instanceof TargetMessage.Terminate end) {
      LiveSubscription live = target.subscription(each -> idOf(each).equals(end.subscription()));
      reply.accept(live != null && live.expel() ? Message.DONE : Outcome.Refused.NO_SUCH_DIALOG);
    } else {
      reply.accept(
          new TargetReport(
              target.id(),
              target.pairing().alias(),
              target.views().location().fix(),
              target
                  .watchesOf(LiveSubscription.class)
                  .filter(live -> !live.isOver())
                  .map(InspectionHandler::report)
                  .toList()));
    }
  }

  private static Preview preview(Target target, Decision decision) {
    Fix fix = target.views().location().fix();
    Fix view =
        fix == null || !decision.admitted() ? null : target.views().preview(decision.grantFor(fix));
    return new Preview(decision.admitted(), decision.ruleIds(), view);
  }

  private static SubscriptionReport report(LiveSubscription live) {
    Subscription record = live.record();
    Course course = live.course();
    Fix seen = live.view().content().fix();
    Notice told = course.delivery.told();
    List<String> ruleIds = live.decision == null ? List.of() : live.decision.ruleIds();
    return new SubscriptionReport(
        idOf(record),
        record.watcher(),
        record.list() == null ? null : record.list().uri(),
        record.list() == null
            ? record.terms().expires()
            : record.terms().expires().minus(MemberFeed.OUTLASTS_LIST),
        record.isUrgent(),
        SubscriptionEncryption.applies(live.target.outside(), record),
        fences(course.pipeline, seen != null),
        new Preview(!live.isRefused(), ruleIds, seen),
        words(live, seen),
        course.decided(),
        course.delivery.lastSentAt(),
        told == null ? List.of() : told.reasons());
  }

  private static String idOf(Subscription subscription) {
    return Long.toHexString(subscription.number());
  }

  private static List<SubscriptionReport.Fence> fences(Pipeline pipeline, boolean located) {
    List<RegionSide> sides = pipeline.sides();
    List<NamedRegion> regions = pipeline.filter().regions();
    return IntStream.range(0, sides.size())
        .mapToObj(
            i ->
                new SubscriptionReport.Fence(
                    sides.get(i).name(),
                    regions.get(i).shape(),
                    located ? sides.get(i).side() : Side.UNDECIDED))
        .toList();
  }

  private static String words(LiveSubscription live, @Nullable Fix seen) {
    Course course = live.course();
    String unsent = course.delivery.unsent(live.target.now());
    Notice told = course.delivery.told();
    HeldBy step = course.heldBy();
    if (unsent != null) {
      return unsent;
    } else if (told == null) {
      return "waiting: for the first NOTIFY";
    } else if (step == null) {
      return "sent: " + String.join(", ", told.reasons());
    } else if (seen == null && step != HeldBy.SUPPRESSION) {
      return live.target.views().location().fix() == null
          ? "held: the location is unknown"
          : "held: the rules show this watcher nothing";
    }
    return "held: "
        + switch (step) {
          case RULES -> "what this watcher may see has not changed";
          case SUPPRESSION -> "the watcher has paused its notifications";
          case QOS -> "the fix falls short of the QoS";
          case FILTER, RATE -> course.explainFilter();
        };
  }
}
