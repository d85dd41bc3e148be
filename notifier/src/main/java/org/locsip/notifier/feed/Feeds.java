package org.locsip.notifier.feed;

import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterSet;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.event.StandaloneSubscriptions;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.rls.ListFetcher;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Watcher;

/** The feeds of this node's shards. Any thread may call it, and no call blocks. */
public final class Feeds implements ShardState, PersonalState {
  /** A Target's name and state at its feed. */
  private static final int MEMBER_BYTES = 200;

  private final FeedContext context;
  private final FeedRequests requests;
  private final Webhooks webhooks;
  private final Predicate<ShardKey> isOverloaded;
  private final StandaloneSubscriptions<FeedRecord, FeedSource> feeds;

  /** An application's set is used only on the thread of its shard. */
  private final Map<String, Set<NotifierSubscription<FeedRecord, FeedSource>>> byApplication =
      new ConcurrentHashMap<>();

  /** Events wait for their application for the {@code retention}. */
  public Feeds(
      NotifierContext notifier,
      ListPolicy lists,
      ListFetcher fetcher,
      Webhooks webhooks,
      Predicate<ShardKey> isOverloaded,
      Duration retention) {
    RetryingStore store = new RetryingStore(notifier.store(), notifier.scheduler());
    context = new FeedContext(notifier, lists, retention, fetcher, store, new DocumentListeners());
    requests = new FeedRequests(context);
    this.webhooks = webhooks;
    this.isOverloaded = isOverloaded;
    feeds =
        new StandaloneSubscriptions<>(
            notifier.scheduler(),
            store,
            notifier.memory(),
            notifier.policy().maxRate(),
            new Policy());
    Gauge.builder("locsip.feeds", feeds, StandaloneSubscriptions::size)
        .description("Subscriptions of HTTP applications")
        .register(notifier.meters());
  }

  /** Whether it is for {@link #receive}. */
  public static boolean takes(Message message) {
    return message instanceof FeedMessage || message instanceof TargetMessage.ToFeed;
  }

  public CompletionStage<Message> receive(Message message) {
    CompletableFuture<Message> answer = new CompletableFuture<>();
    if (message instanceof TargetMessage.ToFeed fromMember) {
      serve(
          fromMember.feed(),
          null,
          answer::complete,
          source -> source.receive(fromMember, answer::complete));
    } else if (message instanceof FeedMessage.Create create) {
      resolve(
          create,
          create.members(),
          create.watcher(),
          answer::complete,
          members -> create(create, members, answer::complete));
    } else if (message instanceof FeedMessage.DescribeAll all) {
      onThreadOf(all, answer::complete, () -> answer.complete(describeAll(all)));
    } else {
      FeedMessage.ToFeed request = (FeedMessage.ToFeed) message;
      serve(
          FeedRecord.dialogOf(request.id()),
          request.application(),
          answer::complete,
          source -> atFeed(source, request, answer::complete));
    }
    return answer;
  }

  private void serve(
      DialogId id,
      @Nullable String application,
      Consumer<? super Refused> reply,
      Consumer<FeedSource> task) {
    int shard = Shards.of(application == null ? ShardKey.of(id) : new ShardKey(application));
    boolean wasServed = context.notifier().cluster().serves(shard);
    NotifierSubscription<FeedRecord, FeedSource> feed = feeds.subscription(id);
    // A feed that has yet to be restored, or has just left, must not be taken for one that has
    // ended.
    if (!wasServed || !context.notifier().cluster().serves(shard)) {
      reply.accept(Refused.MOVED);
    } else if (feed == null
        || (application != null && !application.equals(feed.record().application()))) {
      reply.accept(Refused.NO_SUCH_DIALOG);
    } else {
      feed.executor()
          .execute(
              () -> {
                if (feed.state().isFinal()) {
                  reply.accept(
                      feed.state() == SubscriptionState.MOVED
                          ? Refused.MOVED
                          : Refused.NO_SUCH_DIALOG);
                } else {
                  feed.executor().serveNow(reply, () -> feed.handle(task));
                }
              });
    }
  }

  private void atFeed(FeedSource source, FeedMessage.ToFeed request, Consumer<Message> reply) {
    FeedRecord record = source.record();
    if (source.isOver() && !(request instanceof FeedMessage.Delete)) {
      reply.accept(Refused.NO_SUCH_DIALOG);
    } else if (request instanceof FeedMessage.End && record.settings().geofence() != null) {
      source.end(FeedEvent.Type.DELETED, reply);
    } else if (request instanceof FeedMessage.Read read) {
      source.read(read, reply);
    } else if (request instanceof FeedMessage.Search search) {
      FeedSearch.serve(context.notifier(), record, search, reply);
    } else if (request instanceof FeedMessage.Change change) {
      resolve(
          change,
          change.members(),
          record.watcher(),
          reply,
          members -> change(change, members, reply));
    } else if (request instanceof FeedMessage.Delete || request instanceof FeedMessage.End) {
      source.delete(reply);
    } else {
      reply.accept(source.describe(true));
    }
  }

