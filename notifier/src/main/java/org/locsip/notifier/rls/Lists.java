package org.locsip.notifier.rls;

import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.StandaloneSubscriptions;
import org.locsip.notifier.event.StoredEvents;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Watcher;

/** The Resource List Server (LOCSIP 5.3). Any thread may call it, and no call blocks. */
public final class Lists implements ShardState, PersonalState {
  /** Of the subscriptions to one stored list, how many follow members that are lists elsewhere. */
  private static final int MAX_FOLLOWING_LISTS = 16;

  private final ListContext context;
  private final StandaloneSubscriptions<ListSubscription, ListSource> subscriptions;

  /** The subscriptions to stored lists, by the list's owner. */
  private final Map<UserId, Set<NotifierSubscription<ListSubscription, ListSource>>> byOwner =
      new ConcurrentHashMap<>();

  public Lists(
      NotifierContext notifier,
      ListPolicy policy,
      LocalTargets localTargets,
      BackEnds backEnds,
      ListFetcher fetcher,
      SafeXml xml) {
    RetryingStore store = new RetryingStore(notifier.store(), notifier.scheduler());
    context = new ListContext(notifier, policy, localTargets, backEnds, fetcher, xml, store);
    subscriptions =
        new StandaloneSubscriptions<>(
            notifier.scheduler(),
            store,
            notifier.memory(),
            notifier.policy().maxRate(),
            new Policy(notifier));
    Gauge.builder("locsip.lists", subscriptions, StandaloneSubscriptions::size)
        .description("Subscriptions to a list, or to a Target in another domain")
        .register(notifier.meters());
    Gauge.builder("locsip.backend.dialogs", backEnds, BackEnds::dialogCount)
        .description("Subscriptions that this node has made to other servers")
        .register(notifier.meters());
  }

  public void subscribe(
      Dialog dialog,
      Subject subject,
      Watcher watcher,
      int maxForwards,
      SubscribeRequest asked,
      Consumer<Outcome> reply) {
    NotifierContext notifier = context.notifier();
    try {
      SubscriptionParameters parameters =
          asked.after(null, notifier.policy().maxRate(), notifier.scheduler().now());
      ForwardedDocuments documents = ForwardedDocuments.NONE.after(asked, context.xml());
      ListSubscription record =
          new ListSubscription(dialog, subject, watcher, maxForwards, parameters, documents, false)
              .agreeingTo(asked.rates(), notifier.policy().maxRate())
              .checked(notifier);
      if (!dialog.isEmergency() && context.localTargets().isOverloaded(record.key().home())) {
        reply.accept(Refused.OVERLOADED);
        return;
      }
      if (!dialog.isEmergency() && !ListCost.hasRoomForMembers(record, context)) {
        reply.accept(Refused.MEMORY_FULL);
        return;
      }
      DurableRecord.Copy copy =
          record.isFetch() ? DurableRecord.Copy.NEVER : DurableRecord.Copy.NOT_YET;
      Consumer<Consumer<Outcome>> start =
          paid -> subscriptions.start(create(record, copy), parameters.lifetime(), paid);
      Charges charges = notifier.onlineCharges(record);
      if (charges == null) {
        start.accept(reply);
      } else {
        charges.whenPaid(Chargeable.Kind.SUBSCRIPTION, parameters.lifetime(), reply, start);
      }
    } catch (InvalidDocumentException e) {
      reply.accept(Refused.unacceptable(e));
    } catch (NoKeyException e) {
      reply.accept(e.refusal());
    }
  }

  public void refresh(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    Duration lifetime = asked.expires();
    Consumer<Consumer<Outcome>> renew =
        paid ->
            subscriptions.refresh(
                refresh, lifetime, paid, (source, request) -> source.refresh(asked, request));
    context.notifier().whenRefreshIsPaid(find(refresh.dialog()), refresh, lifetime, reply, renew);
  }

  /** The record of a live subscription, or null. */
  public @Nullable ListSubscription find(DialogId dialog) {
    return subscriptions.find(dialog);
  }

  /** Call it when one of this user's documents has changed, and so perhaps a list. */
  public void listsChanged(UserId owner) {
    byOwner.getOrDefault(owner, Set.of()).forEach(list -> list.post(ListSource::fetchList));
  }

