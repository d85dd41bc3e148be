package org.locsip.notifier.event;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands one subscription's notifications to its sink, and knows when the next may go. It
 * guarantees:
 *
 * <ul>
 *   <li>One notification is in flight at a time (RFC 6665 4.2.2). It can be withdrawn until it
 *       leaves.
 *   <li>After a temporary failure the next waits, as {@link Retry} says.
 *   <li>No sequence number is used before the store has reserved it, so none is used twice.
 * </ul>
 */
public final class Transmitter<R extends SubscriptionData<R>> {

  private static final Logger LOG = LoggerFactory.getLogger(Transmitter.class);
  private static final Duration STORE_RETRY = Duration.ofSeconds(1);

  private final SubscriptionHost<R> host;
  private final DurableRecord<R> durable;
  private final NotificationSink sink;

  /** The last sequence number used, and the highest that the store is known to have reserved. */
  private long sequence;

  private long reserved;
  private boolean reserving;
  private @Nullable Transmission inFlight;
  private @Nullable Pace pace;
  private Retry retry = Retry.NEW;

  /** A SUBSCRIBE has just come from the subscriber, so the next notification waits for no turn. */
  private boolean justAsked;

  /** A one-time fetch pays for its notification with its SUBSCRIBE. */
  private boolean prepaid;

  Transmitter(SubscriptionHost<R> host, DurableRecord<R> durable, NotificationSink sink) {
    this.host = host;
    this.durable = durable;
    this.sink = sink;
    sequence = dialog().reservedSequence();
    reserved = sequence;
  }

  NotificationSink sink() {
    return sink;
  }

  void restore(boolean hasNotified, @Nullable Pace savedPace) {
    pace = savedPace;
    retry = hasNotified ? Retry.ANSWERED : Retry.NEW;
  }

  void markPrepaid() {
    prepaid = true;
  }

  /** The dialog to store for a SUBSCRIBE, with room for the notification that answers it. */
  Dialog reserveIn(Dialog dialog) {
    return sink.reachesSubscriber() ? dialog.reserving(sequence + 1) : dialog;
  }

  /** A SUBSCRIBE has been stored. */
  void subscribed() {
    reserved = dialog().reservedSequence();
    retry = retry.reset();
    justAsked = sink.reachesSubscriber();
  }

  // Sending

  /** Whether a notification that is due then can go now. If not, it sees to being asked again. */
  boolean isClear(Instant due, Instant now, Runnable wake) {
    if (!isReady(now) || due.isAfter(now)) {
      host.wakeBy(DeadlineTimer.later(due, retry.notBefore()));
      return false;
    } else if (sink.reachesSubscriber() && sequence >= reserved) {
      reserveSequences(wake);
      return false;
    }
    return true;
  }

  /** A block at a time, so that the record need not be stored for each notification. */
  private void reserveSequences(Runnable wake) {
    reserving = true;
    Dialog dialog = reserveIn(dialog());
    host.executor()
        .await(
            durable.amendNow(durable.value().with(dialog)),
            false,
            stored -> {
              reserving = false;
              if (stored) {
                reserved = Math.max(reserved, dialog.reservedSequence());
              } else {
                retry = retry.pausedUntil(host.executor().now().plus(STORE_RETRY));
              }
              wake.run();
            });
  }

  /** Whether the sink takes a notification now. One that cannot wait gives up its place in line. */
  boolean hasTurn(boolean canWait, Runnable wake) {
    if (justAsked || !canWait) {
      sink.cancelTurn(dialog());
    }
    if (justAsked || sink.requestTurn(dialog(), retry.failures() > 0, wake)) {
      return true;
    }
    TraceScope trace = sink.reachesSubscriber() ? trace() : null;
    if (trace != null) {
      trace.add(Kind.DELIVERY, "waiting, as the next hop has stopped answering");
    }
    return false;
  }

  /**
   * Sends it.
   *
   * @param onResult runs in turn, unless the notification has been withdrawn or abandoned
   * @param onWithdrawn runs in turn instead, if it was no longer valid when it was to leave
   */
  void send(
      Notification notification,
      TerminationReason endReason,
      Instant now,
      Consumer<SendResult> onResult,
      Runnable onWithdrawn) {
    // A repeated event may be old. The rate must not make the later state wait behind it again.
    if (retry.failures() == 0 || notification.event() == null) {
      restartPace(now);
    }
    justAsked = false;
    if (notification.replacesStateHeldUnder(durable.value())) {
      durable.amend(durable.value().unconditional());
    }
    Transmission transmission = new Transmission(notification.content().events());
    inFlight = transmission;
    Duration timeLeft = Duration.between(now, durable.value().expires());
    Envelope envelope = new Envelope(dialog(), ++sequence, timeLeft, rates(), endReason);
    TraceScope trace = trace();
    if (trace != null) {
      DeliveryTrace.sent(trace, sink, envelope, notification, retry.failures());
    }
    BooleanSupplier isValid = notification.isStillValid();
    BooleanSupplier mayTransmit =
        () ->
            isValid.getAsBoolean()
                ? transmission.mayTransmit()
                : invalid(transmission, onWithdrawn);
    var unused =
        CompletableFuture.completedFuture(notification)
            .thenCompose(it -> deliver(envelope, it, transmission, mayTransmit))
            .exceptionally(Transmitter::resultOf)
            .thenAcceptAsync(
                result -> {
                  if (transmission.equals(inFlight)) {
                    onResult.accept(result);
                  }
                },
                host.executor());
  }