  /** Goes on, on the application's thread, once a stored list has been fetched. */
  private void resolve(
      FeedMessage request,
      FeedMessage.@Nullable Members asked,
      Watcher watcher,
      Consumer<Message> reply,
      Consumer<FeedMessage.@Nullable Members> then) {
    if (isOverloaded.test(new ShardKey(request.application()))) {
      reply.accept(Refused.OVERLOADED);
    } else if (asked == null) {
      onThreadOf(request, reply, () -> then.accept(null));
    } else {
      var unused =
          requests
              .resolve(asked, FeedRecord.ownerOf(watcher))
              .whenComplete(
                  (found, failure) -> {
                    if (failure != null
                        && failure.getCause() instanceof InvalidDocumentException bad) {
                      reply.accept(Refused.unacceptable(bad));
                    } else if (failure != null) {
                      reply.accept(
                          new Refused(
                              Refused.Kind.UNAVAILABLE,
                              "the list cannot be fetched",
                              Duration.ofSeconds(5)));
                    } else if (found.isEmpty()) {
                      reply.accept(
                          new Refused(Refused.Kind.MALFORMED, "this watcher has no such list"));
                    } else {
                      onThreadOf(request, reply, () -> then.accept(found.get()));
                    }
                  });
    }
  }

  private void onThreadOf(FeedMessage request, Consumer<Message> reply, Runnable task) {
    NotifierContext notifier = context.notifier();
    notifier
        .scheduler()
        .run(
            new ShardKey(request.application()),
            notifier.cluster().serves(request.shard()) ? task : () -> reply.accept(Refused.MOVED));
  }

  private void create(
      FeedMessage.Create asked, FeedMessage.@Nullable Members members, Consumer<Message> reply) {
    Instant now = context.notifier().scheduler().now();
    FeedRecord record = requests.created(asked, Objects.requireNonNull(members), now);
    Refused fault = requests.faultIn(record, recordsOf(asked), asked.limits());
    if (fault != null) {
      reply.accept(fault);
      return;
    }
    // It counts toward the limits from here, also while its credit is being asked for.
    NotifierSubscription<FeedRecord, FeedSource> feed = make(record, DurableRecord.Copy.NOT_YET);
    Duration lifetime = record.parameters().lifetime();
    Consumer<Outcome> answer = feed.source().describing(reply);
    Charges charges = context.notifier().onlineCharges(record);
    if (charges == null) {
      feeds.start(feed, lifetime, answer);
    } else {
      charges.whenPaid(
          Chargeable.Kind.SUBSCRIPTION,
          lifetime,
          answer.andThen(outcome -> forgetIfRefused(feed, outcome)),
          paid -> feeds.start(feed, lifetime, paid));
    }
  }

  private void forgetIfRefused(NotifierSubscription<FeedRecord, FeedSource> feed, Outcome outcome) {
    if (outcome instanceof Refused) {
      forget(feed);
    }
  }

  private void forget(NotifierSubscription<FeedRecord, FeedSource> feed) {
    byApplication.computeIfPresent(
        feed.record().application(), (name, own) -> own.remove(feed) && own.isEmpty() ? null : own);
  }

  private void change(
      FeedMessage.Change asked, FeedMessage.@Nullable Members members, Consumer<Message> reply) {
    DialogId id = FeedRecord.dialogOf(asked.id());
    FeedRecord known = feeds.find(id);
    Charges charges = known == null ? null : context.notifier().onlineCharges(known);
    if (known == null || charges == null) {
      serve(
          id,
          asked.application(),
          reply,
          source -> change(source, asked, members, source.describing(reply)));
    } else {
      serve(
          id,
          asked.application(),
          reply,
          source ->
              charges.whenPaid(
                  Chargeable.Kind.REFRESH,
                  known.parameters().lifetime(),
                  source.describing(reply),
                  paid ->
                      serve(
                          id,
                          asked.application(),
                          paid,
                          same -> change(same, asked, members, paid))));
    }
  }

  private void change(
      FeedSource source,
      FeedMessage.Change asked,
      FeedMessage.@Nullable Members members,
      Consumer<Outcome> reply) {
    Instant now = context.notifier().scheduler().now();
    FeedRecord next = requests.changed(source.record(), asked, members, now);
    Refused fault = FeedRequests.faultIn(source.record(), asked, now);
    fault = fault != null ? fault : requests.faultIn(next, recordsOf(asked), asked.limits());
    if (fault == null) {
      source.change(next, reply);
    } else {
      reply.accept(fault);
    }
  }

  private List<FeedRecord> recordsOf(FeedMessage request) {
    return feedsOf(request).map(NotifierSubscription::record).toList();
  }

