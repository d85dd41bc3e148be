package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import javax.sip.header.SubscriptionStateHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Ended;
import org.locsip.client.LocationEvent.Interrupted;
import org.locsip.client.LocationEvent.Resumed;
import org.locsip.location.Fix;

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

  private final UserAgent agent;
  private final Query query;
  private final Duration expires;
  private final Consumer<LocationEvent> listener;
  private final @Nullable EventQueue eventQueue;
  private final @Nullable MimePart keyId;
  private final NotifyReader reader;
  private final Object reading = new Object();
  private final RetryTimer timer = new RetryTimer(this);
  private final CompletableFuture<RequestResult> firstAnswer = new CompletableFuture<>();

  /** Null between two dialogs, and at the end. */
  private @Nullable SubscriberDialog dialog;

  private boolean requesting;
  private boolean interrupted;
  private int outOfOrder;

  /** On the scale of {@link System#nanoTime}. */
  private long refreshAt;

  private long expiresAt;

  /**
   * Makes one that has not started.
   *
   * @param expires zero for a one-time fetch, which is never repeated
   * @param listener must not block
   * @param eventQueue where the listener puts its events, if anywhere. While that is full, the
   *     server is asked to wait
   */
  Subscriber(
      UserAgent agent,
      LocationDocumentReader documents,
      Query query,
      Duration expires,
      Consumer<LocationEvent> listener,
      @Nullable EventQueue eventQueue) {
    this.agent = agent;
    this.query = query;
    this.expires = expires;
    this.listener = listener;
    this.eventQueue = eventQueue;
    keyId = documents.keyId();
    reader = new NotifyReader(documents, query.uri(agent.identity()), listener);
  }

  /** Gives the first answer. If that is a refusal, nothing follows. */
  synchronized CompletableFuture<RequestResult> start() {
    subscribe();
    return firstAnswer;
  }

  synchronized Map<String, Fix> locations() {
    return reader.locations();
  }

  synchronized void requestFullState() {
    reader.requestFullState();
    refreshIn(Duration.ZERO);
  }

  synchronized CompletableFuture<?> unsubscribe() {
    SubscriberDialog last = dialog;
    stop();
    // RFC 5839 6.3: the star suppresses the last NOTIFY.
    return last == null || !last.isEstablished() || expires.isZero()
        ? CompletableFuture.completedFuture(true)
        : last.refresh(Duration.ZERO, "*");
  }

  private void subscribe() {
    SubscriberDialog fresh = new SubscriberDialog(agent, query, keyId);
    dialog = fresh;
    outOfOrder = 0;
    reader.reset();
    agent
        .endpoint()
        .listenTo(
            fresh.id(),
            new Endpoint.Receiver(
                (notify, answer) -> notified(fresh, notify, answer), () -> reconnect(fresh)));
    requesting = true;
    var unused = fresh.start(expires).thenAccept(answer -> subscribed(fresh, answer));
  }

  private synchronized void subscribed(SubscriberDialog from, RequestResult answer) {
    // A NOTIFY proves the subscription, even if the 200 was lost.
    boolean accepted = answer.isOk() || (answer.status() == 0 && from.isNotified());
    boolean first = firstAnswer.complete(accepted ? new RequestResult(200, "", null) : answer);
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
    var unused =
        current.refresh(expires, reader.condition()).thenAccept(each -> refreshed(current, each));
  }

  private synchronized void refreshed(SubscriberDialog from, RequestResult answer) {
    if (from != dialog) {
      return;
    }
    requesting = false;
    Duration pause = answer.retryAfter();
    if (answer.isOk()) {
      resume();
      granted(from, answer);
    } else if (answer.isTemporary() && System.nanoTime() - expiresAt < 0) {
      // RFC 6665 4.1.2.2: the subscription stands until it expires.
      from.answered(answer);
      interrupt(answer.text());
      refreshIn(timer.backOff(pause));
    } else {
      resubscribeAfter(answer.text(), pause);
    }
  }

  private void granted(SubscriberDialog current, RequestResult answer) {
    current.answered(answer);
    Duration time = answer.seconds("Expires").orElse(current.asked(expires));
    expiresAt = System.nanoTime() + time.toNanos();
    refreshIn(reader.wantsRefresh() ? Duration.ZERO : RetryTimer.refreshOf(time));
  }

  private void refreshIn(Duration time) {
    refreshAt = System.nanoTime() + time.toNanos();
    scheduleNext();
  }

  private void scheduleNext() {
    if (dialog == null || requesting || expires.isZero()) {
      return;
    }
    if (dialog.isNotified()) {
      timer.set(Duration.ofNanos(refreshAt - System.nanoTime()), this::refresh);
    } else {
      // Timer N of RFC 6665 4.1.2.4.
      timer.set(
          agent.timeout(),
          () -> resubscribeAfter("no NOTIFY has reached this client", Duration.ZERO));
    }
  }

  /** The answer leaves first, so that its timing does not reveal whether decryption failed. */
  private void notified(SubscriberDialog to, SIPRequest notify, IntConsumer answer) {
    if (!(notify.getHeader("Subscription-State") instanceof SubscriptionStateHeader state)) {
      answer.accept(400);
    } else if (eventQueue != null && eventQueue.isFull()) {
      answer.accept(503);
    } else {
      synchronized (reading) {
        SubscriberDialog.Order order = classify(to, notify);
        answer.accept(
            switch (order) {
              case FOREIGN -> 481;
              case EARLIER -> 500;
              case NEXT, REPEATED -> 200;
            });
        if (order == SubscriberDialog.Order.NEXT) {
          process(to, notify, state);
        }
      }
    }
  }

  /** If the NOTIFYs came on that connection, only a new request gives the server another. */
  private synchronized void reconnect(SubscriberDialog from) {
    if (from == dialog && from.isBoundToSource() && !interrupted) {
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
      SubscriberDialog to, SIPRequest notify, SubscriptionStateHeader state) {
    if (to != dialog) {
      return;
    }
    String name = state.getState().toLowerCase(Locale.ROOT);
    if (!name.equals("terminated")) {
      resume();
    }
    reader.process(notify, name.equals("pending"));
    if (name.equals("terminated")) {
      String reason = Optional.ofNullable(state.getReasonCode()).orElse("no reason");
      if (expires.isZero() || FINAL_REASONS.contains(reason.toLowerCase(Locale.ROOT))) {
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
      listener.accept(new Interrupted(cause));
    }
  }

  private void resume() {
    if (interrupted) {
      interrupted = false;
      listener.accept(new Resumed());
    }
  }

  private void end(String reason) {
    stop();
    listener.accept(new Ended(reason));
  }

  private void stop() {
    leaveDialog();
    timer.cancel();
  }

  /** Its further NOTIFYs get 481, which ends it on the server too. */
  private void leaveDialog() {
    if (dialog != null) {
      agent.endpoint().forget(dialog.id());
      dialog = null;
    }
  }
}
