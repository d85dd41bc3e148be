package org.locsip.notifier.list;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.Asked;
import org.locsip.notifier.Outcome;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.Outcome.Subscribed;
import org.locsip.notifier.Reason;
import org.locsip.notifier.Refresh;
import org.locsip.notifier.Terms;
import org.locsip.notifier.time.Alarm;

/** The life of one list subscription: when to gather which members, and what to tell. */
final class LiveList {
  private static final Duration BATCH = Duration.ofMillis(200);

  /** So that a NOTIFY with changes fits in a datagram. */
  private static final int MAX_BATCH = 48;

  private static final Duration POLL = Duration.ofSeconds(30);

  final UserId thread;
  private final Lists lists;
  private final ListDelivery delivery;
  private final Seats seats;
  private final Alarm alarm;

  /** Why the next NOTIFY must carry the full state. */
  private final Set<String> fullFor = new LinkedHashSet<>();

  private final Set<Seat> withNews = new LinkedHashSet<>();
  private @Nullable Instant batchEnds;
  private @Nullable Round round;

  /** A SUBSCRIBE whose answer depends on the members, and the one after it, if they overlap. */
  private final List<Consumer<Outcome>> unanswered = new ArrayList<>(0);

  private volatile boolean latestOnly;
  private @Nullable Instant rosterDue;
  private long rosterFetches;
  private boolean ending;
  private boolean over;

  LiveList(Lists lists, UserId thread, ListSubscription record) {
    this.lists = lists;
    this.thread = thread;
    delivery = new ListDelivery(lists, record, this::post);
    seats = new Seats(lists, member -> new Seat(this, member));
    alarm = new Alarm(lists.scheduler(), thread, this::settle);
  }

  void start(Consumer<Outcome> reply) {
    delivery.save();
    seats.seat(record().subject());
    fullFor.add(Reason.SUBSCRIBE);
    if (record().isFetch()) {
      end();
    } else {
      // An edit may have come between reading the list and now.
      fetchRoster();
    }
    // One Target's own server may yet refuse, and then so do we.
    answer(reply, record().subject().isList());
  }

  void refresh(Refresh refresh, Asked asked, Consumer<Outcome> reply) {
    ListSubscription old = record();
    Refused fault = ending ? Refused.NO_SUCH_DIALOG : refresh.faultIn(old.dialog(), old.watcher());
    if (fault != null) {
      reply.accept(fault);
      return;
    }
    try {
      delivery.update(
          old.with(
              old.dialog().refreshed(refresh.sequence(), refresh.contact()),
              asked.after(old.terms(), lists.maxRate(), now()),
              old.documents().after(asked, lists.xml())));
    } catch (InvalidDocumentException e) {
      reply.accept(new Refused(488, String.valueOf(e.getMessage())));
      return;
    }
    fullFor.add(Reason.SUBSCRIBE);
    if (asked.expires().isZero()) {
      end();
    }
    // Whether the watcher's entity tag still holds is known only once the members are asked.
    answer(reply, asked.suppressIfMatch() == null || round != null || !delivery.isReady(now()));
  }

  private void answer(Consumer<Outcome> reply, boolean atOnce) {
    unanswered.add(reply);
    if (atOnce) {
      answer(new Subscribed(terms().lifetime(), false));
    }
    settle();
  }

  private void answer(Outcome outcome) {
    unanswered.forEach(reply -> reply.accept(outcome));
    unanswered.clear();
  }

  // What the feeds say

  void memberAccepted() {
    if (!delivery.hasSent()) {
      answer(new Subscribed(terms().lifetime(), false));
    }
  }

  void hasNews(Seat seat) {
    if (withNews.add(seat) && batchEnds == null) {
      batchEnds = now().plus(record().subject().isList() ? BATCH : Duration.ZERO);
    }
  }

  void offered(Seat seat, @Nullable Offer offer) {
    if ((round == null || !round.take(seat, offer)) && offer != null) {
      offer.settle().accept(false);
    }
  }

  boolean wantsLatestOnly() {
    return latestOnly;
  }

  Feed feedFor(Roster.Member member, Feed.Listener listener) {
    return lists.feed(thread, member, listener);
  }

  // A stored list's edits

  void fetchRoster() {
    UserId owner = record().subject().owner();
    if (owner != null && !ending) {
      long number = ++rosterFetches;
      rosterDue = null;
      var unused =
          lists
              .rosters()
              .roster(record().subject().uri(), owner)
              .whenComplete((roster, failure) -> post(() -> takeRoster(number, roster)));
    }
  }

  @SuppressWarnings("NullableOptional") // Null is a failure, and empty a list that is gone.
  private void takeRoster(long number, @Nullable Optional<Roster> roster) {
    if (number != rosterFetches || ending) {
      return;
    }
    rosterDue = roster == null || lists.policy().pollLists() ? now().plus(POLL) : null;
    if (roster == null || roster.equals(Optional.of(record().subject().roster()))) {
      return;
    }
    delivery.update(record().with(roster.orElse(new Roster(null, List.of()))));
    seats.seat(record().subject());
    fullFor.add(Reason.UPDATE);
    if (roster.isEmpty()) {
      delivery.endAs("noresource");
      end();
    }
  }

  // Rounds

