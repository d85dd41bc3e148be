package org.locsip.notifier.list;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.Reason;
import org.locsip.notifier.Terms;
import org.locsip.notifier.dialog.Answer;
import org.locsip.notifier.dialog.Courier;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.dialog.Part;
import org.locsip.notifier.rate.Pace;

/** Turns a list's rounds into NOTIFYs at its rate, and keeps its stored record. */
final class ListDelivery {
  /** What became of a round. */
  enum Fate {
    DELIVERED,
    /** It did not get through, or a member's rules changed before it left. Gather anew. */
    AGAIN,
    GONE
  }

  private final Lists lists;
  private final Executor thread;
  private final Courier courier;
  private volatile ListSubscription record;
  private boolean stored;
  private @Nullable Pace pace;
  private long version;
  private String endReason = "timeout";

  ListDelivery(Lists lists, ListSubscription record, Executor thread) {
    this.lists = lists;
    this.thread = thread;
    this.record = record;
    this.courier = new Courier(record.dialog());
  }

  ListSubscription record() {
    return record;
  }

  void save() {
    stored = !record.isFetch();
    update(record);
  }

  void update(ListSubscription next) {
    if (stored) {
      var unused = lists.store().save(next);
    }
    record = next;
  }

  void forget() {
    if (stored) {
      var unused = lists.store().remove(record.key());
      stored = false;
    }
  }

  void endAs(String reason) {
    endReason = reason;
  }

  boolean hasSent() {
    return pace != null;
  }

  /** RFC 4662 5.2: version 0 is the full state, also when the first NOTIFY had no body. */
  boolean owesFullState() {
    return version == 0 && record.subject().isList();
  }

  boolean watcherHolds(String tag) {
    return record.terms().isPaused() || tag.equals(record.terms().suppressIfMatch());
  }

  boolean isBusy() {
    return courier.isBusy();
  }

  boolean isReady(Instant now) {
    return courier.isReady(now);
  }

  /** That time, or the end of the pause before a retry. */
  @Nullable Instant notBefore(@Nullable Instant time) {
    return later(time, courier.notBefore());
  }

  /** That time, or the end of the maximum rate's hold. */
  @Nullable Instant paced(@Nullable Instant time) {
    return later(time, pace == null ? null : pace.allowedAt(record.terms().rates()));
  }

  @Nullable Instant periodicAt() {
    return pace == null ? null : pace.dueAt(record.terms().rates());
  }

  /** A full state that the watcher holds already counts as sent. */
  void skip(Round round, Instant now) {
    if (round.isFull()) {
      restartPace(now);
    }
  }

  void send(
      Round round,
      Map<Seat, Instance> states,
      List<Roster.Member> unseated,
      String tag,
      boolean last,
      Consumer<Fate> then) {
    Instant now = lists.scheduler().now();
    boolean bodiless =
        watcherHolds(tag) && states.values().stream().noneMatch(Instance::isTriggered);
    Instance only = record.subject().isList() ? null : states.values().iterator().next();
    List<Part> body = List.of();
    if (!bodiless && !record.terms().isPaused()) {
      body =
          only == null
              ? Rlmi.write(record.subject(), version, states, round.isFull() ? unseated : null)
              : only.body();
    }
    long sequence = courier.nextSequence();
    Dialog dialog = record.dialog().reserving(sequence);
    Terms terms = watcherHolds(tag) ? record.terms() : record.terms().unconditional();
    if (!dialog.equals(record.dialog()) || !terms.equals(record.terms())) {
      update(record.with(dialog, terms, record.documents()));
    }
    restartPace(now);
    boolean counts = !body.isEmpty();
    courier.send(
        new Notify(
            dialog, sequence, state(only, last, now), tag, reason(round, only), body, only == null),
        claiming(round, then),
        thread,
        answer -> then.accept(judge(answer, counts)));
  }

  /** The NOTIFY leaves only if no member has taken its state back. */
  private NotifySender claiming(Round round, Consumer<Fate> then) {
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
                        courier.withdraw();
                        then.accept(Fate.AGAIN);
                      });
                  return false;
                });
  }

  private Fate judge(Answer answer, boolean counts) {
    Instant now = lists.scheduler().now();
    Courier.Result result = courier.judge(answer, now);
    if (result != Courier.Result.DONE) {
      return result == Courier.Result.GONE ? Fate.GONE : Fate.AGAIN;
    }
    version += counts ? 1 : 0;
    if (answer.rates() != null) {
      Duration left = Duration.between(now, record.terms().expires());
      update(record.with(record.terms().with(answer.rates().agreed(lists.maxRate(), left))));
    }
    return Fate.DELIVERED;
  }

  private String state(@Nullable Instance only, boolean last, Instant now) {
    if (last) {
      return "terminated;reason=" + endReason;
    }
    boolean pending = only != null && only.state() == Instance.State.PENDING;
    return (pending ? "pending" : "active") + record.terms().stateParameters(now);
  }

  /** For one Target, its own server's triggers and sides go along with our reasons. */
  private static String reason(Round round, @Nullable Instance only) {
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
    pace = pace == null ? Pace.startingAt(now) : pace.afterSending(record.terms().rates(), now);
  }

  private static @Nullable Instant later(@Nullable Instant time, @Nullable Instant bound) {
    return time != null && bound != null && bound.isAfter(time) ? bound : time;
  }
}
