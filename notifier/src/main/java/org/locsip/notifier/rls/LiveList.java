package org.locsip.notifier.rls;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.Ledger;
import org.locsip.notifier.runtime.Mailbox;

/** The life of one list subscription: when to gather which members, and what to tell. */
final class LiveList {
  private final ShardKey thread;
  private final Lists lists;
  private final Mailbox mailbox;
  private final Ledger<ListSubscription> ledger;
  private final ListDelivery delivery;
  private final BatchScheduler agenda;
  private final PendingSubscribes replies;
  private final MemberSlots seats;
  private final ListEditFollower edits;
  private final DeadlineTimer alarm;

  private @Nullable NotifyBatch round;

  private volatile boolean latestOnly;
  private boolean ending;
  private boolean over;

  LiveList(Lists lists, ListSubscription record, boolean restored) {
    this.lists = lists;
    thread = record.key().home();
    mailbox = new Mailbox(lists.scheduler(), thread, record.isEmergency(), this::run);
    ledger = new Ledger<>(lists.store(), mailbox, record, !record.isFetch());
    delivery = new ListDelivery(lists, ledger, this::post, restored);
    agenda = new BatchScheduler(delivery);
    replies = new PendingSubscribes(lists, ledger::record, restored);
    seats = new MemberSlots(lists, member -> new MemberSlot(this, member));
    edits = new ListEditFollower(lists, this::post, this::takeRoster);
    alarm = new DeadlineTimer(lists.scheduler(), thread, () -> post(() -> {}));
  }

  // What any thread may call

  ListSubscription record() {
    return ledger.record();
  }

  void start(Consumer<Outcome> reply) {
    ledger.serve(
        reply,
        () ->
            ledger.open(
                record().with(delivery.withRoom(record().dialog())),
                stored -> started(stored, reply)));
  }

  void refresh(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    ledger.serve(reply, () -> renew(refresh, asked, reply));
  }

  void edited() {
    post(this::fetchRoster);
  }

  /** The full state goes out at once, as the watcher may have missed the last NOTIFY. */
  CompletableFuture<Void> restore(List<RemoteMemberRecord> farMembers) {
    return CompletableFuture.runAsync(
        () -> {
          if (!over) {
            agenda.addFullState(Reason.UPDATE);
            seats.resume(record(), farMembers);
            fetchRoster();
          }
        },
        mailbox);
  }

  /**
   * A fetch, and a list that is telling its end, have no record for another node: they are over.
   */
  CompletableFuture<Void> release() {
    return mailbox.interrupt(
        () -> {
          delivery.withdraw();
          if (ledger.isKept() || delivery.hasSent()) {
            replies.accept(false);
          }
          replies.answer(Refused.MOVED);
          if (ledger.isKept()) {
            ledger.leave();
            seats.leave();
            drop();
          } else {
            finish();
          }
          if (round != null) {
            round.settle(false);
          }
        });
  }

  /** Runs the task on the list's thread, and then whatever has become due. */
  void post(Runnable task) {
    mailbox.execute(
        () -> {
          if (!over) {
            task.run();
          }
        });
  }

  // SUBSCRIBEs

  private void started(boolean stored, Consumer<Outcome> reply) {
    if (!stored) {
      reply.accept(Refused.NOT_STORED);
      finish();
      return;
    }
    replies.addInitial(reply);
    // One Target's own server may yet refuse, and then so do we.
    if (over || record().subject().isList()) {
      replies.accept(false);
    }
    if (!over) {
      seats.seat(record().subject());
      owe(record().isFetch());
      // An edit may have come between reading the list and now.
      fetchRoster();
    }
  }

  private void renew(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    ListSubscription old = record();
    Refused fault = ending ? Refused.NO_SUCH_DIALOG : refresh.faultIn(old.dialog(), old.watcher());
    if (fault != null) {
      reply.accept(fault);
      return;
    }
    try {
      ListSubscription next =
          old.with(
              delivery.withRoom(old.dialog().refreshed(refresh.sequence(), refresh.contact())),
              asked.after(old.terms(), lists.maxRate(), now()),
              old.documents().after(asked, lists.xml()));
      if (next.isFetch()) {
        ledger.commitEnd(next, removed -> renewed(removed, reply));
      } else {
        ledger.commit(next.checked(lists.outside()), stored -> renewed(stored, reply));
      }
    } catch (InvalidDocumentException e) {
      reply.accept(new Refused(Refused.Kind.UNACCEPTABLE_DOCUMENT, String.valueOf(e.getMessage())));
    } catch (NoKeyException e) {
      reply.accept(new Refused(Refused.Kind.FORBIDDEN, String.valueOf(e.getMessage())));
    }
  }

  private void renewed(boolean stored, Consumer<Outcome> reply) {
    if (!stored) {
      reply.accept(Refused.NOT_STORED);
      return;
    }
    boolean wasBusy = round != null || !delivery.isReady(now());
    // What has not left should follow the new terms: their key, and their Contact.
    gatherAnew();
    replies.addRefresh(reply);
    // Whether the watcher's entity tag still holds is known only once the members are asked.
    if (over || terms().suppressIfMatch() == null || wasBusy) {
      replies.accept(false);
    }
    owe(record().isFetch());
  }

  /** A SUBSCRIBE is owed the full state. */
  private void owe(boolean last) {
    agenda.addFullState(Reason.SUBSCRIBE);
    if (last) {
      end(() -> {});
    }
  }

  // What the feeds say

  void memberAccepted() {
    if (!delivery.hasSent()) {
      replies.accept(false);
    }
  }

  void hasNews(MemberSlot seat) {
    agenda.addNews(seat, record(), now());
  }

