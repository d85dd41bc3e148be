package org.locsip.notifier;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.ShardCheckingSender;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.feed.Feeds;
import org.locsip.notifier.feed.Webhooks;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.rls.ListFetcher;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.rls.Lists;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.Store;
import org.locsip.notifier.targets.NotifierContext;

/**
 * One process of a {@link World}. Once it is killed, nothing that it had begun goes any further.
 */
final class Node implements Scheduler, Store, Cluster {
  final Notifier notifier;
  final Lists lists;
  final Feeds feeds;
  final BackEnds backEnds;
  final MemoryBudget memory;
  final SimpleMeterRegistry meters = new SimpleMeterRegistry();

  final Tracer tracer = new Tracer(this::now);

  private final World world;
  private final ChargingOutbox outbox;
  private final Set<Integer> served = new HashSet<>();
  private final Set<CompletableFuture<Message>> unanswered = new LinkedHashSet<>();
  private boolean dead;

  /**
   * Whether NOTIFYs leave only from their tag's shard, which here is a list's but not a Target's.
   */
  boolean guardsDialogs;

  /** While not null, writes wait here in their order. */
  Deque<Runnable> disk;

  Node(World world) {
    this.world = world;
    memory = new MemoryBudget(world.memoryBytes, 1, Shards.COUNT);
    outbox = new ChargingOutbox(this, this, world.enablers.charging());
    NotifierContext context =
        new NotifierContext(
            world.policy,
            new KeyDerivation(new byte[32]),
            this,
            outbox,
            this,
            world.xdms,
            world.fences::get,
            world.enablers,
            (notify, stillWanted) ->
                guardsDialogs
                    ? new ShardCheckingSender(this, world::send, meters).send(notify, stillWanted)
                    : world.send(notify, () -> !dead && stillWanted.getAsBoolean()),
            new NextHops(this, meters),
            memory,
            new EventBudget(world.maxWaitingEvents, 1_000_000, Long.MAX_VALUE, meters),
            world.audit::add,
            world.pairAudit::add,
            tracer,
            meters);
    notifier = new Notifier(context);
    backEnds = new BackEnds(this, world.remote);
    ListPolicy routes =
        new ListPolicy(
            new Users(Set.of("example.com")),
            true,
            List.of("+1555"),
            Map.of(RemoteServer.DOMAIN, "sips:far.example"),
            world.coreRoute,
            world.maxMembers,
            false);
    ListFetcher fetcher =
        (uri, owner) -> CompletableFuture.completedFuture(Optional.ofNullable(world.storedList));
    lists = new Lists(context, routes, notifier, backEnds, fetcher, new SafeXml(64));
    Webhooks webhooks =
        (application, feed, settings, events, mayTransmit) ->
            CompletableFuture.completedFuture(
                new SendResult(
                    mayTransmit.getAsBoolean()
                        ? world.webhook.apply(events)
                        : SendResult.Kind.RETURNED));
    feeds =
        new Feeds(context, routes, fetcher, webhooks, notifier::isOverloaded, Duration.ofDays(1));
  }

  void gain(int shard) {
    List<Stored> records =
        outbox.restore(
            world.store.records.values().stream()
                .filter(record -> Shards.of(record.key().home()) == shard)
                .toList());
    notifier
        .restore(shard, records)
        .thenCompose(done -> lists.restore(shard, records))
        .thenCompose(done -> feeds.restore(shard, records))
        .thenRun(() -> served.add(shard));
  }

  CompletionStage<Void> lose(int shard) {
    served.remove(shard);
    return notifier
        .release(shard)
        .thenCompose(done -> lists.release(shard))
        .thenCompose(done -> feeds.release(shard))
        .thenRun(() -> outbox.release(shard));
  }

  void kill() {
    dead = true;
    served.clear();
    List.copyOf(unanswered).forEach(call -> call.completeExceptionally(new IOException("gone")));
  }

  @Override
  public boolean serves(int shard) {
    return served.contains(shard);
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    Node owner = world.ownerOf(shard);
    if (owner == null) {
      return CompletableFuture.failedFuture(new IOException("nobody serves " + shard));
    }
    CompletableFuture<Message> answer = new CompletableFuture<>();
    owner.unanswered.add(answer);
    (Feeds.takes(request) ? owner.feeds.receive(request) : owner.notifier.receive(request))
        .thenAccept(answer::complete);
    return answer.whenComplete((message, failure) -> owner.unanswered.remove(answer));
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    throw new AssertionError("the notifier broadcasts nothing");
  }

  @Override
  public CompletionStage<Void> save(Stored record) {
    return write(() -> world.store.save(record));
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    return write(() -> world.store.remove(key));
  }

  @Override
  public CompletionStage<Optional<Stored>> read(Stored.Key key) {
    return write(() -> world.store.read(key));
  }

  private <T> CompletionStage<T> write(Supplier<CompletionStage<T>> change) {
    return disk == null
        ? change.get()
        : CompletableFuture.supplyAsync(change, disk::addLast).thenCompose(stage -> stage);
  }

  void write(int count) {
    for (int i = 0; i < count && disk != null && !disk.isEmpty(); i++) {
      disk.removeFirst().run();
    }
  }

  @Override
  public Instant now() {
    return world.scheduler.now();
  }

  @Override
  public void run(ShardKey key, Runnable task) {
    world.scheduler.run(key, whileAlive(task));
  }

  @Override
  public void runFirst(ShardKey key, Runnable task) {
    world.scheduler.runFirst(key, whileAlive(task));
  }

  @Override
  public Cancellable runAt(Instant time, ShardKey key, Runnable task) {
    return world.scheduler.runAt(time, key, whileAlive(task));
  }

  @Override
  public boolean isOverloaded(ShardKey key) {
    return world.scheduler.isOverloaded(key);
  }

  private Runnable whileAlive(Runnable task) {
    return () -> {
      if (!dead) {
        task.run();
      }
    };
  }
}
