package org.locsip.store.cluster;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jgroups.Address;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.state.ShardHandler;
import org.locsip.notifier.state.Shards;
import org.locsip.store.cluster.Calls.Verb;

/**
 * The shards that this node holds. A node keeps a shard until its next primary owner claims it, and
 * of two claims the one from the later topology wins.
 */
final class OwnedShards {
  private final Calls calls;
  private final Lease lease;
  private final ShardHandler tenant;
  private final AtomicReferenceArray<ShardOwnership> held =
      new AtomicReferenceArray<>(Shards.COUNT);

  /** For each shard, the latest topology in which another node has claimed it. */
  private final int[] yielded = new int[Shards.COUNT];

  private int claims;
  private boolean closed;

  OwnedShards(Calls calls, Lease lease, ShardHandler tenant) {
    this.calls = calls;
    this.lease = lease;
    this.tenant = tenant;
    calls.answer(Verb.YIELD, (from, in) -> Calls.flag(yieldTo(from, in)));
    calls.answer(Verb.SERVED, (from, in) -> served());
  }

  @Nullable ShardOwnership of(int shard) {
    return held.get(shard);
  }

  boolean isFree(int shard) {
    ShardOwnership tenure = held.get(shard);
    return tenure == null || tenure.isReleased();
  }

  boolean serves(int shard) {
    ShardOwnership tenure = held.get(shard);
    return tenure != null && tenure.isServing();
  }

  /** Stakes this node's claim, before it asks the others to yield. */
  synchronized List<ShardOwnership> claim(BitSet shards, int topology, Replicas replicas) {
    long id = (long) topology << Integer.SIZE | ++claims;
    List<ShardOwnership> claimed = new ArrayList<>();
    for (int shard : shards.stream().toArray()) {
      if (!closed && isFree(shard) && topology > yielded[shard]) {
        ShardOwnership tenure = new ShardOwnership(shard, id, lease, replicas, tenant);
        held.set(shard, tenure);
        claimed.add(tenure);
      }
    }
    return claimed;
  }

  /** Whether every other member has let go of these shards. If not, they have begun to. */
  CompletableFuture<Boolean> othersYield(View view, BitSet shards, int topology) {
    byte[] bits = shards.toByteArray();
    ByteBuffer request = ByteBuffer.allocate(Integer.BYTES + bits.length);
    return calls.agreed(view, Verb.YIELD, request.putInt(topology).put(bits).array());
  }

  /** What was held under a lease that has lapsed may have been another node's meanwhile. */
  void releaseLapsed() {
    all().filter(tenure -> !tenure.isEntitled()).forEach(ShardOwnership::release);
  }

  /** Releases every shard, and claims no more. */
  CompletableFuture<Void> close() {
    synchronized (this) {
      closed = true;
    }
    all().forEach(ShardOwnership::release);
    return CompletableFuture.allOf(
        all().map(tenure -> tenure.released).toArray(CompletableFuture<?>[]::new));
  }

  private boolean yieldTo(Address claimant, ByteBuffer request) {
    if (claimant.equals(calls.self())) {
      return true;
    }
    int topology = request.getInt();
    List<ShardOwnership> earlier = new ArrayList<>();
    synchronized (this) {
      for (int shard : BitSet.valueOf(request).stream().toArray()) {
        yielded[shard] = Math.max(yielded[shard], topology);
        ShardOwnership tenure = held.get(shard);
        if (tenure != null && !tenure.isReleased()) {
          if (tenure.id >> Integer.SIZE >= topology) {
            return false;
          }
          earlier.add(tenure);
        }
      }
    }
    earlier.forEach(ShardOwnership::release);
    return earlier.stream().allMatch(ShardOwnership::isReleased);
  }

  /** For each shard, the id of the tenure under which this node serves it, or 0. */
  private byte[] served() {
    ByteBuffer ids = ByteBuffer.allocate(Shards.COUNT * Long.BYTES);
    all().filter(ShardOwnership::isServing).forEach(t -> ids.putLong(t.shard * Long.BYTES, t.id));
    return ids.array();
  }

  private Stream<ShardOwnership> all() {
    return IntStream.range(0, Shards.COUNT).mapToObj(held::get).filter(Objects::nonNull);
  }
}
