package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceNames;
import org.locsip.filters.NamedRegion;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.Undelivered;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.TargetRules;
import org.locsip.policy.Decision;

/** Answers an operator's messages at a Target. */
public final class InspectionHandler {
  private static final int MAX_STORED_FENCES = 50;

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
              .map(each -> report(target, each))
              .toList();
      List<TargetReport.RangeWatcher> inRanges =
          target
              .watches()
              .ofKind(RangeWatch.class)
              .filter(each -> !each.access().isRefused())
              .map(
                  each ->
                      new TargetReport.RangeWatcher(
                          each.watcher(), each.access().view().content().fix()))
              .toList();
      Fix fix = target.views().location().fix();
      reply.accept(new TargetReport(target.id(), target.alias(), fix, reports, inRanges));
    }
  }

  private static Preview preview(Target target, Decision decision) {
    Fix fix = target.views().location().fix();
    Fix view =
        fix == null || !decision.admitted() ? null : target.views().preview(decision.grantFor(fix));
    return new Preview(decision.admitted(), decision.ruleIds(), view);
  }

  private static SubscriptionReport report(Target target, PresenceSubscription watch) {
    Subscription record = watch.engine().record();
    NotificationPipeline pipeline = watch.pipeline();
    Fix seen = pipeline.access().view().content().fix();
    Decision decision = pipeline.access().decision();
    DecisionText text = new DecisionText(target, watch);
    String limit = text.limit();
    Notice taken = lastTaken(watch);
    Pace pace = watch.engine().transmitter().pace();
    UserId list = record.list();
    CollectionId collection = pipeline.memory().filter().collection();
    return new SubscriptionReport(
        idOf(record),
        record.watcher(),
        list == null ? null : list.uri(),
        list == null ? record.expires() : record.expires().minus(Subscription.MEMBER_GRACE),
        record.isUrgent(),
        SubscriptionEncryption.applies(target.services().context(), record),
        fences(pipeline, seen != null),
        new Preview(
            !pipeline.access().isRefused(),
            decision == null ? List.of() : decision.ruleIds(),
            seen),
        text.decision(),
        text.decidedAt(),
        pace == null || taken == null ? null : pace.lastSent(),
        taken == null ? List.of() : taken.reasons(),
        target.id(),
        limit == null ? null : new SubscriptionReport.Limit(limit, text.receives()),
        text.undelivered(),
        collection == null ? null : collection.name());
  }

  /** The last notice that was sent, if the watcher is known to have accepted it. */
  private static @Nullable Notice lastTaken(PresenceSubscription watch) {
    NoticeQueue queue = watch.pipeline().queue();
    Notice sent = queue.lastSent();
    boolean isTaken = queue.inFlight() == null && watch.engine().transmitter().lastError() == null;
    return isTaken && sent != null && sent.callsForNotification() ? sent : null;
  }

  private static String idOf(Subscription subscription) {
    return Long.toHexString(subscription.number());
  }

  /** Of a collection, those that the Target is in, and those that it has last crossed. */
  private static List<SubscriptionReport.Fence> fences(
      NotificationPipeline pipeline, boolean located) {
    FilterMemory memory = pipeline.memory();
    Notice sent = pipeline.queue().lastSent();
    List<RegionSide> sides =
        memory.filter().sides(memory.state(), sent == null ? List.of() : sent.crossings());
    List<NamedRegion> own = memory.filter().regions();
    List<SubscriptionReport.Fence> fences = new ArrayList<>();
    for (int i = 0; i < Math.min(sides.size(), own.size() + MAX_STORED_FENCES); i++) {
      String name = FenceNames.fromToken(sides.get(i).name());
      Side side = located ? sides.get(i).side() : Side.UNDECIDED;
      Region stored = i < own.size() ? null : memory.fences().region(name);
      if (i < own.size() || stored != null) {
        Shape shape = stored == null ? own.get(i).shape() : stored.shape();
        fences.add(new SubscriptionReport.Fence(name, shape, side));
      }
    }
    return fences;
  }

  /** The subscriptions whose watchers have been behind since before that time. */
  public static Stream<WatcherBacklog> backlogs(Target target, Instant before) {
    return target
        .watches()
        .ofKind(PresenceSubscription.class)
        .filter(each -> !each.pipeline().queue().isIdle() && !each.engine().state().isOver())
        .mapMulti(
            (each, found) -> {
              Subscription record = each.engine().record();
              Undelivered waiting = new DecisionText(target, each).undelivered();
              if (waiting != null && waiting.since().isBefore(before)) {
                found.accept(
                    new WatcherBacklog(record.watcher(), record.list(), target.id(), 1, waiting));
              }
            });
  }
}
