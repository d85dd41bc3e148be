package org.locsip.notifier.backend;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.Backoff;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.notifier.backend.SubscribeSender.Request;
import org.locsip.notifier.backend.SubscribeSender.Response;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.SerialExecutor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one subscription to another server alive until it is stopped or refused for good. After a
 * temporary failure it asks again, at pauses that double. It stays in its dialog until that expires
 * or is ended, as the other server keeps undelivered events there.
 */
public final class BackEnd {
  private static final Logger LOG = LoggerFactory.getLogger(BackEnd.class);

  /** Long, so that the dialog outlasts an outage of either server. */
  private static final Duration LIFETIME = Duration.ofHours(1);

  /** Short, since a refresh is how we learn that the other server has lost the subscription. */
  private static final Duration REFRESH_INTERVAL = Duration.ofMinutes(10);

  private static final Duration LONGEST_LIFETIME = Duration.ofDays(1);

  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private static final Duration LONGEST_WAIT = Duration.ofHours(1);

  /** Timer N of RFC 6665 4.1.2.4. */
  private static final Duration NOTIFY_TIMEOUT = Duration.ofSeconds(32);

  /** What all back ends share. {@code onLost} learns of a server that has lost a subscription. */
  record Shared(
      Scheduler scheduler,
      SubscribeSender sender,
      Map<String, BackEnd> byId,
      Consumer<BackEndRequest.Route> onLost) {}

  final ShardKey key;
  private final Shared shared;
  private final BackEndListener listener;
  private final DeadlineTimer timer;
  private final SerialExecutor executor;

  private volatile BackEndRequest wanted;
  private Duration lifetime = LIFETIME;
  private int failures;
  private boolean stopped;
  private boolean left;
  private @Nullable Instant dueAt;

  /** Null between two attempts. */
  private @Nullable BackEndDialog dialog;

  BackEnd(Shared shared, ShardKey key, BackEndRequest wanted, BackEndListener listener) {
    this.shared = shared;
    this.key = key;
    this.wanted = wanted;
    this.listener = listener;
    executor =
        new SerialExecutor(
            shared.scheduler(),
            key,
            OverloadThresholds.MAX_SUBSCRIPTION_QUEUE,
            wanted.isEmergency(),
            () -> {});
    timer = executor.timerOutOfTurn(this::wake);
  }

  /** Asks for the present state. */
  public void refresh() {
    refresh(wanted.documents());
  }

  /** Asks for the present state, under these documents from now on. */
  public void refresh(List<Part> documents) {
    List<String> before = wanted.documentTypes();
    wanted = wanted.with(documents);
    BackEndDialog current = dialog;
    if (current == null || stopped || wanted.once()) {
      return;
    }
    if (current.asking && current.expecting && wanted.documents().equals(current.documents)) {
      return; // The SUBSCRIBE that is under way brings that state.
    }
    if (wanted.documentTypes().containsAll(before)) {
      ask(current);
    } else {
      // A refresh can replace a document, but has no way to take one away.
      forget();
      begin();
    }
  }

  public void stop() {
    stopped = true;
    BackEndDialog current = dialog;
    if (current == null || wanted.once()) {
      forget();
    } else {
      ask(current);
    }
  }

  /** Falls silent, as another node goes on in the dialog. */
  public void leave() {
    stopped = true;
    left = true;
    forget();
  }

  void begin() {
    ask(enter(new BackEndDialog(Shards.tagIn(Shards.of(key)))));
  }

  /** The refresh brings the events that have waited, or shows that the dialog is gone. */
  void resume(StoredBackEndDialog saved) {
    Instant now = shared.scheduler().now();
    enter(new BackEndDialog(saved)).expiresAt = now.plus(lifetime); // Not stored, so at its latest.
    dueAt = now;
    timer.fireBy(now);
  }

  BackEndRequest.Route route() {
    return wanted.route();
  }

  /** Refreshes it, unless the other server has known it since then. */
  void revalidate(Instant since) {
    BackEndDialog attempt = dialog;
    if (attempt != null
        && attempt.confirmed.isBefore(since)
        && !attempt.asking
        && !stopped
        && !wanted.once()) {
      ask(attempt);
    }
  }

  private BackEndDialog enter(BackEndDialog fresh) {
    dialog = fresh;
    dueAt = null;
    shared.byId().put(fresh.id, this);
    return fresh;
  }

