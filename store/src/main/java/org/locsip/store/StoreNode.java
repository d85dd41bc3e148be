package org.locsip.store;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.notifier.runtime.Store;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardStore;

/**
 * The store and the cluster of one node, from its start to its stop. It encodes and counts the
 * writes, and bounds those that wait for a slow disk or a slow node.
 */
public abstract class StoreNode implements Store, Cluster, Closeable {
  private static final long MAX_PENDING_BYTES = 128L << 20;
  private static final int OVERHEAD_BYTES = 400;

  protected final Codec codec;
  private final AtomicLong pendingBytes = new AtomicLong();
  private final Counter stored;
  private final Counter failed;

  protected StoreNode(Codec codec, MeterRegistry meters) {
    this.codec = codec;
    stored = meters.counter("locsip.store.writes", "outcome", "stored");
    failed = meters.counter("locsip.store.writes", "outcome", "failed");
    Gauge.builder("locsip.store.pending.bytes", pendingBytes::get).register(meters);
  }

  /** Starts passing this node's shards to the handler. */
  public abstract void start(ShardHandler handler) throws IOException;

  /** Whether the state is loaded, and this node is with the majority. */
  public abstract boolean isReady();

  /** Stops serving, and finishes the writes that were begun. */
  public abstract void leave();

  /** An empty value removes the record. */
  protected abstract CompletionStage<Void> write(Stored.Key key, byte[] value);

  /** Reads this node's copy of a shard that it owns. */
  protected abstract CompletionStage<Optional<Entry>> find(int shard, String name);

  @Override
  public CompletionStage<Void> save(Stored record) {
    return admit(record.key(), codec.writer().apply(record));
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    return admit(key, new byte[0]);
  }

  @Override
  public CompletionStage<Optional<Stored>> read(Stored.Key key) {
    return find(Shards.of(key.home()), Codec.name(key))
        .thenApply(found -> found.map(entry -> (Stored) codec.reader().apply(entry.value())));
  }

  /** This node's files. It fails while a cluster's node is not a member. */
  protected abstract ShardStore disk() throws IOException;

  /** The homes of the served shards' records that hold one of these texts. It reads them all. */
  public List<ShardKey> homesOfRecordsWith(List<String> texts) throws IOException {
    // A stored text follows its length, so a longer one that begins with it does not match.
    List<String> stored =
        texts.stream()
            .map(text -> text.length() < 128 ? (char) text.length() + text : text)
            .toList();
    List<ShardKey> homes = new ArrayList<>();
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      for (Entry entry : serves(shard) ? disk().read(shard).live() : List.<Entry>of()) {
        String home = Codec.home(entry.name());
        String value = new String(entry.value(), StandardCharsets.ISO_8859_1);
        if (texts.contains(home) || stored.stream().anyMatch(value::contains)) {
          homes.add(new ShardKey(home));
        }
      }
    }
    return homes;
  }

  /** See {@link ShardStore#sweepSoon}. */
  public CompletableFuture<Void> sweepSoon() throws IOException {
    return disk().sweepSoon();
  }

  private CompletionStage<Void> admit(Stored.Key key, byte[] value) {
    long weight = value.length + (long) OVERHEAD_BYTES;
    CompletionStage<Void> result =
        pendingBytes.addAndGet(weight) > MAX_PENDING_BYTES
            ? CompletableFuture.failedFuture(new IOException("too many writes are waiting"))
            : write(key, value);
    return result.whenComplete(
        (done, failure) -> {
          pendingBytes.addAndGet(-weight);
          (failure == null ? stored : failed).increment();
        });
  }
}
