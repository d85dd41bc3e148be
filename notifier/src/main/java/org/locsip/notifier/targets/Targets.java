package org.locsip.notifier.targets;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.StoredEvents;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.ShardState;

/**
 * The Targets in use on this node. One is made when work for it arrives, and dropped when it has
 * none. Any thread may call this.
 */
public final class Targets {
  /**
   * Brings a Target's stored watchers back, on its thread. It takes their stored events out of the
   * set.
   */
  @FunctionalInterface
  public interface WatchRestorer {
    void restore(
        Target target,
        @Nullable TargetRecord saved,
        List<SubscriptionRecord> subscriptions,
        Set<Stored.Key> unclaimed);
  }

  private final Scheduler scheduler;
  private final AtomicReferenceArray<@Nullable Shard> shards =
      new AtomicReferenceArray<>(Shards.COUNT);
  private final TargetServices services;

  public Targets(NotifierContext context) {
    scheduler = context.scheduler();
    services = TargetServices.of(context, this::size);
  }

  public NotifierContext context() {
    return services.context();
  }

  /** Null unless this node has the shard. */
  public @Nullable Shard shardOf(ShardKey key) {
    return shards.get(Shards.of(key));
  }

  public Stream<Target> all() {
    return heldShards().flatMap(shard -> shard.targets.values().stream());
  }

  public int size() {
    return heldShards().mapToInt(shard -> shard.targets.size()).sum();
  }

  private Stream<Shard> heldShards() {
    return IntStream.range(0, Shards.COUNT).mapToObj(shards::get).filter(Objects::nonNull);
  }

  /** Whether new work with that key is refused, unless it is an emergency. */
  public boolean isOverloaded(ShardKey key) {
    return scheduler.isOverloaded(key)
        || services.store().unconfirmedWrites() >= OverloadThresholds.MAX_UNCONFIRMED_WRITES;
  }

  /**
   * No watcher is sent a fix from these sources again, however long it has waited. All Targets are
   * searched, as a fix may wait under a URI that is no longer its Target's alias.
   */
  public void withdraw(List<String> sources) {
    if (services.withdrawnSources().addAll(sources)) {
      IntStream.range(0, Shards.COUNT)
          .forEach(
              number -> scheduler.run(Shards.keyOf(number), () -> withdrawIn(number, sources)));
    }
  }

  private void withdrawIn(int number, List<String> sources) {
    Shard shard = shards.get(number);
    if (shard != null) {
      shard.targets.values().stream()
          .filter(Target::mayHoldWithdrawnFix)
          .forEach(target -> target.withdraw(sources));
    }
  }

  /** Reads every Target, each on its thread and out of turn. */
  public <T> CompletableFuture<List<T>> readAll(Function<Target, Stream<T>> read) {
    return PersonalState.all(
            IntStream.range(0, Shards.COUNT)
                .mapToObj(
                    number ->
                        CompletableFuture.supplyAsync(
                            () -> targetsIn(number).flatMap(read).toList(),
                            work -> scheduler.run(Shards.keyOf(number), work))))
        .thenApply(parts -> parts.stream().flatMap(List::stream).toList());
  }

  private Stream<Target> targetsIn(int number) {
    return Stream.ofNullable(shards.get(number)).flatMap(shard -> shard.targets.values().stream());
  }

  /** Runs a request in the Target's turn. */
  public void serve(UserId id, Consumer<? super Refused> reply, Consumer<Target> request) {
    visit(id, false, reply, target -> target.executor().serve(reply, () -> request.accept(target)));
  }

  /** Runs a request on the Target's thread, out of turn. An urgent one goes ahead of others. */
  public void visit(
      UserId id, boolean urgent, Consumer<? super Refused> reply, Consumer<Target> request) {
    ShardKey key = ShardKey.of(id);
    Runnable task =
        () -> {
          Shard shard = shardOf(key);
          if (shard == null) {
            reply.accept(Refused.MOVED);
            return;
          }
          Target target = shard.target(id, null);
          target.executor().serveNow(reply, () -> request.accept(target));
          target.afterTask();
        };
    if (urgent) {
      scheduler.runFirst(key, task);
    } else {
      scheduler.run(key, task);
    }
  }

  /** The Targets here whose rules may be this user's. One that is not in use has fetched none. */
  public Stream<UserId> governedBy(UserId owner) {
    return Stream.concat(Stream.of(owner), services.aliases().targetsOf(owner).stream())
        .filter(
            id -> {
              Shard shard = shardOf(ShardKey.of(id));
              return shard != null && shard.targets.containsKey(id);
            });
  }

  /** See {@link ShardState#restore}. */
  public CompletionStage<Void> restore(int number, List<Stored> records, WatchRestorer watches) {
    Map<UserId, TargetRecord> saved = new HashMap<>();
    Map<UserId, List<SubscriptionRecord>> watched = new HashMap<>();
    for (Stored record : records) {
      if (record instanceof TargetRecord target) {
        saved.put(target.target(), target);
        watched.computeIfAbsent(target.target(), none -> new ArrayList<>());
      } else if (record instanceof SubscriptionRecord one) {
        watched.computeIfAbsent(one.subscription().target(), none -> new ArrayList<>()).add(one);
      }
    }
    Set<Stored.Key> unclaimed = StoredEvents.among(records, StoredEvent.Local.class);
    return onThreadOf(
        number,
        () -> {
          Shard shard = new Shard(services);
          shards.set(number, shard);
          shardsChanged();
          services.prefetch().shardRestored(scheduler.now());
          watched.forEach(
              (id, subscriptions) -> {
                TargetRecord own = saved.get(id);
                Target target = shard.target(id, own);
                boolean isWatched =
                    !subscriptions.isEmpty() || (own != null && !own.rangeWatches().isEmpty());
                Runnable restoreWatches =
                    () -> watches.restore(target, own, subscriptions, unclaimed);
                target.executor().guarded(() -> target.restore(isWatched, restoreWatches));
              });
          unclaimed.forEach(services.store()::remove);
        });
  }

  public void beginStop() {
    services.prefetch().beginStop();
  }

  /** See {@link ShardState#release}. */
  public CompletionStage<Void> release(int number) {
    return onThreadOf(
        number,
        () -> {
          Shard shard = shards.getAndSet(number, null);
          if (shard != null) {
            shard.close();
          }
          services.store().release(number);
          shardsChanged();
        });
  }

  private synchronized void shardsChanged() {
    context().memory().serve((double) heldShards().count() / Shards.COUNT);
  }

  private CompletableFuture<Void> onThreadOf(int shard, Runnable task) {
    return CompletableFuture.runAsync(task, work -> scheduler.run(Shards.keyOf(shard), work));
  }
}
