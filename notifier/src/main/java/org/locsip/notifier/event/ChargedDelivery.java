package org.locsip.notifier.event;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.locsip.notifier.enabler.Charge;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.enabler.Credit;
import org.locsip.notifier.model.Chargeable;

/**
 * Charges for one attempt to deliver a location. The watcher is debited, the offline event is
 * stored, and only then does the sink get the notification. Both are undone if it does not arrive.
 *
 * <p>Nothing is paused meanwhile. The notification waits as it would for a connection, so a change
 * of rules can still withdraw it.
 *
 * @param thread the subscription's, out of turn: the charge is settled even after its end
 * @param sink sends the notification, and asks the given check before each transmission
 */
record ChargedDelivery(
    Charges charges,
    Executor thread,
    Transmission transmission,
    BooleanSupplier mayTransmit,
    Function<BooleanSupplier, CompletionStage<SendResult>> sink) {

  /** A one-time fetch has {@code paid} for its notification with its SUBSCRIBE. */
  CompletionStage<SendResult> send(boolean paid) {
    if (paid || !charges.needsCredit()) {
      return recordAndSend(() -> {});
    }
    return charges
        .debit(Chargeable.Kind.DELIVERY, Duration.ZERO)
        .thenComposeAsync(this::sendIfGranted, thread);
  }

  private CompletionStage<SendResult> sendIfGranted(Credit credit) {
    if (!(credit instanceof Credit.Granted granted)) {
      boolean denied = credit == Credit.Refused.DENIED;
      return result(denied ? SendResult.Kind.NO_CREDIT : SendResult.Kind.NOT_CHARGED);
    } else if (transmission.isWithdrawn()) {
      granted.refund().run();
      return result(SendResult.Kind.RETURNED);
    }
    return recordAndSend(granted.refund());
  }

  private CompletionStage<SendResult> recordAndSend(Runnable refund) {
    Charge charge = charges.record(Chargeable.Kind.DELIVERY, Duration.ZERO);
    CompletableFuture<SendResult> outcome = new CompletableFuture<>();
    var unused = outcome.thenAcceptAsync(result -> settle(result.kind(), charge, refund), thread);
    BooleanSupplier check =
        () -> {
          boolean may = mayTransmit.getAsBoolean();
          // A sink need not give a result for what is stopped before it has left.
          if (!may && !transmission.hasLeft()) {
            outcome.complete(new SendResult(SendResult.Kind.RETURNED));
          }
          return may;
        };
    return charge
        .storeAlone()
        .handle((done, failure) -> failure == null || charges.isEmergency())
        .thenComposeAsync(
            go -> go ? sink.apply(check) : result(SendResult.Kind.NOT_CHARGED), thread)
        .exceptionally(Transmitter::resultOf)
        .whenComplete((result, never) -> outcome.complete(result));
  }

  /** A watcher who answers with an error and stays subscribed has the location, and pays for it. */
  private static void settle(SendResult.Kind result, Charge charge, Runnable refund) {
    charge.settle(result == SendResult.Kind.ACCEPTED);
    if (result != SendResult.Kind.ACCEPTED && result != SendResult.Kind.REFUSED) {
      refund.run();
    }
  }

  private static CompletionStage<SendResult> result(SendResult.Kind kind) {
    return completedFuture(new SendResult(kind));
  }
}
