package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.backend.BackEnd;
import org.locsip.notifier.backend.BackEndListener;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.NotifyCause;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.dialog.ReasonText;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.GrantChange;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Scheduler;

/**
 * A member that another server serves, through a back-end subscription. That server applies rules,
 * QoS and filter, and its documents are passed on as they are, or encrypted.
 *
 * <p>What waits here is dropped when the grant that it came under narrows or ends. While there is
 * no subscription to report that, it is held.
 */
final class RemoteFeed implements Feed, BackEndListener {

  /** Stands for the trigger of a server that does not name it. No watcher sees this word. */
  private static final Reason SOME_TRIGGER = Reason.of("trigger");

  private static final Duration STORE_RETRY = Duration.ofSeconds(3);
  private static final CompletionStage<Void> DONE = CompletableFuture.completedStage(null);

  private final ListContext context;
  private final ShardKey key;
  private final FlattenedList.Member member;
  private final BackEndRequest.@Nullable Route route;
  private final Listener listener;
  private final RemoteBacklog backlog;

  private final RemoteGrant grant;
  private Instance latest = Instance.PENDING;

  /** Counts the times that the grant has narrowed. The sender's thread reads this and the next. */
  private final AtomicInteger narrowings = new AtomicInteger();

  private volatile boolean grantConfirmed = true;

  /** For a fetch: what was asked, and what follows the grant once it is answered. */
  private @Nullable BackEndRequest fetch;

  private @Nullable FetchedGrantWatch fetchedGrant;

  private @Nullable BackEnd backEnd;
  private @Nullable Instant requested;
  private boolean hasTriggers;
  private boolean connected;
  private boolean polled;
  private boolean released;
  private long instanceId = ThreadLocalRandom.current().nextLong();

  /** Whether the back-end subscription has had a document, so that its loss leaves a gap. */
  private boolean following;

  /** The other server's number for the last event that was taken. */
  private long remoteNumber;

  /** What the store was last given. Null for a fetch, and once the list has let go. */
  private @Nullable RemoteMemberRecord record;

  private CompletionStage<Void> lastWrite = DONE;

  /** A crossing whose NOTIFY is answered once it is stored. */
  private @Nullable Instance arriving;

  private long arrivingNumber;

  /** Without a route, the member is one that cannot be reached. */
  RemoteFeed(
      ListContext context,
      ShardKey key,
      FlattenedList.Member member,
      BackEndRequest.@Nullable Route route,
      Listener listener) {
    this.context = context;
    this.key = key;
    this.member = member;
    this.route = route;
    this.listener = listener;
    backlog = new RemoteBacklog(context.notifier().eventBudget());
    grant = new RemoteGrant(context.xml());
  }

  @Override
  public void poll(ListSubscription list) {
    boolean first = requested == null;
    boolean renewed = !list.parameters().requested().equals(requested);
    List<Part> documents = agree(list);
    polled = true;
    if (route == null) {
      take(Instance.terminated(404, "noresource"));
    } else if (backEnd == null && (first || (renewed && !list.isFetch()))) {
      connected = true;
      latest = Instance.PENDING;
      BackEndRequest backEndRequest = backEndRequest(route, list, documents);
      fetch = backEndRequest.once() ? backEndRequest : null;
      backEnd = context.backEnds().open(key, backEndRequest, this);
    } else if (backEnd != null && connected && backlog.isEmpty()) {
      backEnd.refresh(documents);
    } else {
      if (backEnd != null) {
        backEnd.refresh(documents);
      }
      offerNow();
    }
  }

  /** Takes what was stored of it, before {@link #resume}. */
  void restore(RemoteMemberRecord saved, Set<Stored.Key> unclaimed) {
    record = saved;
    instanceId = saved.instanceId();
    remoteNumber = saved.remoteNumber();
    following = true;
    grantConfirmed = false;
    backlog.restore(saved, context.store(), unclaimed);
    saved.undelivered().forEach(event -> grant.restore(event.body(), saved.grantTag()));
  }

  @Override
  public void resume(ListSubscription list) {
    List<Part> documents = agree(list);
    if (route != null) {
      connected = true;
      StoredBackEndDialog dialog = record == null ? null : record.dialog();
      backEnd =
          context.backEnds().resume(key, backEndRequest(route, list, documents), dialog, this);
    }
  }

  /** Returns the documents for the other server. */
  private List<Part> agree(ListSubscription list) {
    if (requested == null && record == null && !list.isFetch()) {
      record = new RemoteMemberRecord(list.dialog().id(), member.id(), null, List.of(), null);
    }
    requested = list.parameters().requested();
    hasTriggers =
        list.parameters().filters().filterFor(member.id(), list.subject().id()).hasTriggers();
    return list.documents().forMember(member.id(), list.subject().id());
  }