  /** Has every stored list read again, as word of an edit may have been lost. */
  public void revalidateAll() {
    byOwner.keySet().forEach(this::listsChanged);
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    subscriptions.open(shard);
    Map<DialogId, List<RemoteMemberRecord>> remoteMembers = new HashMap<>();
    for (Stored record : records) {
      if (record instanceof RemoteMemberRecord member) {
        remoteMembers.computeIfAbsent(member.list(), first -> new ArrayList<>()).add(member);
      }
    }
    Set<Stored.Key> unclaimed = StoredEvents.among(records, StoredEvent.Remote.class);
    List<CompletableFuture<Void>> restoring = new ArrayList<>();
    for (Stored record : records) {
      if (record instanceof ListSubscription stored) {
        List<RemoteMemberRecord> own =
            Objects.requireNonNullElse(remoteMembers.remove(stored.dialog().id()), List.of());
        restoring.add(
            subscriptions.resume(
                create(stored.restored(), DurableRecord.Copy.PRESENT),
                source -> source.resume(own, unclaimed)));
      }
    }
    // The process may have died between the removal of a list and that of its members.
    remoteMembers.values().stream()
        .flatMap(List::stream)
        .map(RemoteMemberRecord::key)
        .forEach(context.store()::remove);
    return CompletableFuture.allOf(restoring.toArray(CompletableFuture<?>[]::new))
        .thenRun(() -> unclaimed.forEach(context.store()::remove));
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return subscriptions.release(shard);
  }

  /** The members of a list are reported by their Targets. */
  @Override
  public CompletableFuture<Holdings> holdingsOf(Set<UserId> person) {
    return CompletableFuture.completedFuture(
        Holdings.of(
            subscriptions
                .records()
                .filter(list -> list.endsWith(Erased.allOf(person)))
                .map(
                    list ->
                        new Holdings.Watching(
                            Holdings.Kind.LIST,
                            list.subject().id(),
                            list.watcher(),
                            list.expires()))
                .toList()));
  }

  /** A member is taken out only once its Target has had time to report it as rejected. */
  @Override
  public CompletableFuture<?> erase(Erased erased, boolean graceful) {
    return subscriptions.visit(
        list -> list.endsWith(erased) || (!graceful && !list.without(erased).equals(list)),
        list -> {
          if (list.record().endsWith(erased)) {
            list.terminateByOperator(graceful);
          } else {
            list.source().replaceRecord(list.record().without(erased));
          }
        });
  }

  public ListPolicy policy() {
    return context.policy();
  }

  public BackEnds backEnds() {
    return context.backEnds();
  }

  private NotifierSubscription<ListSubscription, ListSource> create(
      ListSubscription record, DurableRecord.Copy copy) {
    boolean followsLists = copy == DurableRecord.Copy.PRESENT || !mayBeInALoop(record);
    NotifierSubscription<ListSubscription, ListSource> list =
        subscriptions.create(record, copy, it -> new ListSource(it, context, followsLists));
    UserId owner = record.subject().owner();
    if (owner != null) {
      byOwner.compute(
          owner,
          (key, known) -> {
            Set<NotifierSubscription<ListSubscription, ListSource>> owned =
                known == null ? ConcurrentHashMap.newKeySet() : known;
            owned.add(list);
            return owned;
          });
    }
    return list;
  }

  /**
   * RFC 4662 7.4. Lists that contain each other bring ever more subscriptions to a stored list.
   * Max-Forwards alone does not end that, as a server of another make may set it anew.
   */
  private boolean mayBeInALoop(ListSubscription list) {
    UserId owner = list.subject().owner();
    return list.maxForwards() == 0
        || (owner != null
            && byOwner.getOrDefault(owner, Set.of()).stream()
                    .filter(other -> other.record().subject().id().equals(list.subject().id()))
                    .count()
                >= MAX_FOLLOWING_LISTS);
  }

  private final class Policy
      implements StandaloneSubscriptions.Policy<ListSubscription, ListSource> {
    private final NotifierContext notifier;

    Policy(NotifierContext notifier) {
      this.notifier = notifier;
    }

    @Override
    public NotificationSink sinkFor(ListSubscription list) {
      return notifier.dialogSink(list.subject().isList());
    }

    @Override
    public long heapBytes(ListSubscription list) {
      return ListCost.of(list, context);
    }

    @Override
    public boolean isUrgent(ListSubscription list) {
      return list.isUrgent();
    }

    @Override
    public @Nullable Charges charges(ListSubscription list) {
      return notifier.charges(list);
    }

    @Override
    public @Nullable TraceScope trace(ListSubscription list, List<FeedEvent> events) {
      return notifier
          .tracer()
          .about(list.subject().id(), list.watcher(), list.dialog().id().callId());
    }

    @Override
    public void ended(ListSubscription list, EndCause cause) {
      notifier.ended(list.subject().id(), list.watcher(), cause);
    }

    @Override
    public void closed(NotifierSubscription<ListSubscription, ListSource> list) {
      UserId owner = list.record().subject().owner();
      if (owner != null) {
        byOwner.computeIfPresent(
            owner, (key, owned) -> owned.remove(list) && owned.isEmpty() ? null : owned);
      }
    }
  }
}
