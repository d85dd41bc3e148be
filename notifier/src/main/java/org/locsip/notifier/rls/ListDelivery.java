package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.Courier;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.Ledger;

/** Turns a list's rounds into NOTIFYs at its rate, each with a CSeq that is stored as used. */
final class ListDelivery {
  /** What became of a round. */
  enum Fate {
    DELIVERED,
    /** It did not get through, or a member's rules changed before it left. Gather anew. */
    AGAIN,
    GONE
  }

  /** So that a NOTIFY with changes fits in a datagram. An encrypted document takes about 3 KB. */
  private static final int MAX_BATCH = 48;

  private static final int MAX_SEALED_BATCH = 16;

  private static final Duration STORE_RETRY = Duration.ofSeconds(2);

  private final Lists lists;
  private final Ledger<ListSubscription> ledger;
  private final Executor thread;
  private final Courier courier;
  private final boolean restored;

  private @Nullable NotifyBatch sending;
  private @Nullable Pace pace;
  private long version;
  private boolean hasToldAll;
  private boolean hasSentSealed;
  private @Nullable Instant storeRetry;
  private String endReason = "timeout";

  ListDelivery(Lists lists, Ledger<ListSubscription> ledger, Executor thread, boolean restored) {
    this.lists = lists;
    this.ledger = ledger;
    this.thread = thread;
    this.restored = restored;
    Dialog dialog = record().dialog();
    courier = new Courier(dialog);
    // A version is always below its NOTIFY's CSeq, so the one reservation covers both.
    version = dialog.reservedSequence();
  }

  /** That dialog, with room for the next NOTIFY. */
  Dialog withRoom(Dialog dialog) {
    return dialog.reserving(courier.nextSequence());
  }

  /** Whether the next NOTIFY's CSeq is reserved. If not, a block is on its way to the store. */
  boolean reserve(Instant now) {
    if (!hasRoom()) {
      ledger.commit(
          record().with(withRoom(record().dialog())),
          stored -> storeRetry = stored ? null : now.plus(STORE_RETRY));
    }
    return hasRoom();
  }

  private boolean hasRoom() {
    return courier.nextSequence() <= record().dialog().reservedSequence();
  }

  /** Takes back the NOTIFY in flight. False if it has left. */
  boolean withdraw() {
    boolean withdrawn = courier.withdraw();
    sending = withdrawn ? null : sending;
    return withdrawn;
  }

  void endAs(String reason) {
    endReason = reason;
  }

  boolean hasSent() {
    return restored || pace != null;
  }

  /** RFC 4662 5.2: the first body, and the first after a gap in the versions, is the full state. */
  boolean owesFullState() {
    return !hasToldAll && record().subject().isList();
  }

  /**
   * How many members' changes go in one NOTIFY. Under a maximum rate, none can wait for the next.
   */
  int mostMembers() {
    if (record().terms().rates().hasMaximum()) {
      return Integer.MAX_VALUE;
    }
    return record().sealed() || hasSentSealed ? MAX_SEALED_BATCH : MAX_BATCH;
  }

  boolean watcherHolds(String tag) {
    return record().terms().isPaused() || tag.equals(record().terms().suppressIfMatch());
  }

  boolean isBusy() {
    return courier.isBusy();
  }

  boolean isReady(Instant now) {
    storeRetry = DeadlineTimer.isDue(storeRetry, now) || hasRoom() ? null : storeRetry;
    return courier.isReady(now) && storeRetry == null;
  }

  /** That time, or the end of the pause before a retry. */
  @Nullable Instant notBefore(@Nullable Instant time) {
    return later(later(time, storeRetry), courier.notBefore());
  }

  /** That time, or the end of the maximum rate's hold. */
  @Nullable Instant paced(@Nullable Instant time) {
    return later(time, pace == null ? null : pace.allowedAt(record().terms().rates()));
  }

  @Nullable Instant periodicAt() {
    return pace == null ? null : pace.dueAt(record().terms().rates());
  }

  /** A full state that the watcher holds already counts as sent. */
  void skip(NotifyBatch round, Instant now) {
    if (round.isFull()) {
      restartPace(now);
    }
  }

