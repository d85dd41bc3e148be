package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import javax.sip.header.SubscriptionStateHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Ended;
import org.locsip.client.LocationEvent.Interrupted;
import org.locsip.client.LocationEvent.Resumed;
import org.locsip.client.transport.StackListener.FlowChange;

/**
 * The subscriber of RFC 6665 4.1. It keeps one subscription alive, through as many dialogs as that
 * takes.
 *
 * <p>It has at most one dialog, one request in flight and one timer, all guarded by its lock. A
 * temporary failure gives {@link Interrupted}, a retry with back-off, and {@link Resumed}; a final
 * one gives {@link Ended}, which is the last event. NOTIFYs are processed in CSeq order, each once.
 */
final class Subscriber {
  /** RFC 6665 4.1.3: after these, subscribing again is of no use. */
  private static final Set<String> FINAL_REASONS = Set.of("rejected", "noresource", "invariant");

  private static final Duration RECONNECT_PAUSE = Duration.ofSeconds(1);

  /** Far longer than decrypting takes, whether it succeeds or not. */
  private static final long ANSWER_STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  static final String NO_NOTIFY = "no NOTIFY has reached this client";

  /** RFC 5839 5.2: the entity tag that matches every state, so that none is sent. */
  private static final String ANY_STATE = "*";

  private final SubscriptionContext context;
  private final UserAgent agent;
  private final EventDelivery delivery;
  private final int part;
  private final SubscriberDialog.@Nullable Saved savedDialog;
  private final EventPackage reader;
  private final Object reading = new Object();
  private final RetryTimer timer = new RetryTimer(this);
  private final CompletableFuture<RequestResult> firstAnswer = new CompletableFuture<>();

  /** Null between two dialogs, and at the end. */
  private @Nullable SubscriberDialog dialog;

  private boolean requesting;
  private boolean interrupted;
  private boolean stopped;
  private int outOfOrder;
  private boolean paused;

  /** Whether the last request has asked for a pause. */
  private boolean pauseSent;

  /** Completes once the server has taken the present value of {@link #paused}. */
  private CompletableFuture<RequestResult> pauseTaken =
      CompletableFuture.completedFuture(RequestResult.OK);

  /** On the scale of {@link System#nanoTime}. */
  private long refreshAt;

  private long expiresAt;

  /** Makes one that has not started, for the {@linkplain Query#parts part} with this index. */
  Subscriber(
      SubscriptionContext context,
      int part,
      EventPackage reader,
      SubscriberDialog.@Nullable Saved savedDialog) {
    this.context = context;
    this.part = part;
    this.reader = reader;
    this.savedDialog = savedDialog;
    agent = context.agent();
    delivery = context.delivery();
  }

  /** Gives the first answer. If that is a refusal, nothing follows. */
  synchronized CompletableFuture<RequestResult> start() {
    if (firstAnswer.isDone()) {
      return firstAnswer; // It has been closed already.
    } else if (savedDialog == null) {
      subscribe();
    } else {
      enter(savedDialog);
      refresh();
    }
    return firstAnswer;
  }

  synchronized void requestFullState() {
    reader.requestFullState();
    refreshIn(Duration.ZERO);
  }

  /** Gives the server's acceptance, however many attempts that takes. */
  synchronized CompletableFuture<RequestResult> setPaused(boolean pause) {
    if (pause != paused && !stopped) {
      paused = pause;
      reader.setPaused(pause);
      pauseTaken = pauseTaken.isDone() ? new CompletableFuture<>() : pauseTaken;
      refreshIn(Duration.ZERO);
    }
    return pauseTaken.copy();
  }

  synchronized void keyChanged() {
    refreshIn(Duration.ZERO);
  }

  synchronized CompletableFuture<?> close(boolean unsubscribe) {
    SubscriberDialog last = dialog;
    stop();
    // RFC 5839 6.3: the star suppresses the last NOTIFY.
    return !unsubscribe || last == null || !last.isEstablished() || context.isFetch()
        ? CompletableFuture.completedFuture(true)
        : last.refresh(Duration.ZERO, ANY_STATE);
  }

  private void subscribe() {
    reader.reset();
    SubscriberDialog fresh =
        enter(SubscriberDialog.Saved.fresh(reader.uri(), delivery.hasStateFile()));
    requesting = true;
    pauseSent = paused;
    var unused =
        fresh
            .start(context.expires(), paused ? ANY_STATE : null)
            .thenAccept(answer -> subscribed(fresh, answer));
  }

