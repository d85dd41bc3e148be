package org.locsip.notifier.presence;

import java.util.function.Consumer;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.targets.PairRequests;
import org.locsip.notifier.targets.Shard;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.Targets;

/** Takes each {@link TargetMessage} to the Target or list that it is for, and acts on it. */
public final class MessageDispatcher {
  private final Targets targets;
  private final PresenceSubscriptions subscriptions;
  private final FeedMemberHandler feeds;

  public MessageDispatcher(Targets targets, PresenceSubscriptions subscriptions) {
    this.targets = targets;
    this.subscriptions = subscriptions;
    feeds = new FeedMemberHandler(subscriptions);
  }

  /** From any thread. */
  public void dispatch(TargetMessage message, Consumer<Message> reply) {
    if (message instanceof TargetMessage.ToList toList) {
      targets.context().scheduler().run(toList.key(), () -> reply.accept(atList(toList)));
    } else if (message instanceof TargetMessage.Locate locate) {
      subscriptions.locate(locate, reply);
    } else if (message instanceof TargetMessage.FindMembers find) {
      targets
          .context()
          .scheduler()
          .run(
              find.key(),
              () ->
                  reply.accept(
                      targets.shardOf(find.key()) == null ? Refused.MOVED : feeds.find(find)));
    } else if (message instanceof TargetMessage.ClaimAlias claim) {
      targets.visit(
          claim.to(),
          false,
          reply,
          target ->
              reply.accept(
                  target.pairing().reserveFor(claim.from()) ? Message.DONE : Refused.TAKEN));
    } else if (message instanceof TargetMessage.ToTarget toTarget) {
      boolean urgent =
          message instanceof TargetMessage.SubscribeMember poll && poll.wanted().isUrgent();
      // A sender that is told of a move repeats its message, so a full queue loses none.
      Consumer<Refused> refuse =
          it -> reply.accept(it.equals(Refused.QUEUE_FULL) ? Refused.MOVED : it);
      targets.visit(
          toTarget.to(),
          urgent,
          reply,
          target -> target.executor().serve(refuse, () -> atTarget(target, toTarget, reply)));
    }
  }

  private Message atList(TargetMessage.ToList message) {
    Shard shard = targets.shardOf(message.key());
    // A list that has yet to be restored must not be taken for one that has ended.
    if (shard == null || !targets.context().cluster().serves(Shards.of(message.key()))) {
      return Refused.MOVED;
    }
    Shard.MemberEndpoint endpoint = shard.member(message.list(), message.member());
    if (endpoint == null) {
      return Refused.NO_SUCH_DIALOG;
    }
    endpoint.receive(message);
    return Message.DONE;
  }

  private void atTarget(Target target, TargetMessage.ToTarget message, Consumer<Message> reply) {
    if (message instanceof TargetMessage.ToMember fromList) {
      atMember(target, fromList, reply);
    } else if (message instanceof TargetMessage.WatchRange watch) {
      RangeWatch.start(
          target,
          watch,
          answer -> reply.accept(answer instanceof Refused ? Refused.MOVED : answer));
    } else if (message instanceof TargetMessage.UnwatchRange unwatch) {
      RangeWatch watch = RangeWatch.find(target, unwatch.home(), unwatch.subscription());
      if (watch != null) {
        watch.stop();
      }
      reply.accept(Message.DONE);
    } else if (message instanceof TargetMessage.RangeReport report) {
      takeReport(target, report, reply);
    } else if (message instanceof TargetMessage.ConfirmRules) {
      UserId alias = target.alias();
      Message answer = alias == null ? Message.DONE : new TargetMessage.ConfirmRules(alias);
      var unused =
          target.confirmedEverywhere().thenRun(() -> reply.accept(unlessMoved(target, answer)));
    } else if (message instanceof TargetMessage.ShareLandmarks shown) {
      target.landmarks().adopt(shown);
      reply.accept(Message.DONE);
    } else if (message instanceof TargetMessage.AliasState alias) {
      target.pairing().receive(alias.pair(), alias.late(), reply);
    } else if (message instanceof TargetMessage.AboutPair request) {
      PairRequests.serve(target, request, reply);
    } else if (message instanceof TargetMessage.Located found) {
      target.compositor().publish(found.source(), found.fix(), found.lifetime(), reply::accept);
    } else if (message instanceof TargetMessage.Withdraw withdraw) {
      targets.withdraw(withdraw.sources());
      target.compositor().withdraw(withdraw.sources(), reply);
    } else {
      InspectionHandler.serve(target, message, reply);
    }
  }

