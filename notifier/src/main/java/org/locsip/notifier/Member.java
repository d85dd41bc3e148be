package org.locsip.notifier;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.TargetMessage;

/**
 * Where the NOTIFYs of a list's member go: to the list's {@link MemberFeed}, and only when that
 * asks for them. In all else the member is an ordinary subscription at its Target.
 */
final class Member {
  static final Instance REJECTED = Instance.terminated(403, "rejected");

  private final LiveSubscription live;
  private final Target target;
  private final DialogId list;
  private boolean latestOnly;

  /** The list has asked, and has not been answered. */
  private boolean asked;

  private boolean signalled;
  private long offer;
  private @Nullable CompletableFuture<NotifyResponse> unsettled;

  /** Whether the list may hold an offer that has not been recalled. */
  private boolean lent;

  Member(LiveSubscription live, DialogId list) {
    this.live = live;
    this.target = live.target;
    this.list = list;
  }

  /** Acts on a list's call, in the Target's turn. */
  static void serve(Target target, TargetMessage.ToMember call, Consumer<Message> reply) {
    LiveSubscription live = target.subscription(each -> each.dialog().id().equals(call.list()));
    Member member = live == null ? null : live.member();
    if (member != null) {
      member.serve(call, reply);
    } else if (call instanceof TargetMessage.Poll poll) {
      SubscriptionAuthorizer.admit(target, poll.wanted(), reply::accept);
    } else {
      reply.accept(Outcome.Refused.NO_SUCH_DIALOG);
    }
  }

  private void serve(TargetMessage.ToMember call, Consumer<Message> reply) {
    if (call instanceof TargetMessage.Poll poll) {
      hear(poll.latestOnly());
      Renewal.restate(live, poll.wanted().terms(), reply::accept);
      return;
    }
    if (call instanceof TargetMessage.Pull pull) {
      boolean narrowed = pull.latestOnly() && !latestOnly;
      hear(pull.latestOnly());
      if (narrowed) {
        live.supersedeWhatWaits();
      }
      live.wake();
      if (asked) {
        asked = false;
        tell(new TargetMessage.Offered(list, target.id(), 0, null));
      }
    } else if (call instanceof TargetMessage.Settle settle) {
      if (settle.offer() == offer) {
        settle(settle.delivered());
      }
    } else if (call instanceof TargetMessage.Resume) {
      asked = false;
      signalled = false;
      // An offer to the list's last node may yet reach this one.
      recall();
      settle(false);
      live.wake();
    } else {
      live.finish();
    }
    reply.accept(Message.DONE);
  }

  /** The list asks for a state. */
  void hear(boolean onlyTheLatest) {
    asked = true;
    signalled = false;
    latestOnly = onlyTheLatest;
  }

  boolean wantsLatestOnly() {
    return latestOnly;
  }

  /** Whether the list is asking. If not, it is told that there is something to ask for. */
  boolean mayOffer(boolean hasNews) {
    if (!asked && hasNews && !signalled) {
      signalled = true;
      tell(new TargetMessage.News(list, target.id()));
    }
    return asked;
  }

  CompletionStage<NotifyResponse> send(Notify notify, BooleanSupplier claim, boolean sealed) {
    // From here it has left, and only a recall can stop it.
    var unused = claim.getAsBoolean();
    String tag = String.valueOf(notify.entityTag());
    Instance instance;
    if (notify.body().isEmpty()) {
      instance = REJECTED;
    } else if (sealed) {
      instance = Instance.sealed(tag, notify.reason(), notify.body());
    } else {
      instance = Instance.active(tag, notify.reason(), notify.body());
    }
    asked = false;
    lent = true;
    // Random, so that word of an offer from before a restart cannot settle this one.
    offer = ThreadLocalRandom.current().nextLong();
    CompletableFuture<NotifyResponse> answer = new CompletableFuture<>();
    unsettled = answer;
    tell(new TargetMessage.Offered(list, target.id(), offer, instance));
    return answer;
  }

  private void settle(boolean delivered) {
    CompletableFuture<NotifyResponse> answer = unsettled;
    unsettled = null;
    lent = false;
    if (answer != null) {
      answer.complete(delivered ? NotifyResponse.OK : NotifyResponse.HANDED_BACK);
    }
  }

  /** What was offered before the restart is void. The call also shows whether the list is gone. */
  void restored() {
    lent = true;
    recall();
  }

  void recall() {
    if (lent) {
      lent = false;
      target.recall(call(new TargetMessage.Recall(list, target.id())));
    }
  }

  private void tell(TargetMessage.ToList call) {
    var unused = call(call);
  }

  private CompletableFuture<Message> call(TargetMessage.ToList call) {
    return target
        .call(call)
        .whenComplete(
            (answer, failure) -> {
              if (Outcome.Refused.NO_SUCH_DIALOG.equals(answer)) {
                target.turns().inTurn(live::finish);
              }
            });
  }
}
