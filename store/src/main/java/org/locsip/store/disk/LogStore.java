package org.locsip.store.disk;

import io.reactivex.rxjava3.core.Flowable;
import io.reactivex.rxjava3.schedulers.Schedulers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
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
 * The shards' logs as an Infinispan store, a segment being a shard. docs/durability.md says why it
 * is not the soft-index file store.
 */
@SuppressWarnings("NullAway.Init") // Infinispan makes it, and then calls start.
public final class LogStore implements NonBlockingStore<String, Object> {
  private final Set<Integer> disowned = ConcurrentHashMap.newKeySet();
  private ShardLogs logs;
  private TransferFailure transferFailure;
  private MarshallableEntryFactory<String, Object> entries;
  private BlockingManager blocking;

  @Override
  public CompletionStage<Void> start(InitializationContext context) {
    logs =
        GlobalComponentRegistry.componentOf(context.getCache().getCacheManager(), ShardLogs.class);
    transferFailure =
        GlobalComponentRegistry.componentOf(
            context.getCache().getCacheManager(), TransferFailure.class);
    entries = context.getMarshallableEntryFactory();
    blocking = context.getBlockingManager();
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

  /** On the caller's thread: a write to the page cache takes less than a hand-off would. */
  @Override
  public CompletionStage<Void> write(int segment, MarshallableEntry<? extends String, ?> written) {
    Object value = written.getValue();
    Entry entry = new Entry(value instanceof WrappedBytes w ? w.getBytes() : (byte[]) value);
    try {
      logs.append(entry);
      return CompletableFutures.completedNull();
    } catch (IOException e) {
      // The write may belong to a state transfer, whose failure Infinispan would only log.
      if (!logs.of(entry.shard()).isComplete()) {
        transferFailure.report();
      }
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public CompletionStage<@Nullable MarshallableEntry<String, Object>> load(
      int segment, Object key) {
    String name = (String) key;
    return blocking.supplyBlocking(
        () -> read(name.charAt(0)).find(name.substring(1)).map(this::wrap).orElse(null), "load");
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
      return logs.of(shard).read();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void erase(int shard) {
    try {
      logs.of(shard).erase();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
