package org.locsip.notifier.event;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.notifier.enabler.Charge;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.event.SubscriptionState.Input;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.SerialExecutor;

/**
 * One subscription at its notifier (RFC 6665 4.2), for any event package. An {@link EventSource}
 * says what to notify, a {@link Transmitter} hands that to the {@link NotificationSink}, and {@link
 * SubscriptionState} has the states and transitions. It guarantees:
 *
 * <ul>
 *   <li>A SUBSCRIBE is accepted only once it is stored, and nothing is sent while that lasts. One
 *       that is refused changes nothing.
 *   <li>The source gets events only through {@link #handle}, which ends by sending what is due and
 *       setting the timer. So no event can leave work undone, and none overtakes the expiry.
 * </ul>
 *
 * <p>It must be used on its executor's thread, but any thread may call {@link #record} and {@link
 * #post}. A server holds a million of these, so each field counts.
 *
 * @param <R> its record
 */
public final class NotifierSubscription<R extends SubscriptionData<R>, S extends EventSource> {
  private final SubscriptionHost<R> host;
  private final DurableRecord<R> durable;
  private final Transmitter<R> transmitter;
  private final S source;
  private SubscriptionState state = SubscriptionState.STARTING;
  private TerminationReason endReason = TerminationReason.TIMEOUT;

  /** The executor is paused for a write, and nothing may be sent before its result. */
  private boolean storing;

  private boolean handling;
  private boolean owesEndCharge;

  /** Follow it with {@link #start} or {@link #resume}. */
  public NotifierSubscription(
      SubscriptionHost<R> host,
      R record,
      DurableRecord.Copy copy,
      NotificationSink sink,
      Function<NotifierSubscription<R, S>, S> newSource) {
    this.host = host;
    durable = new DurableRecord<>(host, record, copy, Duration.ZERO);
    transmitter = new Transmitter<>(host, durable, sink);
    source = newSource.apply(this);
  }

  // Events

  /** Gives the source an event, and then does all that has become due. */
  public void handle(Consumer<? super S> event) {
    if (handling) {
      event.accept(source);
      return;
    }
    handling = true;
    try {
      event.accept(source);
      sendDueAndSetTimer();
    } finally {
      handling = false;
    }
  }

  /** From any thread: handles the event in turn, unless the subscription has stopped by then. */
  public void post(Consumer<? super S> event) {
    executor()
        .execute(
            () -> {
              if (!state.isFinal()) {
                handle(event);
              }
            });
  }

  /** Does all that has become due. */
  public void wake() {
    handle(unused -> {});
  }

  /** Acts on the deadlines that no event may overtake. */
  public void catchUp(Instant now) {
    source.catchUp(now);
    if (DeadlineTimer.isDue(record().expires(), now)) {
      expire(TerminationReason.TIMEOUT, now);
    }
  }

  private void sendDueAndSetTimer() {
    Instant now = executor().now();
    while (canSend()) {
      catchUp(now);
      if (canSend()) {
        source.advance(now);
      }
      if (canSend() && !sendNext(now)) {
        setTimer(now);
        return;
      }
    }
  }

  private boolean canSend() {
    return !state.isFinal() && !storing && !source.isSuspended();
  }

  private void setTimer(Instant now) {
    Instant expiry = state == SubscriptionState.ACTIVE ? record().expires() : null;
    host.wakeBy(DeadlineTimer.earlier(expiry, source.nextDeadline(now)));
  }

  // SUBSCRIBEs

  /** Stores a new subscription, and then has the source answer it. */
  public void start(Duration lifetime, Consumer<Outcome> reply) {
    Charge charge = charge(Chargeable.Kind.SUBSCRIPTION, lifetime);
    PendingSubscribe request =
        new PendingSubscribe(lifetime, reply.andThen(outcome -> settle(charge, outcome, true)));
    if (isStored() || state == SubscriptionState.MOVED) {
      create(request);
      return;
    }
    transmitter.markPrepaid();
    storing = true;
    executor()
        .hold(
            charge.storeAlone().thenApply(done -> true),
            false,
            stored -> {
              if (stored || state == SubscriptionState.MOVED || record().dialog().isEmergency()) {
                create(request);
              } else {
                request.refuse(Refused.NOT_STORED);
                finish();
              }
            });
  }

