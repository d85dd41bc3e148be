package org.locsip.store.disk;

import io.reactivex.rxjava3.core.Flowable;
import io.reactivex.rxjava3.schedulers.Schedulers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.infinispan.commons.marshall.WrappedBytes;
import org.infinispan.commons.util.IntSet;
import org.infinispan.commons.util.concurrent.CompletableFutures;
import org.infinispan.factories.GlobalComponentRegistry;
import org.infinispan.persistence.spi.InitializationContext;
import org.infinispan.persistence.spi.MarshallableEntry;
import org.infinispan.persistence.spi.MarshallableEntryFactory;
import org.infinispan.persistence.spi.NonBlockingStore;
import org.infinispan.util.concurrent.BlockingManager;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;

/**
 * The shards on the disk as an Infinispan store, a segment being a shard. Infinispan's own
 * soft-index file store refuses all writes after a full disk, and keeps replaced records for no
 * bounded time.
 */
@SuppressWarnings("NullAway.Init") // Infinispan makes it, and then calls start.
public final class CacheStore implements NonBlockingStore<String, Object> {
  private final Set<Integer> disowned = ConcurrentHashMap.newKeySet();
  private ShardStore shards;
  private TransferFailure transferFailure;
  private MarshallableEntryFactory<String, Object> entries;
  private BlockingManager blocking;
  private Executor nonBlocking;

  @Override
  public CompletionStage<Void> start(InitializationContext context) {
    shards =
        GlobalComponentRegistry.componentOf(context.getCache().getCacheManager(), ShardStore.class);
    transferFailure =
        GlobalComponentRegistry.componentOf(
            context.getCache().getCacheManager(), TransferFailure.class);
    entries = context.getMarshallableEntryFactory();
    blocking = context.getBlockingManager();
    nonBlocking = context.getNonBlockingExecutor();
    // The node then rejoins, and is refilled by the others.
    shards.onDamage(transferFailure::report);
    return CompletableFutures.completedNull();
  }

  @Override
  public CompletionStage<Void> stop() {
    return CompletableFutures.completedNull();
  }

  @Override
  public Set<Characteristic> characteristics() {
    return EnumSet.of(Characteristic.BULK_READ, Characteristic.SEGMENTABLE);
  }

  /** Infinispan goes on in a thread of its own, so that it never holds up the next commit. */
  @Override
  public CompletionStage<Void> write(int segment, MarshallableEntry<? extends String, ?> written) {
    Object value = written.getValue();
    Entry entry = new Entry(value instanceof WrappedBytes w ? w.getBytes() : (byte[]) value);
    return shards
        .write(entry)
        .whenCompleteAsync(
            (done, failure) -> {
              // The write may belong to a state transfer, whose failure Infinispan would only log.
              if (failure != null && !shards.isComplete(entry.shard())) {
                transferFailure.report();
              }
            },
            nonBlocking);
  }

  @Override
  public CompletionStage<@Nullable MarshallableEntry<String, Object>> load(
      int segment, Object key) {
    String name = (String) key;
    return shards
        .find(name.charAt(0), name.substring(1))
        .thenApplyAsync(found -> found.map(this::wrap).orElse(null), nonBlocking);
  }

  @Override
  public Publisher<MarshallableEntry<String, Object>> publishEntries(
      IntSet segments, @Nullable Predicate<? super String> filter, boolean includeValues) {
    return Flowable.fromIterable(segments)
        .concatMap(shard -> Flowable.fromIterable(read(shard).all()), 1)
        .filter(entry -> filter == null || filter.test(entry.key()))
        .map(this::wrap)
        .subscribeOn(Schedulers.from(blocking.asExecutor("publish")));
  }

  /** A write that came late may have left something in a shard that was given away. */
  @Override
  public CompletionStage<Void> addSegments(IntSet segments) {
    return blocking.runBlocking(
        () -> segments.intStream().filter(disowned::remove).forEach(this::erase), "add");
  }

  @Override
  public CompletionStage<Void> removeSegments(IntSet segments) {
    return blocking.runBlocking(
        () -> segments.intStream().filter(disowned::add).forEach(this::erase), "remove");
  }

  @Override
  public CompletionStage<Boolean> delete(int segment, Object key) {
    throw new UnsupportedOperationException("a removal is written as an entry, with its stamp");
  }

  @Override
  public CompletionStage<Void> clear() {
    throw new UnsupportedOperationException("the store is never cleared");
  }

  private MarshallableEntry<String, Object> wrap(Entry entry) {
    return entries.create(entry.key(), (Object) entry.bytes());
  }

  private Contents read(int shard) {
    try {
      return shards.read(shard);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void erase(int shard) {
    try {
      shards.erase(shard);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
