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
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.cluster.ClusterRpc.Operation;

/**
 * The shards that this node owns. It keeps a shard until the next primary owner claims it, or its
 * own lease expires. Of two claims, the one made in the later Infinispan topology wins.
 */
final class OwnedShards {
  private final ClusterRpc rpc;
  private final Lease lease;
  private final ShardHandler handler;
  private final AtomicReferenceArray<ShardOwnership> owned;

  /** For each shard, the latest topology in which another node has claimed it. */
  private final int[] claimedElsewhere;

  private int claims;
  private boolean closed;

  OwnedShards(ClusterRpc rpc, Lease lease, ShardHandler handler, int shards) {
    this.rpc = rpc;
    this.lease = lease;
    this.handler = handler;
    owned = new AtomicReferenceArray<>(shards);
    claimedElsewhere = new int[shards];
    rpc.handleNow(Operation.RELEASE_SHARDS, (from, in) -> ClusterRpc.flag(releaseTo(from, in)));
    rpc.handleNow(Operation.LIST_SERVED_SHARDS, (from, in) -> served());
  }

  @Nullable ShardOwnership of(int shard) {
    return owned.get(shard);
  }

  boolean isFree(int shard) {
    ShardOwnership ownership = owned.get(shard);
    return ownership == null || ownership.isReleased();
  }

  boolean serves(int shard) {
    ShardOwnership ownership = owned.get(shard);
    return ownership != null && ownership.isServing();
  }

  int countServed() {
    return (int) all().filter(ShardOwnership::isServing).count();
  }

  /** Records this node's claims, which must precede {@link #requestRelease}. Returns those made. */
  synchronized List<ShardOwnership> claim(BitSet shards, int topology, ShardWriter writer) {
    long epoch = (long) topology << Integer.SIZE | ++claims;
    List<ShardOwnership> claimed = new ArrayList<>();
    for (int shard : shards.stream().toArray()) {
      if (!closed && isFree(shard) && topology > claimedElsewhere[shard]) {
        ShardOwnership ownership = new ShardOwnership(shard, epoch, lease, writer, handler);
        owned.set(shard, ownership);
        claimed.add(ownership);
      }
    }
    return claimed;
  }

  /** Asks every other member to release these shards. True once all have finished doing so. */
  CompletableFuture<Boolean> requestRelease(View view, BitSet shards, int topology) {
    byte[] bits = shards.toByteArray();
    ByteBuffer request = ByteBuffer.allocate(Integer.BYTES + bits.length);
    return rpc.allConfirm(
        view, Operation.RELEASE_SHARDS, request.putInt(topology).put(bits).array());
  }

  /**
   * Releases the shards claimed under an expired lease: another node may have served them since.
   */
  void releaseExpired() {
    all().filter(ownership -> !ownership.hasLease()).forEach(ShardOwnership::release);
  }

  /** Releases every shard, and claims no more. */
  CompletableFuture<Void> close() {
    synchronized (this) {
      closed = true;
    }
    all().forEach(ShardOwnership::release);
    return CompletableFuture.allOf(
        all().map(ownership -> ownership.released).toArray(CompletableFuture<?>[]::new));
  }

  private boolean releaseTo(Address claimant, ByteBuffer request) {
    if (claimant.equals(rpc.self())) {
      return true;
    }
    int topology = request.getInt();
    List<ShardOwnership> earlier = new ArrayList<>();
    synchronized (this) {
      for (int shard : BitSet.valueOf(request).stream().toArray()) {
        claimedElsewhere[shard] = Math.max(claimedElsewhere[shard], topology);
        ShardOwnership ownership = owned.get(shard);
        if (ownership != null && !ownership.isReleased()) {
          if (ownership.epoch >> Integer.SIZE >= topology) {
            return false;
          }
          earlier.add(ownership);
        }
      }
    }
    earlier.forEach(ShardOwnership::release);
    return earlier.stream().allMatch(ShardOwnership::isReleased);
  }

  /** For each shard, the epoch in which this node serves it, or 0. */
  private byte[] served() {
    ByteBuffer epochs = ByteBuffer.allocate(owned.length() * Long.BYTES);
    all()
        .filter(ShardOwnership::isServing)
        .forEach(t -> epochs.putLong(t.shard * Long.BYTES, t.epoch));
    return epochs.array();
  }

  private Stream<ShardOwnership> all() {
    return IntStream.range(0, owned.length()).mapToObj(owned::get).filter(Objects::nonNull);
  }
}
