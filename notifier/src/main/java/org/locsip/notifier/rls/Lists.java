package org.locsip.notifier.rls;

import io.micrometer.core.instrument.Gauge;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.runtime.Hosted;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Watcher;

/** The Resource List Server (LOCSIP 5.3). Any thread may call it, and none is made to wait. */
public final class Lists implements ShardState {
  private final NotifierContext outside;
  private final ListPolicy policy;
  private final Notifier notifier;
  private final BackEnds backEnds;
  private final ListFetcher rosters;
  private final SafeXml xml;
  private final RetryingStore store;

  private final Hosted<LiveList> hosted = new Hosted<>();
  private final Map<UserId, Set<LiveList>> byOwner = new ConcurrentHashMap<>();

  public Lists(
      NotifierContext outside,
      ListPolicy policy,
      Notifier notifier,
      BackEnds backEnds,
      ListFetcher rosters,
      SafeXml xml) {
    this.outside = outside;
    this.policy = policy;
    this.notifier = notifier;
    this.backEnds = backEnds;
    this.rosters = rosters;
    this.xml = xml;
    store = new RetryingStore(outside.store(), outside.scheduler());
    Gauge.builder("locsip.lists", hosted, Hosted::size)
        .description("Subscriptions to a list, or to a Target in another domain")
        .register(outside.meters());
    Gauge.builder("locsip.backend.dialogs", backEnds, BackEnds::dialogCount)
        .description("Subscriptions that this node has made to other servers")
        .register(outside.meters());
  }

  public void subscribe(
      Dialog dialog,
      Subject subject,
      Watcher watcher,
      int maxForwards,
      SubscribeRequest asked,
      Consumer<Outcome> reply) {
    ListSubscription record;
    try {
      record =
          new ListSubscription(
                  dialog,
                  subject,
                  watcher,
                  maxForwards,
                  asked.after(null, maxRate(), scheduler().now()),
                  ForwardedDocuments.NONE.after(asked, xml),
                  false)
              .checked(outside);
    } catch (InvalidDocumentException e) {
      reply.accept(new Refused(Refused.Kind.UNACCEPTABLE_DOCUMENT, String.valueOf(e.getMessage())));
      return;
    } catch (NoKeyException e) {
      reply.accept(new Refused(Refused.Kind.FORBIDDEN, String.valueOf(e.getMessage())));
      return;
    }
    if (!dialog.isEmergency() && notifier.isOverloaded(record.key().home())) {
      reply.accept(Refused.OVERLOADED);
      return;
    }
    LiveList list = new LiveList(this, record, false);
    if (remember(list)) {
      list.start(reply);
    } else {
      reply.accept(Refused.MOVED);
    }
  }

  public void refresh(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    LiveList list = hosted.find(refresh.dialog());
    if (list == null) {
      reply.accept(hosted.absenceOf(refresh.dialog()));
    } else {
      list.refresh(refresh, asked, reply);
    }
  }

  /** The record of a live subscription, or null. */
  public @Nullable ListSubscription find(DialogId dialog) {
    LiveList list = hosted.find(dialog);
    return list == null ? null : list.record();
  }

  /** Tells that one of this user's documents has changed, and so perhaps a list. */
  public void listsChanged(UserId owner) {
    byOwner.getOrDefault(owner, Set.of()).forEach(LiveList::edited);
  }

  /** Has every stored list read again, as the news of an edit may have been lost. */
  public void revalidateAll() {
    byOwner.keySet().forEach(this::listsChanged);
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    hosted.open(shard);
    Map<DialogId, List<RemoteMemberRecord>> farMembers = new HashMap<>();
    for (Stored record : records) {
      if (record instanceof RemoteMemberRecord far) {
        farMembers.computeIfAbsent(far.list(), first -> new ArrayList<>()).add(far);
      }
    }
    List<CompletableFuture<Void>> restoring = new ArrayList<>();
    for (Stored record : records) {
      if (record instanceof ListSubscription stored) {
        LiveList list = new LiveList(this, stored.restored(), true);
        List<RemoteMemberRecord> own = farMembers.remove(stored.dialog().id());
        if (remember(list)) {
          restoring.add(list.restore(own == null ? List.of() : own));
        }
      }
    }
    // The process may have died between the removal of a list and that of its members.
    farMembers.values().stream()
        .flatMap(List::stream)
        .map(RemoteMemberRecord::key)
        .forEach(store::remove);
    return CompletableFuture.allOf(restoring.toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return hosted.release(shard, LiveList::release).thenRun(() -> store.release(shard));
  }

  /** False if its shard has been released. */
  private boolean remember(LiveList list) {
    if (!hosted.add(list.record().dialog().id(), list)) {
      return false;
    }
    UserId owner = list.record().subject().owner();
    if (owner != null) {
      byOwner.compute(
          owner,
          (key, known) -> {
            Set<LiveList> owned = known == null ? ConcurrentHashMap.newKeySet() : known;
            owned.add(list);
            return owned;
          });
    }
    return true;
  }

  void forget(LiveList list) {
    hosted.remove(list.record().dialog().id(), list);
    UserId owner = list.record().subject().owner();
    if (owner != null) {
      byOwner.computeIfPresent(
          owner, (key, owned) -> owned.remove(list) && owned.isEmpty() ? null : owned);
    }
  }

  Feed feed(ShardKey thread, FlattenedList.Member member, Feed.Listener listener) {
    return policy.servesHere(member.id())
        ? notifier.feed(member, listener)
        : new RemoteFeed(this, thread, member, policy.routeTo(member.id()), listener);
  }

  public ListPolicy policy() {
    return policy;
  }

  NotifierContext outside() {
    return outside;
  }

  Scheduler scheduler() {
    return outside.scheduler();
  }

  RetryingStore store() {
    return store;
  }

  NotifySender sender() {
    return outside.sender();
  }

  double maxRate() {
    return outside.policy().maxRate();
  }

  String tagOf(List<Part> body) {
    return outside.keys().entityTag(body);
  }

  public BackEnds backEnds() {
    return backEnds;
  }

  ListFetcher rosters() {
    return rosters;
  }

  SafeXml xml() {
    return xml;
  }
}