  private SubscriberDialog enter(SubscriberDialog.Saved saved) {
    SubscriberDialog next = new SubscriberDialog(context, reader, saved);
    dialog = next;
    outOfOrder = 0;
    Endpoint.Receiver receiver =
        new Endpoint.Receiver(
            (notify, answer) -> notified(next, notify, answer),
            change -> flowChanged(next, change));
    agent.endpoint().listenTo(next.id(), receiver);
    return next;
  }

  private synchronized void subscribed(SubscriberDialog from, RequestResult answer) {
    // A NOTIFY proves the subscription, even if the 200 was lost.
    boolean accepted = answer.isOk() || (answer.status() == 0 && from.isNotified());
    boolean first = firstAnswer.complete(accepted ? RequestResult.OK : answer);
    if (from != dialog) {
      return;
    }
    requesting = false;
    if (accepted) {
      granted(from, answer);
    } else if (first) {
      stop();
    } else if (answer.isTemporary()) {
      resubscribeAfter(answer.text(), answer.retryAfter());
    } else {
      end(answer.text());
    }
  }

  private void refresh() {
    SubscriberDialog current = Objects.requireNonNull(dialog);
    requesting = true;
    String entityTag = reader.condition();
    // After a pause the state is needed, to find the crossings that were missed.
    String condition = paused ? ANY_STATE : pauseTaken.isDone() ? entityTag : null;
    pauseSent = paused;
    var unused =
        current.refresh(context.expires(), condition).thenAccept(each -> refreshed(current, each));
  }

  private synchronized void refreshed(SubscriberDialog from, RequestResult answer) {
    if (from != dialog) {
      return;
    }
    requesting = false;
    Duration pause = answer.retryAfter();
    if (answer.isOk()) {
      firstAnswer.complete(answer);
      resume();
      granted(from, answer);
    } else if ((answer.isTemporary() || answer.isChallenge()) && firstAnswer.complete(answer)) {
      // The dialog of the earlier run may well stand, so it is left for another try.
      stop();
    } else if (answer.isTemporary() && System.nanoTime() - expiresAt < 0) {
      // RFC 6665 4.1.2.2: the subscription stands until it expires.
      from.answered(answer);
      save(from, unused -> {});
      interrupt(answer.text());
      refreshIn(timer.backOff(pause));
    } else {
      resubscribeAfter(answer.text(), pause);
    }
  }

  private void granted(SubscriberDialog current, RequestResult answer) {
    current.answered(answer);
    save(current, unused -> {});
    Duration time = answer.seconds("Expires").orElse(current.asked(context.expires()));
    expiresAt = System.nanoTime() + time.toNanos();
    // The long expiry of a state file must not delay finding that the server has lost us.
    Duration period = time.compareTo(context.expiry()) < 0 ? time : context.expiry();
    refreshIn(owesRequest(current) ? Duration.ZERO : RetryTimer.refreshOf(period));
    if (pauseSent == paused) {
      pauseTaken.complete(RequestResult.OK);
    }
  }

  /** Whether something has changed since the last request left, which the server must be told. */
  private boolean owesRequest(SubscriberDialog current) {
    return reader.wantsRefresh() || pauseSent != paused || current.needsKey();
  }

  private void refreshIn(Duration time) {
    refreshAt = System.nanoTime() + time.toNanos();
    scheduleNext();
  }

  private void scheduleNext() {
    if (dialog == null || requesting || context.isFetch()) {
      return;
    }
    if (dialog.isNotified()) {
      timer.set(Duration.ofNanos(refreshAt - System.nanoTime()), this::refresh);
    } else if (dialog.isResumed()) {
      // A new dialog would lose the events that wait in this one.
      timer.set(agent.timeout(), this::refreshForNotify);
    } else {
      // Timer N of RFC 6665 4.1.2.4.
      timer.set(agent.timeout(), () -> resubscribeAfter(NO_NOTIFY, Duration.ZERO));
    }
  }

  private void refreshForNotify() {
    interrupt(NO_NOTIFY);
    refresh();
  }

  private void notified(SubscriberDialog to, SIPRequest notify, IntConsumer answer) {
    if (!(notify.getHeader("Subscription-State") instanceof SubscriptionStateHeader state)) {
      answer.accept(400);
    } else if (delivery.isFull()) {
      answer.accept(503);
    } else {
      synchronized (reading) {
        SubscriberDialog.Order order = classify(to, notify);
        if (order == SubscriberDialog.Order.FOREIGN) {
          answer.accept(Endpoint.statusIfUnknown(notify));
        } else if (order == SubscriberDialog.Order.EARLIER) {
          answer.accept(500);
        } else {
          process(to, notify, state, order == SubscriberDialog.Order.NEXT, acknowledge(answer));
        }
      }
    }
  }