  private void create(PendingSubscribe request) {
    if (state == SubscriptionState.MOVED) {
      request.refuse(Refused.MOVED);
      return;
    }
    sink().open(false, this::finishInTurn);
    // A fetch passes soon, and a member belongs to a list that has been accepted.
    if (!fits(record(), !request.isLast() && sink().reachesSubscriber())) {
      request.refuse(Refused.MEMORY_FULL);
      finish();
      return;
    }
    storing = true;
    durable.create(
        record().with(transmitter.reserveIn(record().dialog())),
        stored -> {
          storing = false;
          if (!stored) {
            request.refuse(Refused.NOT_STORED);
            finish();
          }
          handle(unused -> takeEffect(stored, request, () -> source.started(request)));
        });
  }

  /** Goes on with a stored subscription. It is {@code active} if it has had a notification. */
  public void resume(boolean active, @Nullable Pace savedPace) {
    sink().open(true, this::finishInTurn);
    transmitter.restore(active, savedPace);
    owesEndCharge = true;
    if (active) {
      activate();
    }
    setTimer(executor().now());
  }

  /**
   * Checks a SUBSCRIBE within the dialog (RFC 6665 4.2.1.2). If it is in order, {@code review} has
   * the source refuse it or {@link #commit(PendingSubscribe, UnaryOperator, Runnable) commit} it.
   */
  public void refresh(
      RefreshRequest refresh,
      Duration lifetime,
      Consumer<Outcome> reply,
      BiConsumer<S, PendingSubscribe> review) {
    handle(
        unused -> {
          catchUp(executor().now());
          Refused gone = state == SubscriptionState.MOVED ? Refused.MOVED : Refused.NO_SUCH_DIALOG;
          Refused fault = state.isOver() ? gone : refresh.faultIn(record());
          if (fault != null) {
            reply.accept(fault);
            return;
          }
          // An unsubscription is charged as the end.
          Charge charge =
              lifetime.isZero() ? Charge.NONE : charge(Chargeable.Kind.REFRESH, lifetime);
          review.accept(
              source,
              new PendingSubscribe(
                  lifetime,
                  dialog -> dialog.refreshed(refresh.sequence(), refresh.contact()),
                  reply.andThen(outcome -> settle(charge, outcome, false))));
        });
  }

  /** Stores what a request changes. Then {@code answer} runs, or else the request is refused. */
  public void commit(PendingSubscribe request, UnaryOperator<R> change, Runnable answer) {
    Dialog before = record().dialog();
    UnaryOperator<R> withDialog =
        current ->
            change
                .apply(current)
                .with(transmitter.reserveIn(request.dialogChange().apply(current.dialog())));
    if (!request.isLast() && !fits(withDialog.apply(record()), false)) {
      request.refuse(Refused.MEMORY_FULL);
      return;
    }
    Consumer<Boolean> then =
        stored -> {
          storing = false; // Before any reply, which could throw.
          boolean tooLate = state.isOver() && state != SubscriptionState.MOVED;
          if (!stored || tooLate) {
            request.refuse(stored ? Refused.NO_SUCH_DIALOG : Refused.NOT_STORED);
          }
          handle(
              unused -> {
                takeEffect(stored && !tooLate, request, answer);
                if (!record().dialog().remoteTarget().equals(before.remoteTarget())) {
                  subscriberMoved(before);
                }
              });
        };
    storing = true;
    if (request.isLast() && !host.keepsRecordWhileEnding()) {
      commitRemoval(withDialog, then);
    } else {
      durable.commitInTurn(withDialog, then, () -> request.refuse(Refused.MOVED));
    }
  }