  private BackEndRequest backEndRequest(
      BackEndRequest.Route via, ListSubscription list, List<Part> documents) {
    boolean related = !list.subject().isList() && list.parameters().acceptsRelated();
    return new BackEndRequest(
        via,
        member.uri(),
        "presence",
        related ? "application/pidf+xml, multipart/related" : "application/pidf+xml",
        list.watcher(),
        list.dialog().priority(),
        list.dialog().chargingVector(),
        list.maxForwards(),
        list.isFetch(),
        documents);
  }

  @Override
  public void pull() {
    if (backlog.isEmpty()) {
      listener.offer(null);
    } else {
      offerNow();
    }
  }

  /** The other server has been slow, so the list goes on with what is known. */
  Offer fallback() {
    polled = false;
    Instance known = lastKnown();
    return new Offer(known, validityOf(known), delivery -> {});
  }

  private Instance lastKnown() {
    return latest.with(null).withId(instanceId);
  }

  private void offerNow() {
    polled = false;
    if (backlog.hasUnsettledOffer()) {
      // That one answers the list. A second could overtake it when both are handed back.
      return;
    }
    if (loadNext()) {
      polled = true;
      return;
    } else if (backlog.isEmpty()) {
      backlog.add(lastKnown(), false);
    }
    boolean mustStore = backlog.commitNext(listener.wantsLatestOnly());
    Instance next = backlog.offerNext().withId(instanceId);
    loadNext();
    Offer offer = new Offer(next, validityOf(next), delivery -> settle(next, delivery));
    if (mustStore) {
      offerOnceStored(offer);
    } else {
      var unused = storeBacklog();
      listener.offer(offer);
    }
  }

  private void offerOnceStored(Offer offer) {
    Scheduler scheduler = context.notifier().scheduler();
    var unused =
        storeBacklog()
            .whenComplete(
                (done, failure) -> {
                  if (failure == null) {
                    listener.offer(offer);
                  } else {
                    scheduler.runAt(
                        scheduler.now().plus(STORE_RETRY), key, () -> offerOnceStored(offer));
                  }
                });
  }

  /** True if the next state has to be read from the store first. */
  private boolean loadNext() {
    return backlog.loadNext(add -> context.notifier().scheduler().run(key, () -> loaded(add)));
  }

  private void loaded(Runnable add) {
    add.run();
    if (!released && !backlog.isEmpty()) {
      announce();
    }
  }

  private BooleanSupplier validityOf(Instance offered) {
    int before = narrowings.get();
    return () -> offered.body().isEmpty() || (grantConfirmed && narrowings.get() == before);
  }

  private void hold() {
    grantConfirmed = false;
    backlog.hold();
  }

  /**
   * Drops all that came so far. If any of it was undelivered, the next document is sent in its
   * place.
   */
  private void withdraw(GrantChange change) {
    narrowings.incrementAndGet();
    if (backlog.withdraw(change)) {
      latest = Instance.PENDING;
    }
  }

  /** The list finds that its offer no longer stands, and polls again. */
  private void fetchAnew() {
    withdraw(GrantChange.NARROWED);
    latest = Instance.PENDING;
    requested = null;
  }

  private void settle(Instance offered, Delivery delivery) {
    if (released) {
      return;
    }
    backlog.settle(offered, delivery);
    var unused = storeBacklog();
    if (!backlog.isEmpty()) {
      listener.hasNews();
    }
  }

  @Override
  public void stop() {
    withdraw(GrantChange.NARROWED);
    if (record != null && !record.isEmpty()) {
      lastWrite = context.store().remove(record.key());
    }
    release(true);
    if (fetchedGrant != null) {
      fetchedGrant.stop();
    }
    if (backEnd != null) {
      backEnd.stop();
    }
  }

  @Override
  public void leave() {
    release(false);
    if (backEnd != null) {
      backEnd.leave();
    }
  }

  private void release(boolean forGood) {
    record = null;
    released = true;
    backlog.close(forGood);
  }

  // What the back-end subscription says

  @Override
  public void accepted() {
    connected = true;
    listener.accepted();
  }

  @Override
  public CompletionStage<Void> store(ReceivedNotify notify, NotifyCause cause) {
    if (cause == NotifyCause.FIRST) {
      backlog.addGap(following && hasTriggers ? 1 : 0);
      following = false;
      remoteNumber = 0;
    }
    Event event = eventOf(notify);
    arriving = notify.hasDocument() && !isRepeat(event) ? crossingIn(notify, cause, event) : null;
    if (arriving == null) {
      return DONE;
    } else if (event != null) {
      // Not again if this write fails, and the event is repeated.
      backlog.addGap(Math.min(event.number() - 1 - remoteNumber, Integer.MAX_VALUE));
      remoteNumber = event.number() - 1;
    }
    return storeBacklog();
  }

  private static @Nullable Event eventOf(ReceivedNotify notify) {
    return notify.event() == null ? null : EventText.parse(notify.event());
  }

  private boolean isRepeat(@Nullable Event event) {
    return event != null && event.number() <= remoteNumber;
  }

