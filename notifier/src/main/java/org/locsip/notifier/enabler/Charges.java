package org.locsip.notifier.enabler;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.notifier.runtime.Scheduler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Offline and online charging of one subscription (LOCSIP 7). It has no state, and is made anew for
 * each event.
 *
 * @param key of the subscription's record
 * @param target the Target or the list, as the watcher wrote it
 */
public record Charges(
    Enablers enablers,
    ChargingOutbox outbox,
    Scheduler scheduler,
    SubscriptionData<?> subscription,
    Stored.Key key,
    String target) {
  private static final Logger LOG = LoggerFactory.getLogger(Charges.class);

  /**
   * An offline event, to be stored with the next write of the subscription's record. A delivery
   * changes no record, and has a key of its own.
   */
  public Charge record(Chargeable.Kind kind, Duration expires) {
    if (enablers.charging() == null) {
      return Charge.NONE;
    }
    Chargeable event = event(kind, expires);
    return switch (kind) {
      case SUBSCRIPTION, REFRESH -> outbox.add(key, event);
      case END -> outbox.add(key, event.asEndOf(key, event.time()));
      case DELIVERY -> outbox.add(new Stored.Key(key.home(), "delivery " + event.id()), event);
    };
  }

  /** An emergency is neither stopped nor delayed by charging. */
  public boolean isEmergency() {
    return subscription.dialog().isEmergency();
  }

  public boolean needsCredit() {
    return enablers.credit() != null && !isEmergency();
  }

  public CompletionStage<Credit> debit(Chargeable.Kind kind, Duration expires) {
    CreditControl control = enablers.credit();
    return control == null || isEmergency()
        ? completedFuture(Credit.FREE)
        : control.debit(event(kind, expires));
  }

  /**
   * Refuses a SUBSCRIBE, or has it served once it is paid for. {@code serve} runs on any thread,
   * and gets the reply to use, which refunds the debit if the SUBSCRIBE is refused after all.
   */
  public void whenPaid(
      Chargeable.Kind kind,
      Duration lifetime,
      Consumer<Outcome> reply,
      Consumer<Consumer<Outcome>> serve) {
    var unused =
        debit(kind, lifetime)
            .thenAccept(
                credit -> {
                  if (credit instanceof Credit.Granted granted) {
                    serve.accept(refunding(granted).andThen(reply));
                  } else {
                    boolean denied = credit == Credit.Refused.DENIED;
                    reply.accept(denied ? Refused.NO_CREDIT : Refused.CHARGING_DOWN);
                  }
                })
            .exceptionally(
                fault -> {
                  LOG.error("A SUBSCRIBE failed after its credit check", fault);
                  reply.accept(Refused.INTERNAL_ERROR);
                  return null;
                });
  }

  private static Consumer<Outcome> refunding(Credit.Granted credit) {
    return outcome -> {
      if (!(outcome instanceof Outcome.Subscribed)) {
        credit.refund().run();
      }
    };
  }

  private Chargeable event(Chargeable.Kind kind, Duration expires) {
    Dialog dialog = subscription.dialog();
    return new Chargeable(
        UUID.randomUUID().toString(),
        kind,
        scheduler.now(),
        subscription.watcher(),
        target,
        dialog.id().callId(),
        dialog.chargingVector(),
        dialog.servedUser(),
        expires,
        false);
  }
}