  private void commitRemoval(UnaryOperator<R> change, Consumer<Boolean> then) {
    boolean owed = owesEndCharge;
    Charge end = chargeEnd();
    durable.commitRemoval(
        change,
        removed -> {
          if (isStored()) { // The removal has failed, and the subscription goes on.
            end.settle(false);
            owesEndCharge |= owed;
          }
          then.accept(removed);
        });
  }

  /** The answer from its old address is not waited for. */
  private void subscriberMoved(Dialog from) {
    boolean wasSending = transmitter.isSending();
    Delivery delivery = transmitter.abandon(from);
    if (wasSending) {
      source.completed(delivery, executor().now());
    }
  }

  private void takeEffect(boolean stored, PendingSubscribe request, Runnable answer) {
    if (stored && state == SubscriptionState.MOVED) {
      request.accept(false); // The next node has the record, and sends the notification.
    } else if (stored) {
      transmitter.subscribed();
      answer.run();
      if (request.isLast()) {
        expire(TerminationReason.REQUESTED, executor().now());
      }
    }
  }

  // The record

  /** Stores a change of the source's own, and says whether it has taken effect. */
  public void commit(UnaryOperator<R> change, Consumer<Boolean> then) {
    if (!fits(change.apply(record()), false)) {
      handle(unused -> then.accept(false));
      return;
    }
    storing = true;
    durable.commit(
        change,
        stored -> {
          storing = false;
          if (!state.isFinal()) {
            handle(unused -> then.accept(stored));
          }
        });
  }

  private boolean fits(R next, boolean isNew) {
    Demand usual = isNew ? Demand.NEW : Demand.GROWTH;
    return durable.fits(next, next.dialog().isEmergency() ? Demand.EMERGENCY : usual);
  }

  /** Changes the record at once, in a way that a crash may lose. */
  public void amend(R next) {
    durable.amend(next);
  }

  /** Stores another form of the same record. False if there is none, or if it is changing. */
  public boolean rewriteAs(Stored equivalent) {
    if (!durable.isKept() || storing) {
      return false;
    }
    durable.rewriteAs(equivalent);
    return true;
  }

  // Transitions

  /** The source is ready for the first notification. */
  public void activate() {
    apply(Input.ACTIVATE);
  }

  private void expire(TerminationReason reason, Instant now) {
    if (state == SubscriptionState.ACTIVE) {
      end(reason);
      source.expired(now);
    }
  }

  /** From here a refresh is refused. The source owes a last notification with its state. */
  public void end(TerminationReason reason) {
    reportEnd(sink().reachesSubscriber() ? reason.cause() : null);
    apply(Input.END);
    if (state == SubscriptionState.ENDING) {
      endReason = reason;
      if (!host.keepsRecordWhileEnding()) {
        removeRecord();
      }
    }
  }

  /** The same, but the last notification has no state (RFC 6665 4.2.1.3). */
  public void abort(TerminationReason reason) {
    reportEnd(reason.cause());
    if (apply(Input.ABORT)) {
      endReason = reason;
      removeRecord();
    }
  }

  /** Aborts it. Unless {@code graceful}, it does not wait for its last notification. */
  public void terminateByOperator(boolean graceful) {
    if (state.mayNotifyState()) {
      handle(it -> it.abort(TerminationReason.BY_OPERATOR));
    }
    if (!graceful) {
      finish();
    }
  }

  /** Stops without another notification. */
  public void finish() {
    finish(null);
  }

  /** The same, and with a cause, by the server's own decision. */
  public void finish(@Nullable EndCause cause) {
    reportEnd(cause);
    if (apply(Input.FINISH)) {
      transmitter.abandon(record().dialog());
      chargeEnd();
      var unused = durable.remove();
      source.finished();
    }
  }

  private void reportEnd(@Nullable EndCause cause) {
    if (state.isOver()) {
      return;
    }
    TraceScope trace = transmitter.trace();
    if (trace != null) {
      DeliveryTrace.ended(trace, cause);
    }
    if (cause != null) {
      host.ended(record(), cause);
    }
  }

