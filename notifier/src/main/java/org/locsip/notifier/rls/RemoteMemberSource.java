package org.locsip.notifier.rls;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.BackEnd;
import org.locsip.notifier.backend.BackEndListener;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.NotifyCause;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.dialog.ReasonText;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.GrantChange;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;

/**
 * A member that another server serves, through a back-end subscription. That server applies rules,
 * QoS and filter, and its documents are passed on as they are, or encrypted.
 *
 * <p>What waits here is dropped when the grant that it came under narrows or ends. While there is
 * no subscription to report that, it is held.
 */
final class RemoteMemberSource implements MemberSource, BackEndListener {

  /** Stands for the trigger of a server that does not name it. No watcher sees this word. */
  private static final Reason SOME_TRIGGER = Reason.of("trigger");

  private final ListContext context;
  private final ShardKey key;
  private final FlattenedList.Member member;
  private final BackEndRequest.@Nullable Route route;
  private final Listener listener;

  /** Null unless the member may be a list. */
  private final @Nullable NestedList nested;

  /** For a Target in such a list: that member. Its back-end subscription serves this source too. */
  private final @Nullable UserId enclosing;

  private final RemoteBacklog backlog;

  private final RemoteGrant grant;
  private final RemoteMemberStore stored;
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

  /** Whether the back-end subscription has had a document, so that its loss leaves a gap. */
  private boolean following;

  /** Without a route, the member is in a nested list, or cannot be reached. */
  RemoteMemberSource(
      ListContext context,
      ShardKey key,
      MemberSlot slot,
      BackEndRequest.@Nullable Route route,
      @Nullable NestedList nested) {
    this.context = context;
    this.key = key;
    member = slot.member;
    this.route = route;
    this.nested = nested;
    listener = slot;
    enclosing = slot.enclosing == null ? null : slot.enclosing.member.id();
    backlog = new RemoteBacklog(context.notifier().eventBudget());
    grant = new RemoteGrant(context.xml());
    stored = new RemoteMemberStore(context, backlog, grant);
  }

  @Override
  public void poll(ListSubscription list) {
    boolean first = requested == null;
    boolean renewed = !list.parameters().requested().equals(requested);
    List<Part> documents = agree(list);
    polled = true;
    if (enclosing != null) {
      offerNow();
    } else if (route == null) {
      take(Instance.terminated(404, "noresource"));
    } else if (backEnd == null && (first || (renewed && !list.isFetch()))) {
      connected = true;
      latest = Instance.PENDING;
      BackEndRequest backEndRequest = backEndRequest(route, list, documents);
      fetch = backEndRequest.once() ? backEndRequest : null;
      backEnd = context.backEnds().open(key, backEndRequest, backEndListener());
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
    stored.restore(saved, unclaimed);
    following = true;
    grantConfirmed = false;
  }

  @Override
  public void resume(ListSubscription list) {
    List<Part> documents = agree(list);
    if (route != null) {
      connected = true;
      BackEndRequest request = backEndRequest(route, list, documents);
      backEnd = context.backEnds().resume(key, request, stored.dialog(), backEndListener());
    }
  }

  private BackEndListener backEndListener() {
    return nested == null ? this : nested;
  }

  @Nullable NestedList nestedList() {
    return nested;
  }

  /** Stored with what comes next. */
  void nestIn(RemoteMemberRecord.Nested place) {
    stored.nestIn(place);
  }

  void refresh() {
    if (backEnd != null) {
      backEnd.refresh();
    }
  }

  /** Returns the documents for the other server. */
  private List<Part> agree(ListSubscription list) {
    if (requested == null && !list.isFetch()) {
      stored.open(list.dialog().id(), member.id());
    }
    requested = list.parameters().requested();
    UserId asked = enclosing == null ? member.id() : enclosing;
    hasTriggers = list.parameters().filters().filterFor(asked, list.subject().id()).hasTriggers();
    if (nested != null) {
      nested.agree(list);
    }
    return list.documentsFor(asked, route);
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
        documents,
        nested == null ? BackEndRequest.Lists.REFUSED : context.policy().listsAt(member.id()));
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
    return latest.with(null).withId(stored.instanceId());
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
    Instance next = backlog.offerNext().withId(stored.instanceId());
    loadNext();
    Offer offer = new Offer(next, validityOf(next), delivery -> settle(next, delivery));
    if (mustStore) {
      stored.saveThen(key, () -> listener.offer(offer));
    } else {
      var unused = stored.save();
      listener.offer(offer);
    }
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
    if (nested != null) {
      nested.removeAll();
    }
    withdraw(GrantChange.NARROWED);
    latest = Instance.PENDING;
    requested = null;
  }

  private void settle(Instance offered, Delivery delivery) {
    if (released) {
      return;
    }
    backlog.settle(offered, delivery);
    var unused = stored.save();
    if (!backlog.isEmpty()) {
      listener.hasNews();
    }
  }

  @Override
  public void stop() {
    withdraw(GrantChange.NARROWED);
    release(true);
    if (nested != null) {
      nested.removeAll();
    }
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
    released = true;
    stored.close(forGood);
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
      stored.restartNumbers();
    }
    Event event = eventOf(notify);
    Instance crossing =
        notify.hasDocument() && !stored.isRepeat(event) ? crossingIn(notify, cause, event) : null;
    return crossing == null
        ? CompletableFuture.completedStage(null)
        : stored.saveArriving(crossing, event);
  }

  private static @Nullable Event eventOf(ReceivedNotify notify) {
    return notify.event() == null ? null : EventText.parse(notify.event());
  }

  /** A server that encrypts gives no reason. Any news from it may then be a crossing. */
  private @Nullable Instance crossingIn(
      ReceivedNotify notify, NotifyCause cause, @Nullable Event event) {
    String tag = tagOf(notify);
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
    stored.takeArriving(false);
    var unused = stored.save();
  }

  @Override
  public void notified(ReceivedNotify notify) {
    Instance crossing = stored.takeArriving(true);
    boolean isRepeat = crossing == null && stored.isRepeat(eventOf(notify));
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
      var unused = stored.save();
    } else if (fetch != null && fetchedGrant == null) {
      // Only once, or a grant that never settles would keep the fetch from ending.
      fetchedGrant = new FetchedGrantWatch(context, key, fetch, this::narrowsWith, this::fetchAnew);
    }
  }

  /** For the answer to a fetch: whether this later NOTIFY shows less. */
  boolean narrowsWith(ReceivedNotify notify) {
    ReceivedList list = notify.list();
    if (nested != null && list != null && notify.hasDocument()) {
      return nested.narrowsWith(list);
    }
    return grant.changeWith(notify).withdraws();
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

  @Override
  public CompletionStage<Void> storeDialog(@Nullable StoredBackEndDialog dialog) {
    return stored.save(dialog);
  }
}
