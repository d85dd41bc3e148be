package org.locsip.notifier.xcapdiff;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.notifier.dialog.Courier;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.Ledger;
import org.locsip.notifier.runtime.Mailbox;
import org.locsip.notifier.runtime.RetryingStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One subscription's life (RFC 6665 4.2, RFC 5875 4.7). It reads, sends and waits for the answer,
 * one at a time. Any thread may call it; the work is done on its dialog's lane.
 */
final class LiveDiff {
  private static final Logger LOG = LoggerFactory.getLogger(LiveDiff.class);

  /** Less than RFC 5875 4.10 advises: a follower obeys old rules for as long as it is not told. */
  private static final Duration PACE = Duration.ofSeconds(1);

  private static final int MAX_FAILED_READINGS = 3;
  private static final String TIMEOUT = "terminated;reason=timeout";
  private static final String PROBATION = "terminated;reason=probation;retry-after=5";

  /** A NOTIFY on its way. */
  private record Sending(boolean full, boolean last) {}

  private final DiffContext outside;
  private final Mailbox mailbox;
  private final Ledger<DiffSubscription> ledger;
  private final Consumer<LiveDiff> onClose;
  private final Courier courier;
  private final DeadlineTimer alarm;

  /** Something may have changed that no reading has seen. Only the first such news wakes it. */
  private final AtomicBoolean stale = new AtomicBoolean(true);

  private boolean owesFullState;
  private boolean reading;
  private int failedReadings;
  private boolean failedToStore;
  private @Nullable Instant heldUntil;
  private @Nullable Sending sending;

  /** The last NOTIFY's Subscription-State, once the subscription has ended. */
  private @Nullable String ended;

  private boolean closed;

  /** One that is not {@code lasting} is a one-time fetch. */
  LiveDiff(
      DiffContext outside,
      RetryingStore store,
      DiffSubscription stored,
      boolean lasting,
      Consumer<LiveDiff> onClose) {
    this.outside = outside;
    this.onClose = onClose;
    ShardKey lane = stored.key().home();
    mailbox = new Mailbox(outside.scheduler(), lane, false, this::run);
    ledger = new Ledger<>(store, mailbox, stored, lasting);
    courier = new Courier(stored.dialog());
    alarm = new DeadlineTimer(outside.scheduler(), lane, this::wake);
    owesFullState = stored.owesFullState();
    ended = lasting ? null : TIMEOUT;
  }

  DiffSubscription record() {
    return ledger.record();
  }

  void start(Duration lifetime, Consumer<Outcome> reply) {
    ledger.serve(
        reply,
        () ->
            ledger.open(
                record().with(record().dialog().reserving(1)),
                stored -> {
                  reply.accept(
                      stored ? new Outcome.Subscribed(lifetime, false) : Refused.NOT_STORED);
                  if (!stored) {
                    close();
                  }
                }));
  }

  void refresh(RefreshRequest refresh, DiffSubscribeRequest asked, Consumer<Outcome> reply) {
    ledger.serve(reply, () -> renew(refresh, asked, reply));
  }

  /** One that is telling its end has no record for another node, and is over. */
  CompletableFuture<Void> release() {
    return mailbox.interrupt(
        () -> {
          ledger.leave();
          courier.withdraw();
          drop();
        });
  }

  void documentChanged(DocumentId document) {
    if (record().selections().stream().anyMatch(selection -> selection.covers(document))) {
      doubt();
    }
  }

  /** Reads its documents again, and tells what has changed. */
  void doubt() {
    if (!stale.getAndSet(true)) {
      wake();
    }
  }

  private void renew(RefreshRequest refresh, DiffSubscribeRequest asked, Consumer<Outcome> reply) {
    DiffSubscription old = record();
    boolean over = closed || ended != null || DeadlineTimer.isDue(old.expires(), now());
    Refused fault = over ? Refused.NO_SUCH_DIALOG : refresh.faultIn(old.dialog(), old.subscriber());
    if (fault != null) {
      reply.accept(fault);
      return;
    }
    if (courier.withdraw()) { // It should go to the new Contact.
      putBack();
    }
    DiffSubscription next =
        record()
            .renewed(old.dialog().refreshed(refresh.sequence(), refresh.contact()), asked, now());
    if (!next.selections().equals(old.selections())) {
      stale.set(true);
    }
    boolean upToDate = !stale.get() && !reading && !owesFullState;
    boolean suppressed = next.isPaused() || (upToDate && holds(next, next.offered()));
    Consumer<Boolean> then =
        stored -> reply.accept(stored ? renewed(asked, suppressed) : Refused.NOT_STORED);
    if (asked.expires().isZero()) {
      ledger.commitEnd(next, then);
    } else {
      ledger.commit(next.owing(next.owesFullState() || !suppressed), then);
    }
  }

  private Outcome renewed(DiffSubscribeRequest asked, boolean suppressed) {
    owesFullState |= !suppressed;
    if (asked.expires().isZero()) {
      ended = TIMEOUT;
      if (suppressed) {
        close();
      }
    }
    return new Outcome.Subscribed(asked.expires(), suppressed);
  }

