package org.locsip.notifier.dialog;

import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.Reason;

/**
 * Sends notifications as NOTIFYs in their subscription's dialog, and interprets the responses. It
 * has no state, so all subscriptions share one.
 *
 * @param ofList whether the bodies are a list's (RFC 4662)
 */
public record DialogSink(NotifySender sender, boolean ofList) implements NotificationSink {
  @Override
  public CompletionStage<SendResult> send(
      Envelope envelope, Notification notification, BooleanSupplier mayTransmit) {
    // An encrypted document has its reason inside.
    Reason reason = notification.content().encrypted() ? null : notification.reason();
    Notify notify =
        new Notify(
            envelope.dialog(),
            envelope.sequence(),
            subscriptionState(notification.status(), envelope),
            notification.entityTag(),
            reason == null ? null : ReasonText.format(reason),
            notification.content().body(),
            ofList,
            notification.grantTag());
    return sender.send(notify, mayTransmit).thenApply(DialogSink::resultOf);
  }

  /** The Subscription-State header (RFC 6665 8.2.3). */
  private static String subscriptionState(Notification.Status status, Envelope envelope) {
    if (status == Notification.Status.TERMINATED) {
      Duration retryAfter = envelope.endReason().retryAfter();
      return "terminated;reason="
          + envelope.endReason().name()
          + (retryAfter == null ? "" : ";retry-after=" + retryAfter.toSeconds());
    }
    long seconds = Math.max(0, Math.round(envelope.timeLeft().toMillis() / 1e3));
    String state = status == Notification.Status.PENDING ? "pending" : "active";
    return state + ";expires=" + seconds + envelope.rates().echo();
  }

  private static SendResult resultOf(NotifyResponse response) {
    return new SendResult(kindOf(response), response.retryAfter(), response.rates());
  }

  private static SendResult.Kind kindOf(NotifyResponse response) {
    int status = response.status();
    if (response.equals(NotifyResponse.CANCELLED)) {
      return SendResult.Kind.CANCELLED;
    } else if (response.equals(NotifyResponse.NOT_YET)) {
      return SendResult.Kind.NOT_SERVED;
    } else if (NotifyResponse.endsSubscription(status)) {
      return SendResult.Kind.GONE;
    } else if (status < 300) {
      return SendResult.Kind.ACCEPTED;
    }
    return status == 503 || response.retryAfter() != null
        ? SendResult.Kind.BUSY
        : SendResult.Kind.REFUSED;
  }
}
