package org.locsip.notifier.rls;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.event.EventSource;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.PendingSubscribe;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * A list, as the source of one subscription. Each NOTIFY is a {@link NotifyBatch}: the members are
 * asked for their states only when it can be sent, and are told afterwards whether it arrived.
 * Until it has left, any of them can take its state back, and the batch is then gathered anew.
 */
final class ListSource implements EventSource, MemberSlot.Listener {
  private final NotifierSubscription<ListSubscription, ListSource> subscription;
  private final ListContext context;
  private final ListComposer composer;
  private final BatchScheduler batches;
  private final MemberSlots members;
  private final ListEditFollower edits;

  /** A SUBSCRIBE whose answer depends on the members, and the next one, if they overlap. */
  private final List<PendingSubscribe> unanswered = new ArrayList<>(0);

  /** The batch that is being gathered or sent. */
  private @Nullable NotifyBatch batch;

  /** What the NOTIFY in flight says. */
  private Map<MemberSlot, Instance> sending = Map.of();

  private boolean restored;
  private volatile boolean latestOnly;

  ListSource(
      NotifierSubscription<ListSubscription, ListSource> subscription,
      ListContext context,
      boolean followsLists) {
    this.subscription = subscription;
    this.context = context;
    // A version is always below its NOTIFY's CSeq, so the one reservation covers both.
    composer = new ListComposer(subscription.record().dialog().reservedSequence());
    batches = new BatchScheduler(subscription, composer);
    members = new MemberSlots(context, subscription.executor().key(), this, followsLists);
    edits =
        new ListEditFollower(
            context.fetcher(),
            context.policy().pollLists(),
            subscription.executor(),
            list -> subscription.handle(unused -> listFetched(list)));
  }

  // SUBSCRIBEs

  @Override
  public void started(PendingSubscribe request) {
    subscription.activate();
    unanswered.add(request);
    // One Target's own server may yet refuse, and then so do we.
    if (record().subject().isList()) {
      accept(false);
    }
    members.assign(record().subject());
    batches.addFullState(Reason.SUBSCRIBE);
    if (!request.isLast()) {
      fetchList(); // An edit may have come between reading the list and now.
    }
  }

  /** The full state goes out at once, as the watcher may have missed the last NOTIFY. */
  void resume(List<RemoteMemberRecord> remoteMembers, Set<Stored.Key> unclaimed) {
    restored = true;
    batches.addFullState(Reason.UPDATE);
    members.resume(record(), remoteMembers, unclaimed);
    fetchList();
  }

  void refresh(SubscribeRequest asked, PendingSubscribe request) {
    ListSubscription old = record();
    double maxRate = context.notifier().policy().maxRate();
    try {
      ListSubscription changed =
          old.with(
                  asked.after(old.parameters(), maxRate, now()),
                  old.documents().after(asked, context.xml()))
              .agreeingTo(asked.rates(), maxRate);
      ListSubscription next = request.isLast() ? changed : changed.checked(context.notifier());
      subscription.commit(request, current -> next, () -> refreshed(request));
    } catch (InvalidDocumentException e) {
      request.refuse(Refused.unacceptable(e));
    } catch (NoKeyException e) {
      request.refuse(e.refusal());
    }
  }

  private void refreshed(PendingSubscribe request) {
    boolean wasBusy = batch != null || !subscription.transmitter().isReady(now());
    // What has not left should follow the new parameters: their key, and their Contact.
    abandonUnsentBatch();
    unanswered.add(request);
    // Whether the watcher's entity tag still holds is known only once the members are asked.
    if (record().suppressIfMatch() == null || wasBusy) {
      accept(false);
    }
    batches.addFullState(Reason.SUBSCRIBE);
  }

  private void accept(boolean suppressed) {
    unanswered.forEach(request -> request.accept(suppressed));
    unanswered.clear();
  }

  private void refuse(Outcome refusal) {
    unanswered.forEach(request -> request.refuse(refusal));
    unanswered.clear();
  }

  private boolean hasSent() {
    return restored || subscription.transmitter().pace() != null;
  }

  // What the members say, from any thread

  @Override
  public void memberAccepted() {
    subscription.post(
        self -> {
          if (!hasSent()) {
            accept(false);
          }
        });
  }

  @Override
  public void hasNews(MemberSlot member) {
    subscription.post(self -> batches.addNews(member, now()));
  }

  @Override
  public void offered(MemberSlot member, @Nullable Offer offer) {
    subscription.executor().execute(() -> subscription.handle(self -> takeOffer(member, offer)));
  }

  /** What is too late for one batch waits for the next, or goes back. */
  private void takeOffer(MemberSlot member, @Nullable Offer offer) {
    boolean live = !subscription.state().isFinal();
    if (live && batch != null && batch.take(member, offer)) {
      batch.addNested(member).forEach(nested -> nested.poll(record()));
      return;
    } else if (offer == null) {
      return;
    }
    if (live && member.keep(offer, now())) {
      batches.addNews(member, now());
    } else {
      offer.settle().accept(Delivery.SEND_AGAIN);
    }
  }

  @Override
  public void membersChanged(MemberSlot member) {
    subscription.post(
        self -> {
          if (batch == null || !batch.isFull() || !batch.awaits(member)) {
            batches.addFullState(Reason.UPDATE);
          }
        });
  }

  @Override
  public boolean wantsLatestOnly() {
    return latestOnly;
  }

  // A stored list's edits

  void fetchList() {
    if (subscription.state() == SubscriptionState.ACTIVE) {
      edits.fetch(record().subject().uri(), record().subject().owner());
    }
  }

