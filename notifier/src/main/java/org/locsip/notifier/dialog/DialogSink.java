package org.locsip.notifier.dialog;

import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Reason;

/**
 * Sends notifications as NOTIFYs in their subscription's dialog, and interprets the responses. All
 * subscriptions can share one.
 *
 * @param ofList whether the bodies are a list's (RFC 4662)
 */
public record DialogSink(NotifySender sender, NextHops hops, boolean ofList)
    implements NotificationSink {
  @Override
  public boolean requestTurn(Dialog dialog, boolean isRetry, Runnable wake) {
    return dialog.isEmergency() || hops.requestTurn(dialog, isRetry, wake);
  }

  @Override
  public void cancelTurn(Dialog dialog) {
    hops.cancelTurn(dialog);
  }

  @Override
  public CompletionStage<SendResult> send(
      Envelope envelope, Notification notification, BooleanSupplier mayTransmit) {
    // An encrypted document has its reason inside.
    boolean clear = !notification.content().encrypted();
    Reason reason = clear ? notification.reason() : null;
    Event event = notification.event();
    Notify notify =
        new Notify(
            envelope.dialog(),
            envelope.sequence(),
            subscriptionState(notification.status(), envelope),
            notification.entityTag(),
            reason == null ? null : ReasonText.format(reason),
            event == null ? null : EventText.format(event, clear),
            notification.content().body(),
            ofList,
            notification.grantTag());
    hops.sending(notify.dialog());
    return sender
        .send(notify, mayTransmit)
        .thenApply(
            response -> {
              hops.completed(envelope.dialog(), response);
              return response.result();
            });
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
}
