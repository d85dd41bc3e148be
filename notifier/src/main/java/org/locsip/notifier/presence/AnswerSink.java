package org.locsip.notifier.presence;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;

/** Makes the only notification of a one-time request its answer. */
record AnswerSink(Consumer<Message> reply) implements NotificationSink {
  @Override
  public boolean takesEvents() {
    return true;
  }

  @Override
  public CompletionStage<SendResult> send(
      Envelope envelope, Notification notification, BooleanSupplier mayTransmit) {
    if (!mayTransmit.getAsBoolean()) {
      return CompletableFuture.completedFuture(new SendResult(SendResult.Kind.RETURNED));
    }
    reply.accept(
        envelope.endReason().abortedBy() != null
            ? Refused.BLOCKED
            : new TargetMessage.Location(notification.content().fix()));
    return CompletableFuture.completedFuture(new SendResult(SendResult.Kind.ACCEPTED));
  }

  @Override
  public void close() {
    reply.accept(Refused.MOVED);
  }
}
