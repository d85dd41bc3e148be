package org.locsip.notifier.diff;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Outcome;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.Refresh;
import org.locsip.notifier.dialog.Answer;
import org.locsip.notifier.dialog.Courier;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.Part;
import org.locsip.notifier.time.Alarm;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One subscription's life (RFC 6665 4.2, RFC 5875 4.7). It reads, sends and waits for the answer,
 * one at a time. Any thread may call it; the work is done on its subscriber's lane.
 */
final class LiveDiff {
  private static final Logger LOG = LoggerFactory.getLogger(LiveDiff.class);

  /** Less than RFC 5875 4.10 advises: a follower obeys old rules for as long as it is not told. */
  private static final Duration PACE = Duration.ofSeconds(1);

  private static final int MAX_FAILED_READINGS = 3;
  private static final String TIMEOUT = "terminated;reason=timeout";
  private static final String PROBATION = "terminated;reason=probation;retry-after=5";

  /** A NOTIFY on its way, and what its subscriber will know once it arrives. */
  private record Sending(Map<Found.Name, String> state, boolean full, boolean last) {}

  private final DiffSurroundings outside;
  private final UserId lane;
  private final Consumer<LiveDiff> onClose;
  private final Courier courier;
  private final Alarm alarm;

  /** Something may have changed that no reading has seen. Only the first such news wakes it. */
  private final AtomicBoolean stale = new AtomicBoolean(true);

  private volatile DiffSubscription record;
  private boolean owesFullState = true;
  private boolean reading;
  private int failedReadings;
  private @Nullable Instant heldUntil;
  private @Nullable Sending sending;

  /** The last NOTIFY's Subscription-State, once the subscription has ended. */
  private @Nullable String ended;

  private boolean closed;

  LiveDiff(
      DiffSurroundings outside, UserId lane, DiffSubscription record, Consumer<LiveDiff> onClose) {
    this.outside = outside;
    this.lane = lane;
    this.record = record;
    this.onClose = onClose;
    courier = new Courier(record.dialog());
    alarm = new Alarm(outside.scheduler(), lane, this::wake);
  }

  DiffSubscription record() {
    return record;
  }

  void start(Duration lifetime, Consumer<Outcome> reply) {
    post(
        () -> {
          ended = lifetime.isZero() ? TIMEOUT : null;
          update(record);
          reply.accept(new Outcome.Subscribed(lifetime, false));
        },
        reply);
  }

  void refresh(Refresh refresh, DiffAsked asked, Consumer<Outcome> reply) {
    post(() -> reply.accept(renew(refresh, asked)), reply);
  }

  void documentChanged(DocumentId document) {
    if (record.selections().stream().anyMatch(selection -> selection.covers(document))
        && !stale.getAndSet(true)) {
      wake();
    }
  }

  private Outcome renew(Refresh refresh, DiffAsked asked) {
    if (closed || ended != null || Alarm.isDue(record.expires(), now())) {
      return Refused.NO_SUCH_DIALOG;
    }
    Refused fault = refresh.faultIn(record.dialog(), record.subscriber());
    if (fault != null) {
      return fault;
    }
    if (courier.withdraw()) { // It should go to the new Contact.
      putBack();
    }
    Set<Selection> before = record.selections();
    update(
        record.renewed(
            record.dialog().refreshed(refresh.sequence(), refresh.contact()), asked, now()));
    if (!record.selections().equals(before)) {
      stale.set(true);
    }
    boolean upToDate = !stale.get() && !reading && !owesFullState;
    boolean suppressed =
        record.isPaused() || (upToDate && holds(sending == null ? record.told() : sending.state()));
    owesFullState |= !suppressed;
    if (asked.expires().isZero() && suppressed) {
      close();
    } else if (asked.expires().isZero()) {
      end(TIMEOUT);
    }
    return new Outcome.Subscribed(asked.expires(), suppressed);
  }

  /** Starts a reading if one is wanted and its time has come, and sets the alarm. */
  private void advance() {
    Instant now = now();
    if (ended == null && Alarm.isDue(record.expires(), now)) {
      end(TIMEOUT);
    }
    alarm.ringBy(ended == null ? record.expires() : null);
    if (reading || courier.isBusy() || !(owesFullState || (stale.get() && !record.isPaused()))) {
      return;
    }
    boolean paced = !owesFullState || failedReadings > 0;
    if (!courier.isReady(now)) {
      alarm.ringBy(courier.notBefore());
    } else if (paced && heldUntil != null && heldUntil.isAfter(now)) {
      alarm.ringBy(heldUntil);
    } else {
      read();
    }
  }