  void send(
      NotifyBatch round,
      Map<MemberSlot, Instance> states,
      List<FlattenedList.Member> unseated,
      String tag,
      boolean last,
      Consumer<Fate> then) {
    Instant now = lists.scheduler().now();
    boolean bodiless =
        watcherHolds(tag) && states.values().stream().noneMatch(Instance::isTriggered);
    Instance only = record().subject().isList() ? null : states.values().iterator().next();
    List<Part> body = List.of();
    if (!bodiless && !record().terms().isPaused()) {
      body =
          only == null
              ? Rlmi.write(record().subject(), version, states, round.isFull() ? unseated : null)
              : only.body();
    }
    if (record().terms().suppressIfMatch() != null && !watcherHolds(tag)) {
      ledger.amend(record().with(record().terms().unconditional()));
    }
    restartPace(now);
    hasSentSealed |= states.values().stream().anyMatch(Instance::sealed);
    sending = round;
    boolean counts = !body.isEmpty();
    courier.send(
        new Notify(
            record().dialog(),
            courier.nextSequence(),
            state(only, last, now),
            tag,
            reason(round, only),
            body,
            only == null,
            null),
        claiming(round, then),
        thread,
        answer -> then.accept(judge(answer, counts)));
  }

  /** The NOTIFY leaves, or is retransmitted, only if no member has taken its state back. */
  private NotifySender claiming(NotifyBatch round, Consumer<Fate> then) {
    return (notify, stillWanted) ->
        lists
            .sender()
            .send(
                notify,
                () -> {
                  if (round.claim()) {
                    return stillWanted.getAsBoolean();
                  }
                  thread.execute(
                      () -> {
                        if (round.equals(sending) && withdraw()) {
                          then.accept(Fate.AGAIN);
                        }
                      });
                  return false;
                });
  }

  private Fate judge(NotifyResponse answer, boolean counts) {
    Instant now = lists.scheduler().now();
    sending = null;
    Courier.Result result = courier.judge(answer, now);
    if (counts && answer.equals(NotifyResponse.CANCELLED)) {
      // The watcher may or may not have this version. A full state at the next suits both.
      version++;
      hasToldAll = false;
    }
    if (result != Courier.Result.DONE) {
      return result == Courier.Result.GONE ? Fate.GONE : Fate.AGAIN;
    }
    version += counts ? 1 : 0;
    hasToldAll |= counts;
    if (answer.rates() != null) {
      Duration left = Duration.between(now, record().terms().expires());
      ledger.amend(
          record().with(record().terms().with(answer.rates().agreed(lists.maxRate(), left))));
    }
    return Fate.DELIVERED;
  }

  private String state(@Nullable Instance only, boolean last, Instant now) {
    if (last) {
      return "terminated;reason=" + endReason;
    }
    boolean pending = only != null && only.state() == Instance.State.PENDING;
    return (pending ? "pending" : "active") + record().terms().stateParameters(now);
  }

  /**
   * For one Target, its own server's triggers and sides go along with our reasons. An encrypted
   * document has its reason inside.
   */
  private static @Nullable String reason(NotifyBatch round, @Nullable Instance only) {
    if (only != null && only.sealed()) {
      return null;
    }
    String ours = round.isFull() ? String.join("+", round.reasons) : Reason.UPDATE;
    String theirs = only == null ? null : only.reason();
    if (only == null || theirs == null) {
      return ours;
    }
    if (!round.isFull()) {
      return theirs;
    }
    return only.isTriggered() ? ours + "+" + theirs : ours + theirs.replaceFirst("^[^;]*", "");
  }

  private void restartPace(Instant now) {
    pace = pace == null ? Pace.startingAt(now) : pace.afterSending(record().terms().rates(), now);
  }

  private ListSubscription record() {
    return ledger.record();
  }

  private static @Nullable Instant later(@Nullable Instant time, @Nullable Instant bound) {
    return time != null && bound != null && bound.isAfter(time) ? bound : time;
  }
}
