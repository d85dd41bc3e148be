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
 */
final class Subscriber {
  /** RFC 6665 4.1.3: after these, subscribing again is of no use. */
  private static final Set<String> FINAL_REASONS = Set.of("rejected", "noresource", "invariant");

  private static final Duration RECONNECT_PAUSE = Duration.ofSeconds(1);

  private final Agent agent;
  private final Query query;
  private final Duration expires;
  private final Consumer<LocationEvent> listener;
  private final @Nullable EventQueue backlog;
  private final @Nullable Part keyId;
  private final NotifyReader inbox;
  private final Object reading = new Object();
  private final RetryTimer alarm = new RetryTimer(this);
  private final CompletableFuture<Answer> firstAnswer = new CompletableFuture<>();

  /** Null between two dialogs, and at the end. */
  private @Nullable Dialog dialog;

  private boolean requesting;
  private boolean interrupted;
  private int outOfOrder;

  /** The last NOTIFY was turned away, so the server may have given up. */
  private boolean turnedAway;

  private boolean awaitsRoom;

  /** On the scale of {@link System#nanoTime}. */
  private long refreshAt;

  private long expiresAt;

  /**
   * Makes one that has not started.
   *
   * @param expires zero for a one-time fetch, which is never repeated
   * @param listener must not block
   * @param backlog where the listener puts its events, if anywhere. While that is full, the server
   *     is asked to wait
   */
  Subscriber(
      Agent agent,
      Documents documents,
      Query query,
      Duration expires,
      Consumer<LocationEvent> listener,
      @Nullable EventQueue backlog) {
    this.agent = agent;
    this.query = query;
    this.expires = expires;
    this.listener = listener;
    this.backlog = backlog;
    keyId = documents.keyId();
    inbox = new NotifyReader(documents, query.uri(agent.identity()), listener);
  }

  /** Gives the first answer. If that is a refusal, nothing follows. */
  synchronized CompletableFuture<Answer> start() {
    subscribe();
    return firstAnswer;
  }

  synchronized Map<String, Fix> locations() {
    return inbox.locations();
  }

  synchronized void askForState() {
    inbox.ask();
    refreshIn(Duration.ZERO);
  }

  synchronized CompletableFuture<?> unsubscribe() {
    Dialog last = dialog;
    stop();
    // RFC 5839 6.3: the star spares the last NOTIFY.
    return last == null || !last.isEstablished() || expires.isZero()
        ? CompletableFuture.completedFuture(true)
        : last.refresh(Duration.ZERO, "*");
  }

  private void subscribe() {
    Dialog fresh = new Dialog(agent, query, keyId);
    dialog = fresh;
    outOfOrder = 0;
    turnedAway = false;
    inbox.startAnew();
    agent
        .endpoint()
        .listenTo(
            fresh.id(),
            new Endpoint.Receiver() {
              @Override
              public void receive(SIPRequest notify, IntConsumer answer) {
                notified(fresh, notify, answer);
              }

              @Override
              public void connectionClosed() {
                reconnect(fresh);
              }
            });
    requesting = true;
    var unused = fresh.start(expires).thenAccept(answer -> subscribed(fresh, answer));
  }

  private synchronized void subscribed(Dialog from, Answer answer) {
    // A NOTIFY proves the subscription, even if the 200 was lost.
    boolean accepted = answer.isOk() || (answer.status() == 0 && from.isNotified());
    boolean first = firstAnswer.complete(accepted ? new Answer(200, "", null) : answer);
    if (from != dialog) {
      return;
    }
    requesting = false;
    if (accepted) {
      granted(from, answer);
    } else if (first) {
      stop();
    } else if (answer.isTemporary()) {
      lose(answer.text(), answer.seconds("Retry-After").orElse(Duration.ZERO));
    } else {
      end(answer.text());
    }
  }

  private void refresh() {
    Dialog current = Objects.requireNonNull(dialog);
    requesting = true;
    var unused =
        current.refresh(expires, inbox.condition()).thenAccept(each -> refreshed(current, each));
  }

  private synchronized void refreshed(Dialog from, Answer answer) {
    if (from != dialog) {
      return;
    }
    requesting = false;
    Duration pause = answer.seconds("Retry-After").orElse(Duration.ZERO);
    if (answer.isOk()) {
      resume();
      granted(from, answer);
    } else if (answer.isTemporary() && System.nanoTime() - expiresAt < 0) {
      // RFC 6665 4.1.2.2: the subscription stands until it expires.
      from.answered(answer);
      interrupt(answer.text());
      refreshIn(alarm.backOff(pause));
    } else {
      lose(answer.text(), pause);
    }
  }

