package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.targets.Messenger;

/**
 * Gives a member's notifications to its list, and only when that asks for them. So the latest rules
 * apply, and a change of them has at most one offer to recall. The list has the dialog, keeps the
 * rate and is charged for.
 */
final class ListMemberSink implements NotificationSink {
  private final Messenger messenger;
  private final DialogId list;
  private final UserId member;
  private final long instanceId;
  private Runnable finish = () -> {};
  private boolean latestOnly;

  /** The list has asked, and has not been answered. */
  private boolean asked;

  /** The list has been told that there is something to ask for. */
  private boolean signalled;

  private long offer;
  private @Nullable CompletableFuture<SendResult> unsettled;

  /** Whether the list may hold an offer that has not been recalled. */
  private boolean offered;

  /** For the operator: the last offer left in a NOTIFY that nobody took. */
  private boolean failed;

  ListMemberSink(
      Messenger messenger, DialogId list, UserId member, long instanceId, boolean latestOnly) {
    this.latestOnly = latestOnly;
    this.instanceId = instanceId;
    this.messenger = messenger;
    this.list = list;
    this.member = member;
  }

  @Override
  public void open(boolean restored, Runnable finish) {
    this.finish = finish;
    asked = !restored;
    // What was offered before a restart is void. The recall also shows whether the list is gone.
    offered = restored;
    recall();
  }

  // What the list says

  /** The list asks for a state. True if it has just begun to want only the latest. */
  boolean ask(boolean onlyTheLatest) {
    boolean narrowed = onlyTheLatest && !latestOnly;
    asked = true;
    signalled = false;
    latestOnly = onlyTheLatest;
    return narrowed;
  }

  /** Answers that there is nothing new, unless the list has had an offer since it asked. */
  void answerIfUnanswered() {
    if (asked) {
      asked = false;
      var unused = send(new TargetMessage.Offered(list, member, 0, null));
    }
  }

  void settle(TargetMessage.Settle settle) {
    if (settle.offer() == offer) {
      failed = settle.delivery() == Delivery.DEFERRED || settle.delivery() == Delivery.UNCERTAIN;
      complete(settle.delivery());
    }
  }

  /** The list has been restored. An offer to its last node may yet reach this one. */
  void listResumed() {
    asked = false;
    signalled = false;
    recall();
    complete(Delivery.UNCERTAIN);
  }

  /** The list pauses before a retry, so its member need not. */
  private void complete(Delivery delivery) {
    CompletableFuture<SendResult> pending = unsettled;
    unsettled = null;
    offered = false;
    if (pending != null) {
      pending.complete(
          new SendResult(
              switch (delivery) {
                case DELIVERED -> SendResult.Kind.ACCEPTED;
                case REFUSED -> SendResult.Kind.REFUSED;
                case SEND_AGAIN -> SendResult.Kind.RETURNED;
                case DEFERRED, UNCERTAIN, GONE -> SendResult.Kind.CANCELLED;
              }));
    }
  }

  // What the subscription says

  @Override
  public boolean requestTurn(Dialog dialog, boolean isRetry, Runnable wake) {
    if (!asked && !signalled) {
      signalled = true;
      var unused = send(new TargetMessage.News(list, member));
    }
    return asked;
  }

  @Override
  public CompletionStage<SendResult> send(
      Envelope envelope, Notification notification, BooleanSupplier mayTransmit) {
    // From here it has left, and only a recall can stop it.
    var unusedConsent = mayTransmit.getAsBoolean();
    Notification.Content content = notification.content();
    Instance instance =
        content.body().isEmpty()
            ? Instance.REJECTED
            : Instance.active(
                    String.valueOf(notification.entityTag()),
                    notification.reason(),
                    content.body(),
                    content.encrypted())
                .withId(instanceId);
    asked = false;
    offered = true;
    // Random, so that word of an offer from before a restart cannot settle this one.
    offer = ThreadLocalRandom.current().nextLong();
    CompletableFuture<SendResult> result = new CompletableFuture<>();
    unsettled = result;
    var unused = send(new TargetMessage.Offered(list, member, offer, instance));
    return result;
  }

  @Override
  public void recall() {
    if (offered) {
      offered = false;
      messenger.addRecall(send(new TargetMessage.Recall(list, member)));
    }
  }

  private CompletableFuture<Message> send(TargetMessage.ToList message) {
    return messenger
        .send(message)
        .whenComplete(
            (answer, failure) -> {
              if (Refused.NO_SUCH_DIALOG.equals(answer)) {
                finish.run();
              }
            });
  }

  @Override
  public boolean reachesSubscriber() {
    return false;
  }

  @Override
  public boolean wantsLatestOnly() {
    return latestOnly;
  }

  /** A list ends its members long before this, unless its node died at the wrong moment. */
  @Override
  public Instant orphanedAt(SubscriptionParameters parameters) {
    return parameters.isFetch()
        ? parameters.expires().plus(Subscription.MEMBER_GRACE)
        : parameters.expires();
  }

  @Override
  public String describeWait() {
    if (failed) {
      return "the watcher has not taken the list's last NOTIFY";
    }
    return latestOnly && unsettled == null
        ? "the list has a maximum rate"
        : "the list has yet to deliver it";
  }
}