  private void read() {
    Set<Selection> selections = record.selections();
    boolean full = owesFullState;
    reading = true;
    stale.set(false);
    var unused =
        outside
            .source()
            .read(selections)
            .whenComplete(
                (found, failure) ->
                    post(
                        () -> {
                          reading = false;
                          if (failure != null) {
                            failed(failure);
                          } else if (isStillWanted(selections, full)) {
                            tell(found, full);
                          } else {
                            stale.set(true);
                          }
                        }));
  }

  /** A SUBSCRIBE may have come during the reading. */
  private boolean isStillWanted(Set<Selection> selections, boolean full) {
    return selections.equals(record.selections())
        && (full || !(owesFullState || record.isPaused()));
  }

  /** Silence would mean that nothing changes, so a subscriber is not left in it for long. */
  private void failed(Throwable failure) {
    stale.set(true);
    heldUntil = now().plus(PACE);
    if (++failedReadings >= MAX_FAILED_READINGS) {
      LOG.warn("An xcap-diff subscription ends, as the XDMS fails: {}", failure.getMessage());
      end(PROBATION);
      send(record.told(), null, List.of());
    }
  }

  private void tell(List<Found> found, boolean full) {
    failedReadings = 0;
    if (full) {
      Map<Found.Name, String> state = Report.versions(found);
      if (record.isPaused() || holds(state)) {
        send(state, entityTag(state), List.of()); // RFC 5839 6.2
        return;
      }
    } else {
      heldUntil = now().plus(PACE);
    }
    Report report = Report.of(outside.xcapRoot(), full ? Map.of() : record.told(), found);
    if (!report.complete()) {
      stale.set(true);
    }
    if (full || !report.state().equals(record.told())) {
      record = record.unconditional();
      send(report.state(), entityTag(report.state()), List.of(report.body()));
    }
  }

  private void send(Map<Found.Name, String> state, @Nullable String entityTag, List<Part> body) {
    long sequence = courier.nextSequence();
    update(record.with(record.dialog().reserving(sequence)));
    Sending sent = new Sending(state, owesFullState, ended != null);
    sending = sent;
    owesFullState = false;
    long left = Math.max(0, Math.round(Duration.between(now(), record.expires()).toMillis() / 1e3));
    String header = ended == null ? "active;expires=" + left : ended;
    courier.send(
        new Notify(record.dialog(), sequence, header, entityTag, null, body),
        outside.sender(),
        this::post,
        answer -> answered(sent, answer));
  }

  private void answered(Sending sent, Answer answer) {
    if (courier.judge(answer, now()) == Courier.Result.RETRY) {
      putBack();
    } else if (answer.status() >= 300 || sent.last()) {
      close(); // RFC 5875 4.7: nothing may follow a NOTIFY that failed.
    } else {
      sending = null;
      update(record.afterTelling(sent.state()));
    }
  }

  private void putBack() {
    owesFullState |= sending != null && sending.full();
    sending = null;
    stale.set(true);
  }

  private boolean holds(Map<Found.Name, String> state) {
    String held = record.suppressIfMatch();
    return held != null && held.equals(entityTag(state));
  }

  private String entityTag(Map<Found.Name, String> state) {
    return outside.entityTags().apply(Report.entity(record.selections(), state));
  }

  private void update(DiffSubscription next) {
    if (ended == null && !closed) {
      outside.store().save(next);
    }
    record = next;
  }

  private void end(String state) {
    ended = state;
    owesFullState = true;
    outside.store().remove(record.dialog().id());
  }

  private void close() {
    closed = true;
    alarm.cancel();
    onClose.accept(this);
    outside.store().remove(record.dialog().id());
  }

  private void wake() {
    post(() -> {});
  }

  private void post(Runnable task) {
    post(
        () -> {
          if (!closed) {
            task.run();
          }
        },
        nobody -> {});
  }

  /** Runs a task on the lane, and then whatever has become due. */
  private void post(Runnable task, Consumer<Outcome> reply) {
    outside
        .scheduler()
        .run(
            lane,
            () -> {
              try {
                task.run();
                if (!closed) {
                  advance();
                }
              } catch (RuntimeException fault) {
                LOG.error("An xcap-diff subscription failed", fault);
                reply.accept(Refused.INTERNAL_ERROR);
                close();
              }
            });
  }

  private Instant now() {
    return outside.scheduler().now();
  }
}
