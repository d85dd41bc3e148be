package org.locsip.notifier.backend;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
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
import org.locsip.notifier.runtime.SerialExecutor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one subscription to another server alive until it is stopped or refused for good. Whatever
 * else goes wrong but a busy moment, it begins again in a new dialog, after a pause that doubles.
 */
public final class BackEnd {
  private static final Logger LOG = LoggerFactory.getLogger(BackEnd.class);

  /** Short, since a refresh is how we learn that the other server has lost the subscription. */
  private static final Duration LIFETIME = Duration.ofMinutes(10);

  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private static final Duration LONGEST_WAIT = Duration.ofHours(1);

  /** Timer N of RFC 6665 4.1.2.4. */
  private static final Duration NOTIFY_TIMEOUT = Duration.ofSeconds(32);

  /** Their pauses add up to about a minute. */
  private static final int MAX_POSTPONEMENTS = 6;

  private static final Set<String> FINAL_CAUSES = Set.of("rejected", "noresource", "invariant");

  final ShardKey thread;
  private final BackEnds all;
  private final BackEndListener listener;
  private final DeadlineTimer timer;
  private final SerialExecutor executor;

  private volatile BackEndRequest interest;
  private Duration lifetime = LIFETIME;
  private int failures;
  private boolean stopped;
  private boolean left;
  private @Nullable Instant dueAt;

  /** Null between two attempts. */
  private @Nullable BackEndDialog leg;

  BackEnd(BackEnds all, ShardKey thread, BackEndRequest interest, BackEndListener listener) {
    this.all = all;
    this.thread = thread;
    this.interest = interest;
    this.listener = listener;
    executor =
        new SerialExecutor(
            all.scheduler,
            thread,
            OverloadThresholds.MAX_SUBSCRIPTION_QUEUE,
            interest.isEmergency(),
            () -> {});
    timer = executor.timerOutOfTurn(this::wake);
  }

  /** Asks for the present state, under these documents from now on. */
  public void refresh(List<Part> documents) {
    List<String> before = interest.documentTypes();
    interest = interest.with(documents);
    BackEndDialog current = leg;
    if (current == null || stopped || interest.once()) {
      return;
    }
    if (interest.documentTypes().containsAll(before)) {
      ask(current);
    } else {
      // A refresh can replace a document, but has no way to take one away.
      forget();
      begin();
    }
  }

