package org.locsip.notifier;

import java.util.function.Consumer;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.link.Call;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.state.Shards;

/** Takes each call to the Target or list that it is for. */
final class Switchboard {
  private Switchboard() {}

  static void connect(Targets targets, Call call, Consumer<Message> reply) {
    UserId to = call.to();
    if (call instanceof Call.ToList news) {
      targets.outside.scheduler().run(to, () -> reply.accept(toList(targets, news)));
    } else if (call instanceof Call.Claim claim) {
      targets.run(
          to,
          reply,
          target ->
              reply.accept(
                  target.pairing().promiseTo(claim.from()) ? Message.DONE : Refused.TAKEN));
    } else if (call instanceof Call.Poll poll && poll.wanted().isUrgent()) {
      targets.runFirst(to, reply, target -> inTurn(target, call, reply));
    } else {
      targets.run(to, reply, target -> inTurn(target, call, reply));
    }
  }

  private static Message toList(Targets targets, Call.ToList call) {
    Shard shard = targets.shardOf(call.to());
    // A list that has yet to be restored must not be taken for one that has ended.
    if (shard == null || !targets.outside.cluster().serves(Shards.of(call.to()))) {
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
  private static void inTurn(Target target, Call call, Consumer<Message> reply) {
    target
        .turns()
        .serve(
            refused -> reply.accept(refused.equals(Refused.OVERLOADED) ? Refused.MOVED : refused),
            () -> atTarget(target, call, reply));
  }

  /** The other Target's record does not hold what its move does to a filter here, so ours must. */
  private static void sighted(Target target, Call.Sighting sighting, Consumer<Message> reply) {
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

  private static void atTarget(Target target, Call call, Consumer<Message> reply) {
    if (call instanceof Call.ToMember ofList) {
      Member.serve(target, ofList, reply);
    } else if (call instanceof Call.Post post) {
      Lookout.post(
          target, post, answer -> reply.accept(answer instanceof Refused ? Refused.MOVED : answer));
    } else if (call instanceof Call.Dismiss dismiss) {
      Lookout lookout = Lookout.find(target, dismiss.home(), dismiss.subscription());
      if (lookout != null) {
        lookout.dismiss();
      }
      reply.accept(Message.DONE);
    } else if (call instanceof Call.Sighting sighting) {
      sighted(target, sighting, reply);
    } else if (call instanceof Call.Confirm) {
      UserId alias = target.pairing().alias();
      Message answer = alias == null ? Message.DONE : new Call.Confirm(alias);
      var unused =
          target.heardEverywhere().thenRun(() -> reply.accept(unlessMoved(target, answer)));
    } else if (call instanceof Call.ShareLandmarks shown) {
      target.landmarks().adopt(shown);
      reply.accept(Message.DONE);
    } else if (call instanceof Call.Share share) {
      target.pairing().hear(share.pair(), reply);
    } else if (call instanceof Call.Located found) {
      target.publications().take(found.source(), found.fix(), found.lifetime(), reply::accept);
    } else if (call instanceof Call.Withdraw withdraw) {
      target.publications().withdraw(withdraw.sources(), reply);
    } else {
      Reports.serve(target, call, reply);
    }
  }
}