  private void ask(BackEndDialog attempt) {
    if (attempt.asking || (attempt.sequence > 0 && attempt.remote == null)) {
      attempt.askAgain = true;
      return;
    }
    attempt.asking = true;
    attempt.askAgain = false;
    attempt.expecting = true;
    List<Part> body = wanted.documents().equals(attempt.documents) ? List.of() : wanted.documents();
    attempt.documents = wanted.documents();
    Duration expires = stopped || wanted.once() ? Duration.ZERO : lifetime;
    boolean newBlock = attempt.advance();
    Request request =
        new Request(wanted, attempt.id, attempt.remote, attempt.sequence, expires, body);
    if (newBlock) {
      // Should the store fail, the worst is a refused refresh after a restart, and a new dialog.
      var unused =
          storeDialog().whenCompleteAsync((done, failure) -> send(attempt, request), executor);
    } else {
      send(attempt, request);
    }
  }

  private void send(BackEndDialog attempt, Request request) {
    if (attempt.equals(dialog)) {
      var unused =
          CompletableFuture.completedFuture(request)
              .thenCompose(shared.sender()::send)
              .exceptionally(BackEnd::failed)
              .thenAcceptAsync(
                  response -> answered(attempt, request.expires(), response), executor);
    }
  }

  private CompletionStage<Void> storeDialog() {
    return listener.storeDialog(dialog == null ? null : dialog.saved(wanted.documentTypes()));
  }

  private static Response failed(Throwable fault) {
    LOG.error("A back-end SUBSCRIBE could not be sent", fault);
    return new Response(503, null, null);
  }

  private void answered(BackEndDialog attempt, Duration asked, Response response) {
    attempt.asking = false;
    if (!attempt.equals(dialog)) {
      return;
    }
    int status = response.status();
    Duration time = response.time();
    if (status == 481 && !stopped && attempt.confirmed.isAfter(Instant.MIN)) {
      shared.onLost().accept(wanted.route());
    }
    if (status < 300) {
      accepted(attempt, asked, response);
    } else if (status == 421 && wanted.lists() == BackEndRequest.Lists.IF_REQUIRED && !stopped) {
      wanted = wanted.offeringLists();
      forget();
      begin();
    } else if (status == 423 && time != null && time.compareTo(lifetime) > 0) {
      lifetime = shorter(time, LONGEST_LIFETIME);
      interrupt(null);
    } else if (response.leavesSubscription() && attempt.notified && !stopped && !wanted.once()) {
      postpone(attempt, time);
    } else if (attempt.sequence > 1 || response.isTemporary()) {
      interrupt(time);
    } else {
      end(status, status == 403 || status == 603 ? "rejected" : "noresource");
    }
  }

  private void accepted(BackEndDialog attempt, Duration asked, Response response) {
    Instant now = shared.scheduler().now();
    if (attempt.remote == null) {
      attempt.remote = response.remote();
    }
    attempt.confirmed = now;
    if (asked.isZero() || !attempt.notified) {
      attempt.notifyBy = now.plus(NOTIFY_TIMEOUT);
      timer.fireBy(attempt.notifyBy);
    } else {
      attempt.notifyBy = null;
    }
    if (!asked.isZero()) {
      dueAt = null;
      expiresIn(attempt, response.time() == null ? asked : shorter(response.time(), asked), now);
    }
    if (!stopped) {
      listener.accepted();
    }
    if (attempt.askAgain) {
      ask(attempt);
    }
  }

  /** From any thread. */
  void receive(String id, ReceivedNotify received, IntConsumer status) {
    ReceivedNotify notify =
        wanted.event().equals("presence") ? received.withUnknownIfBodiless(wanted.uri()) : received;
    executor.submit(refused -> status.accept(486), () -> examine(id, notify, status));
  }