  /** Starts a reading if one is wanted and its time has come, and sets the alarm. */
  private void advance() {
    Instant now = now();
    if (ended == null && DeadlineTimer.isDue(record().expires(), now)) {
      end(TIMEOUT, () -> {});
    }
    alarm.ringBy(ended == null ? record().expires() : null);
    if (mailbox.isAwaiting()
        || reading
        || courier.isBusy()
        || !(owesFullState || (stale.get() && !record().isPaused()))) {
      return;
    }
    boolean paced = !owesFullState || failedReadings > 0 || failedToStore;
    if (!courier.isReady(now)) {
      alarm.ringBy(courier.notBefore());
    } else if (paced && heldUntil != null && heldUntil.isAfter(now)) {
      alarm.ringBy(heldUntil);
    } else {
      read();
    }
  }

  private void read() {
    Set<Selection> selections = record().selections();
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
    return selections.equals(record().selections())
        && (full || !(owesFullState || record().isPaused()));
  }

  /** Silence would mean that nothing changes, so a subscriber is not left in it for long. */
  private void failed(Throwable failure) {
    stale.set(true);
    heldUntil = now().plus(PACE);
    if (++failedReadings >= MAX_FAILED_READINGS) {
      LOG.warn("An xcap-diff subscription ends, as the XDMS fails: {}", failure.getMessage());
      end(PROBATION, () -> send(record(), null, List.of()));
    }
  }

  private void tell(List<SelectedResource> found, boolean full) {
    failedReadings = 0;
    Map<SelectedResource.Name, String> present = Differences.versions(found);
    Map<SelectedResource.Name, String> known = record().baselineFor(present);
    if (full && (record().isPaused() || holds(record(), present))) {
      send(
          record().telling(known, present),
          entityTag(record(), present),
          List.of()); // RFC 5839 6.2
      return;
    }
    heldUntil = full ? heldUntil : now().plus(PACE);
    Differences report = Differences.of(outside.xcapRoot(), full ? Map.of() : known, found);
    if (!report.complete()) {
      stale.set(true);
    }
    if (full || !report.state().equals(known)) {
      send(
          record().unconditional().telling(known, report.state()),
          entityTag(record(), report.state()),
          List.of(report.body()));
    }
  }

  /** The record goes first. Without the store, NOTIFYs go on for as long as their CSeqs last. */
  private void send(DiffSubscription next, @Nullable String entityTag, List<Part> body) {
    long sequence = courier.nextSequence();
    ledger.commit(
        next.with(next.dialog().reserving(sequence)),
        stored -> {
          failedToStore = !stored && sequence > next.dialog().reservedSequence();
          if (failedToStore) {
            stale.set(true);
            heldUntil = now().plus(PACE);
          } else if (!closed) {
            if (!stored) {
              ledger.amend(next);
            }
            dispatch(entityTag, body);
          }
        });
  }

  private void dispatch(@Nullable String entityTag, List<Part> body) {
    Sending sent = new Sending(owesFullState, ended != null);
    sending = sent;
    owesFullState = false;
    long rest =
        Math.max(0, Math.round(Duration.between(now(), record().expires()).toMillis() / 1e3));
    String header = ended == null ? "active;expires=" + rest : ended;
    courier.send(
        new Notify(record().dialog(), courier.nextSequence(), header, entityTag, null, body),
        outside.sender(),
        this::post,
        answer -> answered(sent, answer));
  }

  private void answered(Sending sent, NotifyResponse answer) {
    if (courier.judge(answer, now()) == Courier.Result.RETRY) {
      putBack();
    } else if (answer.status() >= 300 || sent.last()) {
      close(); // RFC 5875 4.7: nothing may follow a NOTIFY that failed.
    } else {
      sending = null;
      ledger.amend(record().telling(record().offered(), record().offered()).owing(owesFullState));
    }
  }

  private void putBack() {
    owesFullState |= sending != null && sending.full();
    sending = null;
    stale.set(true);
    ledger.amend(record().telling(record().told(), record().told()));
  }

  private boolean holds(DiffSubscription terms, Map<SelectedResource.Name, String> state) {
    String held = terms.suppressIfMatch();
    return held != null && held.equals(entityTag(terms, state));
  }

  private String entityTag(DiffSubscription terms, Map<SelectedResource.Name, String> state) {
    return outside.entityTags().apply(Differences.entity(terms.selections(), state));
  }

  private void end(String state, Runnable onceRemoved) {
    ended = state;
    owesFullState = true;
    ledger.end(onceRemoved);
  }

  private void close() {
    drop();
    ledger.end(() -> {});
  }

  private void drop() {
    closed = true;
    alarm.cancel();
    onClose.accept(this);
  }

  void wake() {
    post(() -> {});
  }

  private void post(Runnable task) {
    mailbox.execute(
        () -> {
          if (!closed) {
            task.run();
          }
        });
  }

  /** Runs a task, and then whatever has become due. */
  private void run(Runnable task) {
    try {
      task.run();
      if (!closed && !mailbox.isAwaiting()) {
        advance();
      }
    } catch (RuntimeException fault) {
      LOG.error("An xcap-diff subscription failed", fault);
      close();
    }
  }

  private Instant now() {
    return outside.scheduler().now();
  }
}
