package org.locsip.notifier;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.targets.NotifierContext;

/** The Targets in use. One is made when work for it arrives, and dropped when it has none. */
final class Targets implements ShardState {
  final NotifierContext outside;
  final RetryingStore store;
  final NotifierMetrics tally;
  final RulesPrefetchQueue reveille = new RulesPrefetchQueue();

  /** The subscriptions that can be refreshed in a dialog of their own. */
  final Map<DialogId, LiveSubscription> dialogs = new ConcurrentHashMap<>();

  private final AtomicReferenceArray<@Nullable Shard> shards =
      new AtomicReferenceArray<>(Shards.COUNT);

  /** For each user, the Targets that may be following that user's rules as their alias's. */
  private final Map<UserId, List<UserId>> borrowers = new ConcurrentHashMap<>();

  Targets(NotifierContext outside) {
    this.outside = outside;
    store = new RetryingStore(outside.store(), outside.scheduler());
    tally = new NotifierMetrics(outside.meters(), this::size);
  }

  @Nullable Shard shardOf(UserId home) {
    return shards.get(Shards.of(home));
  }

  @Nullable Shard shardOf(ShardKey key) {
    return shards.get(Shards.of(key));
  }

  private Stream<Shard> held() {
    return IntStream.range(0, Shards.COUNT).mapToObj(shards::get).filter(Objects::nonNull);
  }

  Stream<Target> all() {
    return held().flatMap(shard -> shard.targets.values().stream());
  }

  int size() {
    return held().mapToInt(shard -> shard.targets.size()).sum();
  }

  /** Runs a request on the Target's thread, whether or not the Target stands still. */
  void run(UserId id, Consumer<? super Refused> reply, Consumer<Target> request) {
    outside.scheduler().run(ShardKey.of(id), () -> visit(id, reply, request));
  }

  void runFirst(UserId id, Consumer<? super Refused> reply, Consumer<Target> request) {
    outside.scheduler().runFirst(ShardKey.of(id), () -> visit(id, reply, request));
  }

  /** Runs a request in its turn. */
  void serve(UserId id, Consumer<? super Refused> reply, Consumer<Target> request) {
    run(id, reply, target -> target.turns().serve(reply, () -> request.accept(target)));
  }

  private void visit(UserId id, Consumer<? super Refused> reply, Consumer<Target> request) {
    Shard shard = shardOf(id);
    if (shard == null) {
      reply.accept(Refused.MOVED);
      return;
    }
    Target target = shard.targets.computeIfAbsent(id, absent -> new Target(id, this, shard, null));
    Turns.answering(reply, () -> request.accept(target));
    target.dropIfIdle();
  }

  // Rules

  /** The Targets here whose rules may be this user's. One that is not in use has fetched none. */
  Stream<UserId> following(UserId owner) {
    return Stream.concat(Stream.of(owner), borrowers.getOrDefault(owner, List.of()).stream())
        .filter(
            id -> {
              Shard shard = shardOf(id);
              return shard != null && shard.targets.containsKey(id);
            });
  }

  void borrow(UserId owner, UserId borrower) {
    borrowers.merge(
        owner, List.of(borrower), (old, one) -> Stream.concat(old.stream(), one.stream()).toList());
  }

  void giveBack(UserId owner, UserId borrower) {
    borrowers.computeIfPresent(
        owner,
        (key, old) -> {
          List<UserId> rest = new ArrayList<>(old);
          rest.remove(borrower);
          return rest.isEmpty() ? null : List.copyOf(rest);
        });
  }

  // Shards

  @Override
  public CompletionStage<Void> restore(int number, List<Stored> records) {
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
    return onThreadOf(
        number,
        () -> {
          Shard shard = new Shard(outside);
          shards.set(number, shard);
          reveille.shardRestored(outside.scheduler().now());
          watched.forEach(
              (id, subscriptions) -> {
                Target target = new Target(id, this, shard, saved.get(id));
                shard.targets.put(id, target);
                target.turns().guarded(() -> target.restore(saved.get(id), subscriptions));
              });
        });
  }

  @Override
  public CompletionStage<Void> release(int number) {
    return onThreadOf(
        number,
        () -> {
          Shard shard = shards.getAndSet(number, null);
          if (shard != null) {
            shard.close();
          }
          store.release(number);
        });
  }

  private CompletableFuture<Void> onThreadOf(int shard, Runnable task) {
    ShardKey anyone = new ShardKey(Shards.tagIn(shard));
    return CompletableFuture.runAsync(task, work -> outside.scheduler().run(anyone, work));
  }
}