  /** It is answered once its effect is stored, and lists have given back what it withdraws. */
  private void takeReport(
      Target target, TargetMessage.RangeReport report, Consumer<Message> reply) {
    PresenceSubscription found =
        PresenceSubscription.find(target, it -> it.number() == report.subscription());
    if (found == null || !found.pipeline().follows(report.other())) {
      var unused =
          target.messenger().recallsConfirmed().thenRun(() -> reply.accept(Refused.NO_SUCH_DIALOG));
      return;
    }
    found.engine().handle(source -> source.rangeReported(report));
    var unused =
        target
            .state()
            .flush()
            .thenAcceptBoth(
                target.messenger().recallsConfirmed(),
                (stored, recalled) ->
                    reply.accept(stored ? unlessMoved(target, Message.DONE) : Refused.MOVED));
  }

  /** A Target that has left this node has given up its messages. Its next node sends them anew. */
  private Message unlessMoved(Target target, Message answer) {
    return targets.shardOf(target.executor().key()) == null ? Refused.MOVED : answer;
  }

  // The member's side of the list protocol

  private void atMember(Target target, TargetMessage.ToMember message, Consumer<Message> reply) {
    PresenceSubscription member = PresenceSubscription.memberOf(target, message.list());
    if (message instanceof TargetMessage.JoinFeed join) {
      feeds.join(target, member, join.wanted(), reply);
    } else if (message instanceof TargetMessage.Confirm confirm) {
      feeds.confirm(target, confirm, reply);
    } else if (member != null && member.engine().sink() instanceof ListMemberSink sink) {
      serveMember(member.engine(), sink, message, reply);
    } else if (member != null && member.engine().sink() instanceof FeedSink sink) {
      feeds.pullOrStop(member, sink, message);
      reply.accept(Message.DONE);
    } else if (message instanceof TargetMessage.SubscribeMember poll) {
      Subscription wanted = poll.wanted();
      // A list elsewhere outlives this node, and the Target's next node must recall its offer.
      boolean stored =
          !wanted.parameters().isFetch() || targets.shardOf(ShardKey.of(poll.list())) == null;
      DurableRecord.Copy copy = stored ? DurableRecord.Copy.NOT_YET : DurableRecord.Copy.NEVER;
      subscriptions.admitMember(target, wanted, copy, poll.latestOnly(), reply::accept);
    } else {
      reply.accept(Refused.NO_SUCH_DIALOG);
    }
  }

  private static void serveMember(
      NotifierSubscription<Subscription, PresenceSource> member,
      ListMemberSink sink,
      TargetMessage.ToMember message,
      Consumer<Message> reply) {
    if (message instanceof TargetMessage.SubscribeMember poll) {
      sink.ask(poll.latestOnly());
      member.handle(source -> source.restate(poll.wanted().parameters(), reply::accept));
      return;
    }
    if (message instanceof TargetMessage.Pull pull) {
      boolean narrowed = sink.ask(pull.latestOnly());
      member.handle(
          source -> {
            if (narrowed) {
              source.coalesce();
            }
            source.wake();
          });
      // Only now has it made its offer, unless that awaits the store.
      member.handle(
          source -> {
            if (!source.awaitsStore()) {
              sink.answerIfUnanswered();
            }
          });
    } else if (message instanceof TargetMessage.Settle settle) {
      sink.settle(settle);
    } else if (message instanceof TargetMessage.Resume) {
      sink.listResumed();
      member.handle(PresenceSource::wake);
    } else {
      member.finish();
    }
    reply.accept(Message.DONE);
  }
}