  /** From any thread. What is too late for one round waits for the next, or goes back. */
  void offered(MemberSlot seat, @Nullable Offer offer) {
    mailbox.execute(
        () -> {
          if ((!over && round != null && round.take(seat, offer)) || offer == null) {
            return;
          }
          if (!over && seat.keep(offer, now())) {
            hasNews(seat);
          } else {
            offer.settle().accept(false);
          }
        });
  }

  boolean wantsLatestOnly() {
    return latestOnly;
  }

  Feed feedFor(FlattenedList.Member member, Feed.Listener listener) {
    return lists.feed(thread, member, listener);
  }

  // A stored list's edits

  private void fetchRoster() {
    if (!ending) {
      edits.fetch(record().subject());
    }
  }

  private void takeRoster(Optional<FlattenedList> roster) {
    if (roster.isEmpty()) {
      delivery.endAs("noresource");
      end(() -> ledger.commit(record().with(new FlattenedList(null, List.of())), this::reseat));
    } else if (!roster.get().equals(record().subject().roster())) {
      ledger.commit(record().with(roster.get()), this::reseat);
    }
  }

  private void reseat(boolean stored) {
    if (!stored) {
      edits.fetchLater();
    } else if (!over) {
      gatherAnew();
      seats.seat(record().subject());
      agenda.addFullState(Reason.UPDATE);
    }
  }

  // Rounds

  private void run(Runnable task) {
    task.run();
    Instant now = now();
    if (isFree() && !ending && DeadlineTimer.isDue(terms().expires(), now)) {
      end(() -> {});
    }
    if (isFree()) {
      advance(now);
    }
    if (isFree()) {
      alarm.ringBy(ending ? null : DeadlineTimer.earlier(terms().expires(), edits.dueAt()));
      if (!delivery.isBusy()) {
        alarm.ringBy(
            round == null
                ? delivery.notBefore(agenda.nextRoundAt(record(), now))
                : round.closesAt(now));
      }
    }
  }

  private boolean isFree() {
    return !over && !mailbox.isAwaiting();
  }

  private void advance(Instant now) {
    if (DeadlineTimer.isDue(edits.dueAt(), now)) {
      fetchRoster();
    }
    latestOnly = ending || terms().isPaused() || terms().rates().hasMaximum();
    if (round == null
        && delivery.isReady(now)
        && DeadlineTimer.isDue(agenda.nextRoundAt(record(), now), now)
        && delivery.reserve(now)) {
      round = agenda.open(record(), seats.all(), now);
    }
    if (round != null && !delivery.isBusy() && DeadlineTimer.isDue(round.closesAt(now), now)) {
      close(round);
    }
  }

  private void close(NotifyBatch closing) {
    Map<MemberSlot, Instance> states = closing.close();
    states.replaceAll(
        (seat, state) -> ListEncryption.apply(lists.outside(), record(), seat, state));
    Instance only =
        record().subject().isList() ? null : states.values().stream().findAny().orElse(null);
    if (only == null || only.state() != Instance.State.TERMINATED) {
      tell(closing, states, closing.reasons.contains(Reason.END));
    } else if (only.status() != 200 && !delivery.hasSent() && !replies.isEmpty()) {
      replies.answer(new Outcome.RefusedByPeer(only.status()));
      finish();
    } else {
      delivery.endAs(String.valueOf(only.cause()));
      end(() -> tell(closing, states, true));
    }
  }

  private void tell(NotifyBatch closing, Map<MemberSlot, Instance> states, boolean last) {
    String tag = seats.tagWith(states);
    boolean mustAnswer = closing.reasons.contains(Reason.SUBSCRIBE);
    boolean held = delivery.watcherHolds(tag);
    // RFC 5839 6.3: only a SUBSCRIBE within the dialog can go without a NOTIFY.
    boolean noNews =
        held
            && delivery.hasSent()
            && (terms().isPaused() || states.values().stream().noneMatch(Instance::isTriggered))
            && (mustAnswer ? !replies.isEmpty() : !last);
    if (mustAnswer) {
      replies.accept(noNews);
    }
    if (noNews || (states.isEmpty() && !closing.isFull())) {
      delivery.skip(closing, now());
      conclude(closing, states, ListDelivery.Fate.DELIVERED, last);
    } else {
      delivery.send(
          closing,
          states,
          seats.unseated(),
          tag,
          last,
          fate -> conclude(closing, states, fate, last));
    }
  }

  /** Gives up a round whose NOTIFY has not left. */
  private void gatherAnew() {
    if (!over && round != null && (!delivery.isBusy() || delivery.withdraw())) {
      conclude(round, Map.of(), ListDelivery.Fate.AGAIN, false);
    }
  }

  private void conclude(
      NotifyBatch closed, Map<MemberSlot, Instance> states, ListDelivery.Fate fate, boolean last) {
    round = null;
    closed.settle(fate == ListDelivery.Fate.DELIVERED);
    if (fate == ListDelivery.Fate.AGAIN) {
      closed.reasons.forEach(agenda::addFullState);
    } else if (fate == ListDelivery.Fate.GONE || last) {
      finish();
    } else {
      seats.markTold(states, now());
    }
  }

  /** From here a refresh gets 481, and the next round is the last. */
  private void end(Runnable onceRemoved) {
    ending = true;
    agenda.addFullState(Reason.END);
    edits.stop();
    replies.chargeEnd();
    ledger.end(onceRemoved);
  }

  private void finish() {
    replies.answer(Refused.NO_SUCH_DIALOG);
    end(() -> {});
    seats.dismissAll();
    drop();
  }

  private void drop() {
    over = true;
    alarm.cancel();
    lists.forget(this);
  }

  private SubscriptionParameters terms() {
    return record().terms();
  }

  private Instant now() {
    return lists.scheduler().now();
  }
}