  /** A server that encrypts gives no reason. Any news from it may then be a crossing. */
  private @Nullable Instance crossingIn(
      ReceivedNotify notify, NotifyCause cause, @Nullable Event event) {
    String tag = tagOf(notify);
    arrivingNumber = event == null ? remoteNumber : event.number();
    Event unnumbered = event == null ? null : new Event(0, 0, event.crossings());
    if (notify.reason() != null) {
      Reason reason = ReasonText.parse(notify.reason()).with(unnumbered);
      return reason.isTriggered() ? Instance.active(tag, reason, notify.body(), false) : null;
    }
    boolean isNews =
        switch (cause) {
          case FIRST -> false;
          case REFRESH -> !tag.equals(latest.tag());
          case UNASKED -> true;
        };
    return event != null || (hasTriggers && isNews)
        ? Instance.active(tag, SOME_TRIGGER, notify.body(), true)
        : null;
  }

  /** An encrypted document has other bytes each time, and only its entity tag stays the same. */
  private String tagOf(ReceivedNotify notify) {
    return notify.entityTag() == null ? context.entityTag(notify.body()) : notify.entityTag();
  }

  @Override
  public void discarded() {
    arriving = null;
    var unused = storeBacklog();
  }

  @Override
  public void notified(ReceivedNotify notify) {
    Instance crossing = arriving;
    arriving = null;
    boolean isRepeat = crossing == null && isRepeat(eventOf(notify));
    // A repeat may be the only NOTIFY that carries a new grant tag.
    if (isRepeat && Objects.equals(notify.grantTag(), grant.tag())) {
      return;
    }
    GrantChange change = grant.changeWith(notify);
    if (change.withdraws()) {
      withdraw(change);
    }
    if (notify.hasDocument()) {
      backlog.release();
      grantConfirmed = true;
      following = true;
    }
    if (crossing != null) {
      remoteNumber = arrivingNumber;
      take(crossing);
    } else if (notify.hasDocument()) {
      update(notify, isRepeat);
    } else if (notify.state().equals("pending")) {
      take(Instance.PENDING);
    }
  }

  /**
   * A routine refresh of ours is news only if the document has changed. Then it must be sent,
   * whatever the filter, as the other server now measures movement from it.
   */
  private void update(ReceivedNotify notify, boolean isRepeat) {
    String tag = tagOf(notify);
    Reason reason = notify.reason() == null ? null : ReasonText.parse(notify.reason());
    boolean routine =
        !polled && (reason == null || reason.causes().equals(List.of(Reason.SUBSCRIBE)));
    if (routine && tag.equals(latest.tag()) && !backlog.owesGap()) {
      return;
    }
    if (reason == null) {
      take(Instance.active(tag, Reason.of(Reason.UPDATE), notify.body(), true));
    } else {
      Reason why = routine || isRepeat ? reason.withCauses(List.of(Reason.UPDATE)) : reason;
      take(Instance.active(tag, why, notify.body(), false));
    }
  }

  @Override
  public void interrupted() {
    connected = false;
    hold();
    if (polled || latest.state() != Instance.State.PENDING) {
      take(Instance.PENDING);
    }
  }

  /** A fetch that has had its answer is complete, not terminated. */
  @Override
  public void ended(int status, String cause) {
    backEnd = null;
    if (!cause.equals("timeout") || latest.state() != Instance.State.ACTIVE) {
      withdraw(GrantChange.NARROWED);
      following = false;
      take(Instance.terminated(status, cause));
      var unused = storeBacklog();
    } else if (fetch != null && fetchedGrant == null) {
      // Only once, or a grant that never settles would keep the fetch from ending.
      fetchedGrant = new FetchedGrantWatch(context, key, fetch, grant, this::fetchAnew);
    }
  }

  private void take(Instance next) {
    latest = next;
    backlog.add(next, listener.wantsLatestOnly());
    announce();
  }

  private void announce() {
    loadNext();
    if (polled) {
      offerNow();
    } else {
      listener.hasNews();
    }
  }

  private CompletionStage<Void> storeBacklog() {
    return storeDialog(record == null ? null : record.dialog());
  }

  @Override
  public CompletionStage<Void> storeDialog(@Nullable StoredBackEndDialog dialog) {
    if (record == null) {
      return DONE;
    }
    EventQueue.Saved<Instance> saved = backlog.saved(context.store(), record.key(), arriving);
    RemoteMemberRecord next =
        new RemoteMemberRecord(
            record.list(),
            member.id(),
            dialog,
            saved.states(),
            saved.states().isEmpty() ? null : grant.tag(),
            saved.state(),
            arriving == null ? remoteNumber : arrivingNumber,
            instanceId);
    boolean isStored = next.equals(record) || (next.isEmpty() && record.isEmpty());
    if (!isStored || lastWrite.toCompletableFuture().isCompletedExceptionally()) {
      record = next;
      lastWrite = next.isEmpty() ? context.store().remove(next.key()) : context.store().save(next);
      Runnable cleanUp = backlog.cleanUp();
      lastWrite.thenRun(() -> context.notifier().scheduler().run(key, cleanUp));
    }
    return lastWrite;
  }
}