  private void granted(Dialog current, Answer answer) {
    current.answered(answer);
    Duration time = answer.seconds("Expires").orElse(current.asked(expires));
    expiresAt = System.nanoTime() + time.toNanos();
    refreshIn(inbox.wantsRefresh() ? Duration.ZERO : RetryTimer.refreshOf(time));
  }

  private void refreshIn(Duration time) {
    refreshAt = System.nanoTime() + time.toNanos();
    plan();
  }

  private void plan() {
    if (dialog == null || requesting || expires.isZero()) {
      return;
    }
    if (dialog.isNotified()) {
      alarm.set(Duration.ofNanos(refreshAt - System.nanoTime()), this::refresh);
    } else {
      // Timer N of RFC 6665 4.1.2.4.
      alarm.set(agent.timeout(), () -> lose("no NOTIFY has reached this client", Duration.ZERO));
    }
  }

  /** The answer leaves first, so that not even its time tells whether decryption failed. */
  private void notified(Dialog to, SIPRequest notify, IntConsumer answer) {
    if (!(notify.getHeader("Subscription-State") instanceof SubscriptionStateHeader state)) {
      answer.accept(400);
    } else if (backlog != null && backlog.isFull()) {
      turnAway(backlog);
      answer.accept(503);
    } else {
      synchronized (reading) {
        Dialog.Order order = place(to, notify);
        answer.accept(
            switch (order) {
              case FOREIGN -> 481;
              case EARLIER -> 500;
              case NEXT, REPEATED -> 200;
            });
        if (order == Dialog.Order.NEXT) {
          take(to, notify, state);
        }
      }
    }
  }

  /** If the NOTIFYs came on that connection, only a new request gives the server another. */
  private synchronized void reconnect(Dialog from) {
    if (from == dialog && from.isBoundToSource() && !interrupted) {
      refreshIn(RECONNECT_PAUSE);
    }
  }

  private synchronized void turnAway(EventQueue full) {
    turnedAway = true;
    if (!awaitsRoom) {
      awaitsRoom = true;
      full.execute(this::catchUp);
    }
  }

  /** A server that has given up says so only to a refresh. */
  private synchronized void catchUp() {
    awaitsRoom = false;
    if (turnedAway) {
      inbox.doubt();
      refreshIn(Duration.ZERO);
    }
  }

  private synchronized Dialog.Order place(Dialog to, SIPRequest notify) {
    Dialog.Order order = to == dialog ? to.place(notify) : Dialog.Order.FOREIGN;
    if (order == Dialog.Order.NEXT) {
      outOfOrder = 0;
      turnedAway = false;
    } else if (order == Dialog.Order.EARLIER && ++outOfOrder > 1) {
      // One may be a late copy. More mean that the server's count has gone back for good.
      lose("the server's NOTIFYs are out of order", Duration.ZERO);
    }
    return order;
  }

  private synchronized void take(Dialog to, SIPRequest notify, SubscriptionStateHeader state) {
    if (to != dialog) {
      return;
    }
    String name = state.getState().toLowerCase(Locale.ROOT);
    if (!name.equals("terminated")) {
      resume();
    }
    inbox.take(notify, name.equals("pending"));
    if (name.equals("terminated")) {
      String reason = Optional.ofNullable(state.getReasonCode()).orElse("no reason");
      if (expires.isZero() || FINAL_REASONS.contains(reason.toLowerCase(Locale.ROOT))) {
        end(reason);
      } else {
        Duration pause = Duration.ofSeconds(Math.max(0, state.getRetryAfter()));
        lose("the server has ended the subscription (" + reason + ")", pause);
      }
      return;
    }
    long now = System.nanoTime();
    Duration left = Duration.ofSeconds(state.getExpires());
    if (inbox.wantsRefresh()) {
      refreshAt = now;
    } else if (left.toSeconds() > 0 && expiresAt - now > left.plusSeconds(2).toNanos()) {
      // RFC 6665 4.1.3: a NOTIFY may shorten the subscription.
      expiresAt = now + left.toNanos();
      refreshAt = now + Math.min(refreshAt - now, RetryTimer.refreshOf(left).toNanos());
    }
    plan();
  }

  private void lose(String cause, Duration pause) {
    leaveDialog();
    interrupt(cause);
    alarm.set(alarm.backOff(pause), this::subscribe);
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
    alarm.cancel();
  }

  /** Its further NOTIFYs get 481, which ends it on the server too. */
  private void leaveDialog() {
    if (dialog != null) {
      agent.endpoint().forget(dialog.id());
      dialog = null;
    }
  }
}
