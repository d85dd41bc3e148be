package org.locsip.notifier.locationuri;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.runtime.Store;
import org.locsip.policy.Watcher;

/** The location URIs of this node's shards. Each shard's are used only on its own thread. */
public final class LocationUriShards implements ShardState, PersonalState {
  /** The record, its timer and its place in the maps, without the texts. */
  private static final long ENTRY_BYTES = 500;

  private record Entry(LocationUri uri, Scheduler.Cancellable timer) {}

  private final Scheduler scheduler;
  private final RetryingStore store;
  private final MemoryBudget memory;
  private final AtomicReferenceArray<@Nullable Shard> shards =
      new AtomicReferenceArray<>(Shards.COUNT);

  public LocationUriShards(Store store, Scheduler scheduler, MemoryBudget memory) {
    this.scheduler = scheduler;
    this.store = new RetryingStore(store, scheduler);
    this.memory = memory;
  }

  public CompletionStage<Message> receive(LocationUriMessage message) {
    CompletableFuture<Message> answer = new CompletableFuture<>();
    scheduler.run(
        Shards.keyOf(message.shard()),
        () -> {
          Shard shard = shards.get(message.shard());
          if (shard == null) {
            answer.complete(Refused.MOVED);
          } else if (message instanceof LocationUriMessage.Add add) {
            shard.add(add.uri(), add.limit(), answer::complete);
          } else if (message instanceof LocationUriMessage.Find find) {
            Entry entry = shard.byHash.get(find.hash());
            answer.complete(new LocationUriMessage.Found(entry == null ? null : entry.uri()));
          }
        });
    return answer;
  }

  @Override
  public CompletionStage<Void> restore(int number, List<Stored> records) {
    return CompletableFuture.runAsync(
        () -> {
          Shard shard = new Shard(number);
          shards.set(number, shard);
          for (Stored record : records) {
            if (record instanceof LocationUri uri) {
              shard.keep(uri);
            }
          }
        },
        threadOf(number));
  }

  @Override
  public CompletionStage<Void> release(int number) {
    return CompletableFuture.runAsync(
        () -> {
          Shard shard = shards.getAndSet(number, null);
          if (shard != null) {
            List.copyOf(shard.byHash.keySet()).forEach(shard::forget);
          }
          store.release(number);
        },
        threadOf(number));
  }

  @Override
  public CompletableFuture<Holdings> holdingsOf(Set<UserId> person) {
    return inEachShard(shard -> shard.covered(Erased.allOf(person)))
        .thenApply(uris -> Holdings.of(uris.stream().map(LocationUriShards::describe).toList()));
  }

  private static Holdings.Watching describe(LocationUri uri) {
    Watcher requester = Watcher.of(uri.requester().watcher());
    return new Holdings.Watching(
        Holdings.Kind.LOCATION_URI, uri.target(), requester, uri.expires());
  }

  @Override
  public CompletableFuture<?> erase(Erased erased, boolean graceful) {
    return inEachShard(
        shard -> {
          List<LocationUri> uris = shard.covered(erased);
          for (LocationUri uri : uris) {
            shard.forget(uri.hash());
            var unused = store.remove(uri.key());
          }
          return uris;
        });
  }

  private CompletableFuture<List<LocationUri>> inEachShard(
      Function<Shard, List<LocationUri>> task) {
    return PersonalState.all(
            IntStream.range(0, Shards.COUNT)
                .mapToObj(
                    number ->
                        CompletableFuture.supplyAsync(
                            () ->
                                Optional.ofNullable(shards.get(number)).map(task).orElse(List.of()),
                            threadOf(number))))
        .thenApply(parts -> parts.stream().flatMap(List::stream).toList());
  }

  private Executor threadOf(int shard) {
    return task -> scheduler.run(Shards.keyOf(shard), task);
  }

  private static long heapBytes(LocationUri uri) {
    return ENTRY_BYTES + uri.target().uri().length() + 4L * uri.requester().name().length();
  }

  private final class Shard {
    private final int number;
    private final Map<String, Entry> byHash = new HashMap<>();
    private final Map<ShardKey, Integer> countByRequester = new HashMap<>();

    Shard(int number) {
      this.number = number;
    }

    void add(LocationUri uri, int limit, Consumer<Message> reply) {
      MemoryBudget.Demand demand =
          uri.requester().kind() == Requester.Kind.EMERGENCY
              ? MemoryBudget.Demand.EMERGENCY
              : MemoryBudget.Demand.NEW;
      if (countByRequester.getOrDefault(uri.requester().home(), 0) >= limit) {
        String cause = "the requester is at its limit of " + limit + " location URIs";
        reply.accept(new Refused(Refused.Kind.OVER_LIMIT, cause));
      } else if (!memory.admits(number, demand, heapBytes(uri))) {
        reply.accept(Refused.MEMORY_FULL);
      } else {
        keep(uri);
        var unused =
            store
                .saveOnce(uri)
                .whenCompleteAsync(
                    (done, failure) -> {
                      if (failure != null) {
                        forget(uri.hash());
                      }
                      reply.accept(failure == null ? Message.DONE : Refused.NOT_STORED);
                    },
                    threadOf(number));
      }
    }

    void keep(LocationUri uri) {
      forget(uri.hash()); // A message may arrive twice.
      Runnable expire =
          () -> {
            if (forget(uri.hash())) {
              var unused = store.remove(uri.key());
            }
          };
      byHash.put(
          uri.hash(), new Entry(uri, scheduler.runAt(uri.expires(), Shards.keyOf(number), expire)));
      countByRequester.merge(uri.requester().home(), 1, Integer::sum);
      memory.add(number, heapBytes(uri));
    }

    List<LocationUri> covered(Erased erased) {
      return byHash.values().stream().map(Entry::uri).filter(uri -> uri.isErased(erased)).toList();
    }

    /** Returns whether it was here. */
    boolean forget(String hash) {
      Entry entry = byHash.remove(hash);
      if (entry == null) {
        return false;
      }
      entry.timer().cancel();
      countByRequester.computeIfPresent(
          entry.uri().requester().home(), (home, count) -> count == 1 ? null : count - 1);
      memory.add(number, -heapBytes(entry.uri()));
      return true;
    }
  }
}
