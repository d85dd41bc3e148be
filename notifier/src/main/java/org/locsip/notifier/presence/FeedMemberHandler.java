package org.locsip.notifier.presence;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.TargetRules;
import org.locsip.notifier.targets.WatcherAccess;

/** Answers a feed's messages at the Targets of its members. */
final class FeedMemberHandler {
  private final PresenceSubscriptions subscriptions;

  FeedMemberHandler(PresenceSubscriptions subscriptions) {
    this.subscriptions = subscriptions;
  }

  /** Starts the member, or goes on with it. One that is past its expiry is not started again. */
  void join(
      Target target,
      @Nullable PresenceSubscription member,
      Subscription wanted,
      Consumer<Message> reply) {
    if (member != null && member.engine().sink() instanceof FeedSink sink) {
      sink.pulled();
      SubscriptionParameters present = member.engine().record().parameters();
      if (member.engine().state() == SubscriptionState.ABORTING) {
        member.engine().wake();
        reply.accept(Refused.MOVED);
      } else if (present.requested().equals(wanted.parameters().requested())) {
        member.engine().wake();
        reply.accept(Message.DONE);
      } else {
        member.engine().handle(source -> source.restate(wanted.parameters(), reply::accept));
      }
    } else if (DeadlineTimer.isDue(wanted.expires(), target.executor().now())) {
      reply.accept(Refused.NO_SUCH_DIALOG);
    } else {
      subscriptions.admitMember(
          target,
          wanted,
          DurableRecord.Copy.NOT_YET,
          false,
          outcome -> {
            UserId alias = outcome.equals(Refused.BLOCKED) ? target.alias() : null;
            reply.accept(alias == null ? outcome : new TargetMessage.JoinRefused(alias));
          });
    }
  }

  void pullOrStop(PresenceSubscription member, FeedSink sink, TargetMessage.ToMember message) {
    if (message instanceof TargetMessage.Pull) {
      sink.pulled();
      member.engine().wake();
    } else {
      member.engine().finish();
    }
  }

  /** Says which of the events that a feed holds the present rules withhold. */
  void confirm(Target target, TargetMessage.Confirm asked, Consumer<Message> reply) {
    PresenceSubscription member = PresenceSubscription.memberOf(target, asked.list());
    if (member == null || !(member.engine().sink() instanceof FeedSink sink)) {
      target
          .rules()
          .authorize(
              asked.watcher(),
              reply,
              decision ->
                  reply.accept(
                      verdict(target, target.accessFor(asked.watcher(), decision, false), asked)));
      return;
    }
    member.engine().wake();
    if (asked.events().stream().noneMatch(member::mayRepeat)) {
      sink.confirmed();
      Message verdict = verdict(target, member.pipeline().access(), asked);
      // The feed knows a repeat only while it holds the event, so a crash must not bring it back.
      boolean hasEvents = asked.events().stream().anyMatch(event -> event.number() > 0);
      CompletionStage<Boolean> stored =
          hasEvents ? target.state().flush() : CompletableFuture.completedFuture(true);
      stored.thenAccept(isStored -> reply.accept(isStored ? verdict : Refused.NOT_STORED));
    } else if (member.engine().transmitter().isSending()) {
      Runnable again = () -> target.executor().submit(reply, () -> confirm(target, asked, reply));
      var unused = sink.handingOver().thenRun(again);
    } else {
      reply.accept(Refused.MOVED);
    }
  }

  private static Message verdict(Target target, WatcherAccess access, TargetMessage.Confirm asked) {
    if (!access.isKnown()) {
      return TargetRules.UNAVAILABLE;
    }
    Encryption encryption = target.services().context().enablers().encryption();
    boolean isBarred =
        access.isRefused() || (encryption != null && encryption.covers(asked.watcher()));
    return new TargetMessage.Confirmed(
        IntStream.range(0, asked.events().size())
            .filter(
                i ->
                    isBarred
                        || !asked.events().get(i).views().stream().allMatch(access::stillCovers))
            .boxed()
            .toList());
  }

  /** On the shard's thread. The index only proposes: each member is shown by its present rules. */
  Message find(TargetMessage.FindMembers asked) {
    if (!subscriptions.positions().isComplete(asked)) {
      return Refused.MOVED;
    }
    List<FeedMessage.Match> matches = new ArrayList<>();
    for (FeedSink sink : subscriptions.positions().near(asked)) {
      PresenceSubscription member = PresenceSubscription.memberOf(sink.target, asked.feed());
      Fix fix = member == null ? null : member.visibleFix();
      if (fix != null && fix.shape() != null) {
        double metres = Geodesy.distance(asked.centre(), Geodesy.centroid(fix.shape()));
        if (metres <= asked.metres()) {
          matches.add(new FeedMessage.Match(sink.target.id(), fix, metres));
        }
      }
    }
    matches.sort(Comparator.comparingDouble(FeedMessage.Match::metres));
    return new FeedMessage.Found(matches.stream().limit(asked.limit()).toList());
  }
}