  private void finishInTurn() {
    executor().inTurn(this::finish);
  }

  /** Stops, as the shard has left this node. It may be called out of turn. */
  public void release() {
    boolean resumesElsewhere = durable.isKept();
    if (apply(Input.RELEASE)) {
      durable.release();
      transmitter.abandon(record().dialog());
      source.released(resumesElsewhere);
    }
  }

  /** False if the state stays as it is. */
  private boolean apply(Input input) {
    SubscriptionState from = state;
    state = from.after(input);
    if (state != from) {
      host.stateChanged(from, state);
    }
    return state != from;
  }

  private void removeRecord() {
    chargeEnd();
    CompletionStage<Boolean> removal = durable.remove();
    if (!host.keepsRecordWhileEnding()) {
      storing = true;
      executor().hold(removal, false, removed -> handle(unused -> storing = false));
    }
  }

  // Sending

  /** True if the source was asked for a notification, and so may have more to do. */
  private boolean sendNext(Instant now) {
    Instant due = transmitter.isWaiting() ? null : source.nextEventAt(now);
    if (due == null || !transmitter.isClear(due, now, this::wakeInTurn)) {
      return false;
    } else if (!transmitter.hasTurn(!state.isOver(), this::wakeInTurn)) {
      // One that is over does not wait for a subscriber who is out of reach.
      if (state.isOver() && sink().reachesSubscriber()) {
        finish();
      }
      return state.isFinal();
    }
    Notification notification = source.take(now);
    if (notification != null) {
      boolean isLast = notification.status() == Notification.Status.TERMINATED;

      transmitter.send(
          notification,
          endReason,
          now,
          result -> handle(unused -> completed(result, isLast)),
          () -> handle(unused -> source.completed(Delivery.SEND_AGAIN, executor().now())));
    }
    return true;
  }

  private void wakeInTurn() {
    post(unused -> {});
  }

  private void completed(SendResult result, boolean isLast) {
    Instant now = executor().now();
    Delivery delivery = transmitter.complete(result, state.isOver(), now);

    source.completed(delivery, now);
    if (result.kind() == SendResult.Kind.NO_CREDIT) {
      source.abort(TerminationReason.NO_CREDIT);
    } else if (delivery == Delivery.GONE) {
      finish(result.kind() == SendResult.Kind.GONE ? EndCause.GONE : EndCause.UNANSWERED);
    } else if (delivery.wasAnswered() && isLast) {
      finish();
    } else if (delivery.wasAnswered() && result.rates() != null) {
      transmitter.agreeRates(result.rates(), now);
    }
  }

  // Charging (LOCSIP 7)

  /** A one-time fetch has no end to charge. */
  private void settle(Charge charge, Outcome outcome, boolean initial) {
    charge.settle(outcome instanceof Outcome.Subscribed);
    owesEndCharge |=
        initial && outcome instanceof Outcome.Subscribed accepted && !accepted.expires().isZero();
  }

  /** It must come before the removal of the record, with which it is stored. */
  private Charge chargeEnd() {
    Charge end = owesEndCharge ? charge(Chargeable.Kind.END, Duration.ZERO) : Charge.NONE;
    owesEndCharge = false;
    if (!isStored()) {
      var unused = end.storeAlone();
    }
    return end;
  }

  private Charge charge(Chargeable.Kind kind, Duration expires) {
    Charges charges = transmitter.charges();
    return charges == null ? Charge.NONE : charges.record(kind, expires);
  }

  // Queries

  public R record() {
    return durable.value();
  }

  /** Only to look at. Whatever changes the source goes through {@link #handle}. */
  public S source() {
    return source;
  }

  public SubscriptionState state() {
    return state;
  }

  public SerialExecutor executor() {
    return host.executor();
  }

  public NotificationSink sink() {
    return transmitter.sink();
  }

  public Transmitter<R> transmitter() {
    return transmitter;
  }

  public boolean isStored() {
    return durable.isKept();
  }

  public boolean isStoring() {
    return storing;
  }
}