  private void listFetched(Optional<FlattenedList> found) {
    if (found.isEmpty()) {
      end(TerminationReason.NO_RESOURCE);
      subscription.amend(record().with(new FlattenedList(null, List.of())));
      listEdited(true);
    } else if (!found.get().equals(record().subject().list())) {
      subscription.commit(current -> current.with(found.get()), this::listEdited);
    }
  }

  /** With one that has fewer members. */
  void replaceRecord(ListSubscription next) {
    subscription.amend(next);
    listEdited(true);
  }

  private void listEdited(boolean stored) {
    if (stored) {
      abandonUnsentBatch();
      members.assign(record().subject());
      batches.addFullState(Reason.UPDATE);
    } else {
      edits.fetchLater();
    }
  }

  // Batches

  @Override
  public void advance(Instant now) {
    if (DeadlineTimer.isDue(edits.dueAt(), now)) {
      fetchList();
    }
    latestOnly =
        subscription.state().isOver() || record().isPaused() || record().rates().hasMaximum();
  }

  @Override
  public @Nullable Instant nextDeadline(Instant now) {
    return edits.dueAt();
  }

  @Override
  public @Nullable Instant nextEventAt(Instant now) {
    if (isAborting()) {
      return now;
    }
    return batch == null ? batches.nextBatchAt(now) : batch.closesAt(now);
  }

  @Override
  public @Nullable Notification take(Instant now) {
    if (isAborting()) {
      return new Notification(
          true, null, Reason.of(Reason.END), new Notification.Content(List.of()), null);
    } else if (batch == null) {
      batch = batches.open(members.all(), hasSent(), now);
      return null;
    }
    NotifyBatch closing = batch;
    Map<MemberSlot, Instance> states = closing.close();
    states.replaceAll(
        (member, state) -> ListEncryption.apply(context.notifier(), record(), member, state));
    Instance only =
        record().subject().isList() ? null : states.values().stream().findAny().orElse(null);
    if (only == null || only.state() != Instance.State.TERMINATED) {
      return notificationOf(closing, states, closing.reasons.contains(Reason.END), now);
    }
    if (only.wasRefused() && !hasSent() && !unanswered.isEmpty()) {
      refuse(new Outcome.RefusedByPeer(only.status()));
      subscription.finish();
      return null;
    }
    end(TerminationReason.of(String.valueOf(only.cause()), EndCause.PEER));
    // The batch is taken again once the record has been removed.
    return subscription.isStoring() ? null : notificationOf(closing, states, true, now);
  }

  /** Null if the watcher needs none. */
  private @Nullable Notification notificationOf(
      NotifyBatch closed, Map<MemberSlot, Instance> states, boolean last, Instant now) {
    String tag = members.tagWith(states);
    boolean mustAnswer = closed.reasons.contains(Reason.SUBSCRIBE);
    boolean watcherHolds =
        record().suppresses(tag)
            && (record().isPaused() || states.values().stream().noneMatch(Instance::isTriggered));
    // RFC 5839 6.3: only a SUBSCRIBE within the dialog can go without a NOTIFY.
    boolean suppressed = watcherHolds && hasSent() && (mustAnswer ? !unanswered.isEmpty() : !last);
    if (mustAnswer) {
      accept(suppressed);
    }
    sending = states;
    if (!suppressed && (closed.isFull() || !states.isEmpty())) {
      return composer.compose(
          record().subject(), closed, states, members.overLimit(), tag, watcherHolds, last);
    }
    if (closed.isFull()) {
      subscription
          .transmitter()
          .restartPace(now); // A full state that the watcher holds already counts as sent.
    }
    settleBatch(Delivery.REFUSED, now); // Any event in it has met a pause, and counts as a gap.
    if (last) {
      subscription.finish();
    }
    return null;
  }

  @Override
  public void completed(Delivery delivery, Instant now) {
    if (isAborting()) {
      return;
    }
    composer.completed(delivery);
    // A list's events are in its body.
    boolean leftOut = record().subject().isList() && !composer.isSendingBody();
    settleBatch(leftOut && delivery.wasAnswered() ? Delivery.REFUSED : delivery, now);
  }

  private void abandonUnsentBatch() {
    if (batch != null
        && (!subscription.transmitter().isSending() || subscription.transmitter().withdraw())) {
      settleBatch(Delivery.SEND_AGAIN, now());
    }
  }

  private void settleBatch(Delivery delivery, Instant now) {
    NotifyBatch closed = Objects.requireNonNull(batch);
    batch = null;
    closed.settle(delivery);
    if (delivery.wasAnswered()) {
      members.markDelivered(sending, now);
    } else {
      closed.reasons.forEach(batches::addFullState);
    }
    sending = Map.of();
  }

  // The end

  private void end(TerminationReason reason) {
    subscription.end(reason);
    expired(now());
  }

  /** It comes between batches. */
  @Override
  public void abort(TerminationReason reason) {
    accept(false);
    edits.stop();
    subscription.abort(reason);
  }

  private boolean isAborting() {
    return subscription.state() == SubscriptionState.ABORTING;
  }

  /** The next batch is the last. */
  @Override
  public void expired(Instant now) {
    batches.addFullState(Reason.END);
    edits.stop();
  }

  @Override
  public void finished() {
    refuse(Refused.NO_SUCH_DIALOG);
    edits.stop();
    members.removeAll();
  }

  /** A fetch, and a list that is ending, have no record for another node: they are over. */
  @Override
  public void released(boolean resumesElsewhere) {
    if (resumesElsewhere || hasSent()) {
      accept(false);
    }
    refuse(Refused.MOVED);
    edits.stop();
    if (resumesElsewhere) {
      members.leave();
    } else {
      members.removeAll();
    }
    if (batch != null) {
      batch.settle(Delivery.UNCERTAIN);
    }
  }

  private ListSubscription record() {
    return subscription.record();
  }

  private Instant now() {
    return subscription.executor().now();
  }
}