  private void examine(String id, ReceivedNotify notify, IntConsumer status) {
    BackEndDialog attempt = dialog;
    if (attempt == null || !attempt.owns(id, notify, wanted.route())) {
      status.accept(left ? 486 : 481);
    } else if (notify.list() != null && wanted.lists() == BackEndRequest.Lists.REFUSED) {
      status.accept(415);
    } else if (notify.sequence() <= attempt.remoteSequence) {
      status.accept(500);
    } else {
      CompletionStage<Void> storing =
          stopped
              ? CompletableFuture.completedFuture(null)
              : listener.store(notify, attempt.cause());
      executor.hold(
          storing.handle((done, failure) -> failure == null),
          false,
          stored -> {
            if (stored && attempt.equals(dialog)) {
              take(attempt, notify);
              // Once a rejection has its 200, no restart may bring back what it has withdrawn.
              // Any other NOTIFY is secured by now, and to refuse it could end the subscription.
              var unused =
                  storeDialog()
                      .whenComplete(
                          (done, failure) ->
                              status.accept(failure != null && notify.isLast() ? 503 : 200));
            } else {
              listener.discarded();
              status.accept(left ? 486 : stored ? 481 : 503);
            }
          });
    }
  }

  private void take(BackEndDialog attempt, ReceivedNotify notify) {
    attempt.follow(notify, shared.scheduler().now());
    if (!stopped) {
      listener.notified(notify);
    }
    if (notify.isLast()) {
      terminated(notify);
    } else if (!stopped && !wanted.once()) {
      failures = 0;
      attempt.notifyBy = null;
      if (notify.time() != null) {
        expiresIn(attempt, notify.time(), shared.scheduler().now());
      }
    }
    if (attempt.askAgain && attempt.equals(dialog)) {
      ask(attempt);
    }
  }

  private void terminated(ReceivedNotify notify) {
    String cause = notify.cause() == null ? "timeout" : notify.cause();
    if (wanted.once() || notify.endsForGood()) {
      end(200, cause);
    } else {
      interrupt(notify.time());
    }
  }

  /** Refreshes early enough to outlast an outage, and never in a tight loop. */
  private void expiresIn(BackEndDialog attempt, Duration left, Instant now) {
    attempt.expiresAt = now.plus(left);
    Instant refresh = now.plus(shorter(left.dividedBy(2), REFRESH_INTERVAL));
    dueAt = DeadlineTimer.earlier(dueAt, DeadlineTimer.later(refresh, now.plusSeconds(1)));
    timer.fireBy(dueAt);
  }

  /** The refresh has failed, but the subscription stands until it expires (RFC 6665 4.1.2.2). */
  private void postpone(BackEndDialog attempt, @Nullable Duration retryAfter) {
    attempt.documents = List.of();
    attempt.expecting = false;
    attempt.notifyBy = attempt.expiresAt;
    timer.fireBy(attempt.notifyBy);
    askAgainAfter(retryAfter);
    // A server that names a time is only busy, and still reports moves and changes of its rules.
    if (retryAfter == null) {
      listener.interrupted();
    }
  }

  private void interrupt(@Nullable Duration retryAfter) {
    if (stopped || wanted.once()) {
      end(200, "timeout");
      return;
    }
    forget();
    askAgainAfter(retryAfter);
    listener.interrupted();
  }

  private void askAgainAfter(@Nullable Duration retryAfter) {
    // Spread by up to a quarter, so that a peer that comes back is not asked by all at once.
    Duration pause = BACKOFF.delay(failures++);
    pause = pause.plus(pause.dividedBy(400).multipliedBy(Math.floorMod(hashCode(), 100)));
    if (retryAfter != null && retryAfter.compareTo(pause) > 0) {
      pause = shorter(retryAfter, LONGEST_WAIT);
    }
    dueAt = shared.scheduler().now().plus(pause);
    timer.fireBy(dueAt);
  }

  private void end(int status, String cause) {
    forget();
    if (!stopped) {
      stopped = true;
      listener.ended(status, cause);
    }
  }

  /** A NOTIFY in the old dialog now gets 481, which ends it at the other end too. */
  private void forget() {
    if (dialog != null) {
      shared.byId().remove(dialog.id);
    }
    dialog = null;
    dueAt = null;
    timer.cancel();
    var unused = storeDialog();
  }

  private void wake() {
    Instant now = shared.scheduler().now();
    BackEndDialog current = dialog;
    if (current != null && DeadlineTimer.isDue(current.notifyBy, now)) {
      interrupt(null);
    } else if (DeadlineTimer.isDue(dueAt, now) && !stopped) {
      dueAt = null;
      if (current == null) {
        begin();
      } else if (!current.asking) {
        ask(current);
      }
    }
    timer.fireBy(
        DeadlineTimer.earlier(stopped ? null : dueAt, dialog == null ? null : dialog.notifyBy));
  }

  private static Duration shorter(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