  private CompletionStage<SendResult> deliver(
      Envelope envelope,
      Notification notification,
      Transmission transmission,
      BooleanSupplier mayTransmit) {
    Charges charges = charges();
    if (charges == null || !notification.content().hasLocation()) {
      return sink.send(envelope, notification, mayTransmit);
    }
    return new ChargedDelivery(
            charges,
            host.executor()::executeOutOfTurn,
            transmission,
            mayTransmit,
            check -> sink.send(envelope, notification, check))
        .send(prepaid);
  }

  /** Null unless the subscription is charged for. */
  @Nullable Charges charges() {
    return sink.reachesSubscriber() ? host.charges(durable.value()) : null;
  }

  /** On the sender's thread. */
  private boolean invalid(Transmission transmission, Runnable onWithdrawn) {
    host.executor()
        .execute(
            () -> {
              if (transmission.equals(inFlight) && withdraw()) {
                onWithdrawn.run();
              }
            });
    return false;
  }

  /** For a sink that throws. Without a result, the subscription would wait for ever. */
  static SendResult resultOf(Throwable fault) {
    LOG.error("A NOTIFY could not be sent", fault);
    return new SendResult(SendResult.Kind.BUSY);
  }

  /** Ends the flight with that result, in a subscription that may be over. */
  Delivery complete(SendResult result, boolean isOver, Instant now) {
    TraceScope trace = trace();
    inFlight = null;
    if (result.kind() == SendResult.Kind.NO_CREDIT
        || result.kind() == SendResult.Kind.NOT_CHARGED) {
      sequence--; // The sink has not seen it.
    }
    Delivery delivery = retry.judge(result, isOver);
    retry = retry.after(result, now);
    if (trace != null) {
      DeliveryTrace.completed(trace, sink, result, delivery, retry.notBefore(), now);
    }
    return delivery;
  }

  // Taking back

  /** Takes back the notification in flight, if it has not left. It is the source's again then. */
  public boolean withdraw() {
    if (inFlight == null || !inFlight.withdraw()) {
      return false;
    }
    TraceScope trace = trace();
    if (trace != null) {
      trace.add(Kind.DELIVERY, "taken back before it left");
    }
    inFlight = null;
    sequence--;
    return true;
  }

  /** For what has left: it is not retransmitted, and the sink does not pass it on. */
  public void recall() {
    sink.recall();
    if (inFlight != null) {
      inFlight.suspendRetransmission();
    }
  }

  /** Has no effect if a retransmission fell due since the recall: the sender has then given up. */
  public void resumeRetransmission() {
    if (inFlight != null) {
      inFlight.resumeRetransmission();
    }
  }

  /** Sends nothing more in that dialog, and awaits no answer. Returns what is known of the last. */
  Delivery abandon(Dialog dialog) {
    sink.cancelTurn(dialog);
    if (withdraw()) {
      return Delivery.SEND_AGAIN;
    }
    recall();
    inFlight = null;
    return Delivery.UNCERTAIN;
  }

  // Rate control (RFC 6446)

  void agreeRates(Rates asked, Instant now) {
    Rates agreed = durable.value().agreeTo(asked, host.maxRate(), now);
    if (!agreed.equals(rates())) {
      durable.amend(durable.value().with(agreed));
    }
  }

  /** Counts a notification as sent, also one that the subscriber did not need. */
  public void restartPace(Instant now) {
    pace = pace == null ? Pace.startingAt(now) : pace.afterSending(rates(), now);
  }

  /** That time, or the end of the hold that the maximum rate imposes. A retry has its own pause. */
  public Instant paced(Instant time) {
    return pace == null || retry.failures() > 0
        ? time
        : DeadlineTimer.later(time, pace.allowedAt(rates()));
  }

  /** When the minimum rate calls for a notification. */
  public @Nullable Instant periodicAt() {
    return pace == null ? null : pace.dueAt(rates());
  }

  /** Null before the first notification. */
  public @Nullable Pace pace() {
    return pace;
  }

  // Queries

  public boolean isSending() {
    return inFlight != null;
  }

  /** How many attempts have failed in a row. */
  public int failures() {
    return retry.failures();
  }

  /** How the last attempt ended. Null if it was accepted, or a SUBSCRIBE has come since. */
  public SendResult.@Nullable Kind lastError() {
    return retry.lastError();
  }

  /** Whether it awaits an answer or the store, and will wake the subscription when that comes. */
  boolean isWaiting() {
    return inFlight != null || reserving;
  }

  /** Whether nothing is in flight, and the pause before a retry is over. */
  public boolean isReady(Instant now) {
    return inFlight == null && !retry.isPaused(now);
  }

  /** Null unless the subscription is being traced. */
  @Nullable TraceScope trace() {
    return host.trace(durable.value(), inFlight == null ? List.of() : inFlight.events);
  }

  private Dialog dialog() {
    return durable.value().dialog();
  }

  private Rates rates() {
    return durable.value().rates();
  }
}