  public void stop() {
    stopped = true;
    BackEndDialog current = leg;
    if (current == null || interest.once()) {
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
    ask(enter(new BackEndDialog(Shards.tagIn(Shards.of(thread)))));
  }

  /** A refresh soon shows whether the other server still knows the dialog. */
  void resume(StoredBackEndDialog kept) {
    enter(new BackEndDialog(kept));
    refreshWithin(Duration.ZERO, all.scheduler.now());
  }

  BackEndRequest.Route route() {
    return interest.route();
  }

  /** Refreshes it, unless the other server has known it since then. */
  void doubt(Instant since) {
    BackEndDialog on = leg;
    if (on != null && on.confirmed.isBefore(since) && !on.asking && !stopped && !interest.once()) {
      ask(on);
    }
  }

  private BackEndDialog enter(BackEndDialog fresh) {
    leg = fresh;
    dueAt = null;
    all.byId.put(fresh.id, this);
    return fresh;
  }

  private void ask(BackEndDialog on) {
    if (on.asking || (on.sequence > 0 && on.remote == null)) {
      on.askAgain = true;
      return;
    }
    on.asking = true;
    on.askAgain = false;
    on.expecting = true;
    List<Part> body = interest.documents().equals(on.documents) ? List.of() : interest.documents();
    on.documents = interest.documents();
    Duration expires = stopped || interest.once() ? Duration.ZERO : lifetime;
    boolean newBlock = on.advance();
    Request request = new Request(interest, on.id, on.remote, on.sequence, expires, body);
    if (newBlock) {
      // Should the store fail, the worst is a refused refresh after a restart, and a new dialog.
      var unused = keep().whenCompleteAsync((done, failure) -> send(on, request), executor);
    } else {
      send(on, request);
    }
  }

  private void send(BackEndDialog on, Request request) {
    if (on.equals(leg)) {
      var unused =
          CompletableFuture.completedFuture(request)
              .thenCompose(all.sender::send)
              .exceptionally(BackEnd::failed)
              .thenAcceptAsync(response -> answered(on, request.expires(), response), executor);
    }
  }

  private CompletionStage<Void> keep() {
    return listener.keep(leg == null ? null : leg.kept(interest.documentTypes()));
  }

  private static Response failed(Throwable fault) {
    LOG.error("A back-end SUBSCRIBE could not be sent", fault);
    return new Response(503, null, null);
  }

  private void answered(BackEndDialog on, Duration asked, Response response) {
    on.asking = false;
    if (!on.equals(leg)) {
      return;
    }
    int status = response.status();
    Duration time = response.time();
    if (status == 481 && !stopped && on.confirmed.isAfter(Instant.MIN)) {
      all.lostOneAt(interest.route());
    }
    if (status < 300) {
      accepted(on, asked, response);
    } else if (status == 423 && time != null && time.compareTo(lifetime) > 0) {
      lifetime = shorter(time, LONGEST_WAIT);
      interrupt(null);
    } else if (status == 503 && time != null && mayPostpone(on)) {
      postpone(on, time);
    } else if (on.sequence > 1 || status == 408 || status == 480 || status / 100 == 5) {
      interrupt(time);
    } else {
      end(status, status == 403 || status == 603 ? "rejected" : "noresource");
    }
  }

  private void accepted(BackEndDialog on, Duration asked, Response response) {
    Instant now = all.scheduler.now();
    if (on.remote == null) {
      on.remote = response.remote();
    }
    on.confirmed = now;
    if (asked.isZero() || !on.notified) {
      on.notifyBy = now.plus(NOTIFY_TIMEOUT);
      timer.fireBy(on.notifyBy);
    }
    if (!asked.isZero()) {
      dueAt = null;
      refreshWithin(response.time() == null ? asked : shorter(response.time(), asked), now);
    }
    if (!stopped) {
      listener.accepted();
    }
    if (on.askAgain) {
      ask(on);
    }
  }

  /** From any thread. */
  void receive(String id, ReceivedNotify report, IntConsumer status) {
    executor.submit(refused -> status.accept(503), () -> examine(id, report, status));
  }

  private void examine(String id, ReceivedNotify report, IntConsumer status) {
    BackEndDialog on = leg;
    if (on == null || !on.owns(id, report, interest.route())) {
      status.accept(left ? 503 : 481);
    } else if (report.sequence() <= on.remoteSequence) {
      status.accept(500);
    } else {
      CompletionStage<Void> storing =
          stopped
              ? CompletableFuture.completedFuture(null)
              : listener.secure(report, on.occasion());
      executor.hold(
          storing.handle((done, failure) -> failure == null),
          false,
          secured -> {
            if (secured && on.equals(leg)) {
              take(on, report);
              // Once a rejection has its 200, no restart may bring back what it has withdrawn.
              // Any other NOTIFY is secured by now, and to refuse it could end the subscription.
              var unused =
                  keep()
                      .whenComplete(
                          (done, failure) ->
                              status.accept(failure != null && report.isLast() ? 503 : 200));
            } else {
              listener.turnedAway();
              status.accept(secured && !left ? 481 : 503);
            }
          });
    }
  }

  private void take(BackEndDialog on, ReceivedNotify report) {
    on.follow(report, all.scheduler.now());
    if (!stopped) {
      listener.reported(report);
    }
    if (report.isLast()) {
      terminated(report);
    } else if (!stopped && !interest.once()) {
      failures = 0;
      on.notifyBy = null;
      if (report.time() != null) {
        refreshWithin(report.time(), all.scheduler.now());
      }
    }
    if (on.askAgain && on.equals(leg)) {
      ask(on);
    }
  }

  /** RFC 6665 4.1.3 says after which reasons to try again. */
  private void terminated(ReceivedNotify report) {
    String cause = report.cause() == null ? "timeout" : report.cause();
    if (interest.once() || FINAL_CAUSES.contains(cause)) {
      end(200, cause);
    } else {
      interrupt(report.time());
    }
  }

  /** Early enough for the refresh to be retransmitted, and never in a tight loop. */
  private void refreshWithin(Duration left, Instant now) {
    Duration margin = shorter(left.dividedBy(2), NOTIFY_TIMEOUT);
    Instant latest = now.plus(left.minus(margin));
    dueAt =
        DeadlineTimer.earlier(
            dueAt, latest.isAfter(now.plusSeconds(1)) ? latest : now.plusSeconds(1));
    timer.fireBy(dueAt);
  }

  private boolean mayPostpone(BackEndDialog on) {
    return on.notified && !stopped && !interest.once() && failures < MAX_POSTPONEMENTS;
  }

  /** A busy server has kept the subscription (RFC 6665 4.1.2.2), and its crossings with it. */
  private void postpone(BackEndDialog on, Duration retryAfter) {
    on.documents = List.of();
    on.expecting = false;
    askAgainAfter(retryAfter);
  }

  private void interrupt(@Nullable Duration retryAfter) {
    if (stopped || interest.once()) {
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
    dueAt = all.scheduler.now().plus(pause);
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
    if (leg != null) {
      all.byId.remove(leg.id);
    }
    leg = null;
    dueAt = null;
    timer.cancel();
    var unused = keep();
  }

  private void wake() {
    Instant now = all.scheduler.now();
    BackEndDialog current = leg;
    if (current != null && DeadlineTimer.isDue(current.notifyBy, now)) {
      interrupt(null);
    } else if (DeadlineTimer.isDue(dueAt, now) && !stopped) {
      dueAt = null;
      if (current == null) {
        begin();
      } else {
        ask(current);
      }
    }
    timer.fireBy(DeadlineTimer.earlier(stopped ? null : dueAt, leg == null ? null : leg.notifyBy));
  }

  private static Duration shorter(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