  /**
   * Answers at once, or returns what answers once the state file has been written. The timing must
   * not reveal whether decryption failed, so with a key that answer leaves only at fixed steps.
   */
  private IntConsumer acknowledge(IntConsumer answer) {
    if (!delivery.hasStateFile()) {
      answer.accept(200);
      return unused -> {};
    } else if (context.documents().decryptors().isEmpty()) {
      return answer;
    }
    long arrival = System.nanoTime();
    return status -> {
      long rest = ANSWER_STEP_NANOS - (System.nanoTime() - arrival) % ANSWER_STEP_NANOS;
      CompletableFuture.delayedExecutor(rest, TimeUnit.NANOSECONDS)
          .execute(() -> answer.accept(status));
    };
  }

  private void save(SubscriberDialog current, IntConsumer status) {
    if (delivery.hasStateFile()) {
      delivery.save(part, new StateFile.Part(current.saved(), reader.progress()), status);
    }
  }

  /** If the NOTIFYs came on a flow that is gone, only a new request gives the server another. */
  private synchronized void flowChanged(SubscriberDialog from, FlowChange change) {
    if (from != dialog || context.isFetch()) {
      return;
    }
    if (change == FlowChange.NEW_SERVER && from.hasProxy()) {
      resubscribeAfter("the client has moved to another proxy", Duration.ZERO);
    } else if (change != FlowChange.CONNECTION_CLOSED || (from.isBoundToSource() && !interrupted)) {
      refreshIn(RECONNECT_PAUSE);
    }
  }

  private synchronized SubscriberDialog.Order classify(SubscriberDialog to, SIPRequest notify) {
    SubscriberDialog.Order order =
        to == dialog ? to.classify(notify) : SubscriberDialog.Order.FOREIGN;
    if (order == SubscriberDialog.Order.NEXT) {
      outOfOrder = 0;
    } else if (order == SubscriberDialog.Order.EARLIER && ++outOfOrder > 1) {
      // One may be a late copy. More mean that the server's count has gone back for good.
      resubscribeAfter("the server's NOTIFYs are out of order", Duration.ZERO);
    }
    return order;
  }

  private synchronized void process(
      SubscriberDialog to,
      SIPRequest notify,
      SubscriptionStateHeader state,
      boolean isNew,
      IntConsumer status) {
    if (to != dialog) {
      status.accept(Endpoint.TRY_LATER);
      return;
    } else if (!isNew) {
      save(to, status);
      return;
    }
    String name = state.getState().toLowerCase(Locale.ROOT);
    if (!name.equals("terminated")) {
      resume();
    }
    reader.process(notify, name.equals("pending"));
    save(to, status);
    if (name.equals("terminated")) {
      String reason = Optional.ofNullable(state.getReasonCode()).orElse("no reason");
      if (context.isFetch() || FINAL_REASONS.contains(reason.toLowerCase(Locale.ROOT))) {
        end(reason);
      } else {
        Duration pause = Duration.ofSeconds(Math.max(0, state.getRetryAfter()));
        resubscribeAfter("the server has ended the subscription (" + reason + ")", pause);
      }
      return;
    }
    long now = System.nanoTime();
    Duration left = Duration.ofSeconds(state.getExpires());
    if (reader.wantsRefresh()) {
      refreshAt = now;
    } else if (left.toSeconds() > 0 && expiresAt - now > left.plusSeconds(2).toNanos()) {
      // RFC 6665 4.1.3: a NOTIFY may shorten the subscription.
      expiresAt = now + left.toNanos();
      refreshAt = now + Math.min(refreshAt - now, RetryTimer.refreshOf(left).toNanos());
    }
    scheduleNext();
  }

  private void resubscribeAfter(String cause, Duration pause) {
    leaveDialog();
    interrupt(cause);
    timer.set(timer.backOff(pause), this::subscribe);
  }

  private void interrupt(String cause) {
    if (!interrupted) {
      interrupted = true;
      delivery.tell(new Interrupted(cause));
    }
  }

  private void resume() {
    if (interrupted) {
      interrupted = false;
      delivery.tell(new Resumed());
    }
  }

  private void end(String reason) {
    stop();
    delivery.tell(new Ended(reason));
  }

  private void stop() {
    leaveDialog();
    timer.cancel();
    stopped = true;
    pauseTaken.complete(RequestResult.none("the subscription has ended"));
    firstAnswer.complete(RequestResult.OK);
  }

  /** Its further NOTIFYs get 481, which ends it on the server too, unless it is resumable. */
  private void leaveDialog() {
    if (dialog != null) {
      agent.endpoint().forget(dialog.id());
      dialog = null;
    }
  }
}
