package org.locsip.notifier;

import java.util.function.Consumer;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;

/** Takes each call to the Target or list that it is for. */
final class MessageDispatcher {
  private MessageDispatcher() {}

  static void connect(Targets targets, TargetMessage call, Consumer<Message> reply) {
    if (call instanceof TargetMessage.ToList news) {
      targets.outside.scheduler().run(call.key(), () -> reply.accept(toList(targets, news)));
      return;
    }
    UserId to = ((TargetMessage.ToTarget) call).to();
    if (call instanceof TargetMessage.ClaimAlias claim) {
      targets.run(
          to,
          reply,
          target ->
              reply.accept(
                  target.pairing().promiseTo(claim.from()) ? Message.DONE : Refused.TAKEN));
    } else if (call instanceof TargetMessage.Poll poll && poll.wanted().isUrgent()) {
      targets.runFirst(to, reply, target -> inTurn(target, call, reply));
    } else {
      targets.run(to, reply, target -> inTurn(target, call, reply));
    }
  }

  private static Message toList(Targets targets, TargetMessage.ToList call) {
    Shard shard = targets.shardOf(call.key());
    // A list that has yet to be restored must not be taken for one that has ended.
    if (shard == null || !targets.outside.cluster().serves(Shards.of(call.key()))) {
      return Refused.MOVED;
    }
    MemberFeed feed = shard.feeds.get(new Shard.Seat(call.list(), call.member()));
    if (feed == null) {
      return Refused.NO_SUCH_DIALOG;
    }
    feed.hear(call);
    return Message.DONE;
  }

  /** A caller that is told to come back repeats its call, so a full queue loses none. */
  private static void inTurn(Target target, TargetMessage call, Consumer<Message> reply) {
    target
        .turns()
        .serve(
            refused -> reply.accept(refused.equals(Refused.OVERLOADED) ? Refused.MOVED : refused),
            () -> atTarget(target, call, reply));
  }

  /** The other Target's record does not hold what its move does to a filter here, so ours must. */
  private static void sighted(
      Target target, TargetMessage.RangeReport sighting, Consumer<Message> reply) {
    LiveSubscription live = target.subscription(each -> each.number() == sighting.subscription());
    if (live == null || !live.sighted(sighting)) {
      var unused = target.recalled().thenRun(() -> reply.accept(Refused.NO_SUCH_DIALOG));
      return;
    }

    var unused =
        target
            .checkpoints()
            .flush()
            .thenAcceptBoth(
                target.recalled(),
                (saved, recalled) ->
                    reply.accept(saved ? unlessMoved(target, Message.DONE) : Refused.MOVED));
  }

  /** A Target that has left this node has given up its calls, and its next node makes them anew. */
  private static Message unlessMoved(Target target, Message answer) {
    return target.targets().shardOf(target.id()) == null ? Refused.MOVED : answer;
  }

  private static void atTarget(Target target, TargetMessage call, Consumer<Message> reply) {
    if (call instanceof TargetMessage.ToMember ofList) {
      Member.serve(target, ofList, reply);
    } else if (call instanceof TargetMessage.WatchRange post) {
      RangeWatch.post(
          target, post, answer -> reply.accept(answer instanceof Refused ? Refused.MOVED : answer));
    } else if (call instanceof TargetMessage.UnwatchRange dismiss) {
      RangeWatch lookout = RangeWatch.find(target, dismiss.home(), dismiss.subscription());
      if (lookout != null) {
        lookout.dismiss();
      }
      reply.accept(Message.DONE);
    } else if (call instanceof TargetMessage.RangeReport sighting) {
      sighted(target, sighting, reply);
    } else if (call instanceof TargetMessage.ConfirmRules) {
      UserId alias = target.pairing().alias();
      Message answer = alias == null ? Message.DONE : new TargetMessage.ConfirmRules(alias);
      var unused =
          target.heardEverywhere().thenRun(() -> reply.accept(unlessMoved(target, answer)));
    } else if (call instanceof TargetMessage.ShareLandmarks shown) {
      target.landmarks().adopt(shown);
      reply.accept(Message.DONE);
    } else if (call instanceof TargetMessage.AliasState share) {
      target.pairing().hear(share.pair(), reply);
    } else if (call instanceof TargetMessage.Located found) {
      target.publications().take(found.source(), found.fix(), found.lifetime(), reply::accept);
    } else if (call instanceof TargetMessage.Withdraw withdraw) {
      target.publications().withdraw(withdraw.sources(), reply);
    } else {
      InspectionHandler.serve(target, call, reply);
    }
  }
}