  /** From any thread: runs the task on the list's, and then whatever has become due. */
  void post(Runnable task) {
    lists
        .scheduler()
        .run(
            thread,
            () -> {
              if (!over) {
                task.run();
                settle();
              }
            });
  }

  private void settle() {
    if (over) {
      return;
    }
    Instant now = now();
    if (!ending && Alarm.isDue(terms().expires(), now)) {
      end();
    }
    if (Alarm.isDue(rosterDue, now)) {
      fetchRoster();
    }
    latestOnly = ending || terms().isPaused() || terms().rates().hasMaximum();
    if (round == null && delivery.isReady(now) && Alarm.isDue(nextRoundAt(now), now)) {
      round = open(now);
    }
    if (round != null && !delivery.isBusy() && Alarm.isDue(round.closesAt(now), now)) {
      tell(round, now);
    }
    if (!over) {
      alarm.ringBy(ending ? null : Alarm.earlier(terms().expires(), rosterDue));
      if (!delivery.isBusy()) {
        alarm.ringBy(round == null ? delivery.notBefore(nextRoundAt(now)) : round.closesAt(now));
      }
    }
  }

  /** RFC 6446 5.4: the rate is the list's. An answer to a SUBSCRIBE, or the end, is never held. */
  private @Nullable Instant nextRoundAt(Instant now) {
    if (ending || fullFor.contains(Reason.SUBSCRIBE)) {
      return now;
    }
    if (terms().isPaused()) {
      // One Target's news may be that the subscription is over, which no pause holds back.
      return record().subject().isList() ? null : batchEnds;
    }
    Instant news = fullFor.isEmpty() ? batchEnds : now;
    return Alarm.earlier(delivery.paced(news), delivery.periodicAt());
  }

  private Round open(Instant now) {
    if (Alarm.isDue(delivery.periodicAt(), now)) {
      fullFor.add(Reason.PERIODIC);
    } else if (fullFor.isEmpty() && delivery.owesFullState()) {
      fullFor.add(Reason.UPDATE);
    }
    boolean full = !fullFor.isEmpty();
    // Under a maximum rate, those left over would wait for another hold.
    int most = terms().rates().hasMaximum() ? withNews.size() : MAX_BATCH;
    List<Seat> asked = full ? List.copyOf(seats.all()) : withNews.stream().limit(most).toList();
    Round opened = Patience.of(record(), delivery.hasSent(), full).round(asked, fullFor, now);

    fullFor.clear();
    if (full) {
      withNews.clear();
      asked.forEach(seat -> seat.feed.poll(record()));
    } else {
      asked.forEach(withNews::remove);
      asked.forEach(seat -> seat.feed.pull());
    }
    batchEnds = withNews.isEmpty() ? null : batchEnds;
    return opened;
  }

  private void tell(Round closing, Instant now) {
    Map<Seat, Instance> states = closing.close();
    String tag = seats.tagWith(states);
    Instance only =
        record().subject().isList() ? null : states.values().stream().findAny().orElse(null);
    boolean mustAnswer = closing.reasons.contains(Reason.SUBSCRIBE);
    boolean last = closing.reasons.contains(Reason.END);
    if (only != null && only.state() == Instance.State.TERMINATED) {
      if (only.status() != 200 && !delivery.hasSent() && !unanswered.isEmpty()) {
        answer(new Refused(only.status(), "refused by the Target's own server"));
        finish();
        return;
      }
      delivery.endAs(String.valueOf(only.cause()));
      end();
      last = true;
    }
    boolean held = delivery.watcherHolds(tag);
    // RFC 5839 6.3: only a SUBSCRIBE within the dialog can go without a NOTIFY.
    boolean noNews =
        held
            && delivery.hasSent()
            && (terms().isPaused() || states.values().stream().noneMatch(Instance::isTriggered))
            && (mustAnswer ? !unanswered.isEmpty() : !last);
    if (mustAnswer) {
      answer(new Subscribed(terms().lifetime(), noNews));
    }
    if (noNews || (states.isEmpty() && !closing.isFull())) {
      delivery.skip(closing, now);
      conclude(closing, states, ListDelivery.Fate.DELIVERED, last);
    } else {
      boolean ends = last;
      delivery.send(
          closing,
          states,
          seats.unseated(),
          tag,
          last,
          fate -> conclude(closing, states, fate, ends));
    }
  }

  private void conclude(
      Round closed, Map<Seat, Instance> states, ListDelivery.Fate fate, boolean last) {
    round = null;
    closed.settle(fate == ListDelivery.Fate.DELIVERED);
    if (fate == ListDelivery.Fate.AGAIN) {
      fullFor.addAll(closed.reasons);
    } else if (fate == ListDelivery.Fate.GONE || last) {
      finish();
    } else {
      seats.markTold(states);
    }
  }

  /** From here a refresh gets 481, and the next round is the last. */
  private void end() {
    ending = true;
    fullFor.add(Reason.END);
    delivery.forget();
  }

  private void finish() {
    over = true;
    ending = true;
    answer(Refused.NO_SUCH_DIALOG);
    delivery.forget();
    seats.dismissAll();
    alarm.cancel();
    lists.forget(record(), this);
  }

  ListSubscription record() {
    return delivery.record();
  }

  private Terms terms() {
    return record().terms();
  }

  private Instant now() {
    return lists.scheduler().now();
  }
}