  private Message describeAll(FeedMessage request) {
    return new FeedMessage.Feeds(
        feedsOf(request)
            .map(NotifierSubscription::source)
            .filter(it -> !it.isOver())
            .map(it -> it.describe(false))
            .toList());
  }

  private Stream<NotifierSubscription<FeedRecord, FeedSource>> feedsOf(FeedMessage request) {
    return byApplication.getOrDefault(request.application(), Set.of()).stream();
  }

  private NotifierSubscription<FeedRecord, FeedSource> make(
      FeedRecord record, DurableRecord.Copy copy) {
    NotifierSubscription<FeedRecord, FeedSource> feed =
        feeds.create(record, copy, it -> new FeedSource(it, context));
    byApplication
        .computeIfAbsent(record.application(), first -> ConcurrentHashMap.newKeySet())
        .add(feed);
    return feed;
  }

  /** Call it when one of this user's documents has changed: its rules, or perhaps a list. */
  public void documentsChanged(UserId owner) {
    context.documents().changed(owner);
  }

  /** Word of a change may have been lost. */
  public void revalidateAll() {
    context.documents().allChanged();
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    feeds.open(shard);
    Map<String, FeedCursor> cursors = new HashMap<>();
    Map<String, List<FeedSegment>> segments = new HashMap<>();
    for (Stored record : records) {
      if (record instanceof FeedCursor cursor) {
        cursors.put(cursor.feed(), cursor);
      } else if (record instanceof FeedSegment segment) {
        segments.computeIfAbsent(segment.feed(), first -> new ArrayList<>()).add(segment);
      }
    }
    List<CompletableFuture<Void>> restoring = new ArrayList<>();
    for (Stored record : records) {
      if (record instanceof FeedRecord stored) {
        FeedCursor cursor = cursors.remove(stored.id());
        List<FeedSegment> own = Objects.requireNonNullElse(segments.remove(stored.id()), List.of());
        restoring.add(
            feeds.resume(
                make(stored, DurableRecord.Copy.PRESENT), source -> source.restore(cursor, own)));
      }
    }
    // The process may have died between the removal of a feed and that of its events.
    Stream.concat(cursors.values().stream(), segments.values().stream().flatMap(List::stream))
        .map(Stored::key)
        .forEach(context.store()::remove);
    return CompletableFuture.allOf(restoring.toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return feeds.release(shard);
  }

  @Override
  public CompletableFuture<Holdings> holdingsOf(Set<UserId> person) {
    Queue<Holdings.Watching> found = new ConcurrentLinkedQueue<>();
    return feeds
        .visit(all -> true, feed -> found.addAll(feed.source().holdingsOf(person)))
        .thenApply(done -> Holdings.of(List.copyOf(found)));
  }

  /** Each feed is searched, as it may hold the events of a Target that it no longer has. */
  @Override
  public CompletableFuture<?> erase(Erased erased, boolean graceful) {
    return feeds.visit(all -> true, feed -> feed.source().erase(erased, graceful));
  }

  /** A reader's page is answered by its source, once the subscription has let it go. */
  private CompletionStage<SendResult> send(
      Envelope envelope, Notification page, BooleanSupplier mayTransmit) {
    FeedRecord feed = Objects.requireNonNull(feeds.find(envelope.dialog().id()));
    if (feed.settings().webhook() != null) {
      return webhooks.post(
          feed.application(), feed.id(), feed.settings(), page.content().events(), mayTransmit);
    }
    return CompletableFuture.completedFuture(
        new SendResult(
            mayTransmit.getAsBoolean() ? SendResult.Kind.ACCEPTED : SendResult.Kind.RETURNED));
  }

  private final class Policy implements StandaloneSubscriptions.Policy<FeedRecord, FeedSource> {
    @Override
    public NotificationSink sinkFor(FeedRecord feed) {
      return Feeds.this::send;
    }

    @Override
    public long heapBytes(FeedRecord feed) {
      return (long) MEMBER_BYTES * (feed.members().targets().size() + feed.dropped().size())
          + FilterSet.of(feed.settings().filter()).heapBytes()
          + HeapBytes.of(feed.settings().description());
    }

    @Override
    public @Nullable Charges charges(FeedRecord feed) {
      return context.notifier().charges(feed);
    }

    @Override
    public @Nullable TraceScope trace(FeedRecord feed, List<FeedEvent> events) {
      Tracer tracer = context.notifier().tracer();
      if (!tracer.isOn()) {
        return null;
      }
      List<UserId> targets = events.stream().flatMap(it -> Stream.ofNullable(it.target())).toList();
      return tracer.about(null, feed.watcher(), feed.id(), targets);
    }

    @Override
    public void ended(FeedRecord feed, EndCause cause) {
      context.notifier().ended(feed.name(), feed.watcher(), cause);
    }

    @Override
    public void closed(NotifierSubscription<FeedRecord, FeedSource> feed) {
      forget(feed);
    }
  }
}
