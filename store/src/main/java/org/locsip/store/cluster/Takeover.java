package org.locsip.store.cluster;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.store.cluster.ClusterRpc.Operation;
import org.locsip.store.cluster.Recovery.Recovered;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Stamp;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes this node serve the shards of which Infinispan has made it the primary owner. It runs on
 * one thread, and blocks. The steps are:
 *
 * <ol>
 *   <li>Confirm that no node outside the view can still hold a lease.
 *   <li>Claim the shards, and wait until the other members have released them.
 *   <li>Read each shard's log. If it lacks the recovery marker, the cluster has just started, and
 *       the shard is first copied into the cache by {@link Recovery}.
 *   <li>Pass the records to the handler.
 * </ol>
 *
 * <p>Shard 0 holds the cluster's secret, and a node takes no other shard until it knows that.
 */
final class Takeover {
  private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
  private static final String SECRET_NAME = "secret";
  private static final int SECRET_SHARD = 0;
  private static final int COPY_ENTRIES = 500;
  private static final int POLL_MILLIS = 10;

  private final NodeContext context;
  private final ClusterRpc rpc;
  private final Lease lease;
  private final OwnedShards ownedShards;
  private final Recovery recovery;
  private final Disk disk;
  private final Time time;
  private volatile boolean knowsSecret;

  Takeover(
      NodeContext context,
      ClusterRpc rpc,
      Lease lease,
      OwnedShards ownedShards,
      Recovery recovery,
      Disk disk) {
    this.context = context;
    this.rpc = rpc;
    this.lease = lease;
    this.ownedShards = ownedShards;
    this.recovery = recovery;
    this.disk = disk;
    time = context.time();
    rpc.handleNow(Operation.GET_SECRET, (from, in) -> secret(in.get() == 1));
  }

  boolean knowsSecret() {
    return knowsSecret;
  }

  /** Takes over the shards that it can. The rest are left for the next call. */
  void takeOverPending(ShardCache cache, ShardWriter writer) throws IOException {
    View view = rpc.view();
    ShardCache.Topology topology = cache.topology();
    if (view == null || !lease.isHeld()) {
      return;
    }
    fetchSecret();
    BitSet pending = new BitSet();
    for (int shard = 0; shard < context.shards(); shard++) {
      boolean primary = topology.isPrimary().test(shard);
      pending.set(
          shard, primary && ownedShards.isFree(shard) && (knowsSecret || shard == SECRET_SHARD));
    }
    if (pending.isEmpty() || !time.await(lease.confirmNoOutsiderServes(view))) {
      return;
    }
    List<ShardOwnership> claimed = ownedShards.claim(pending, topology.id(), writer);
    int taken = 0;
    try {
      while (!claimed.isEmpty()
          && !time.await(ownedShards.requestRelease(view, pending, topology.id()))) {
        if (!view.equals(rpc.view()) || topology.id() != cache.topology().id()) {
          return;
        }
        time.sleep(POLL_MILLIS);
      }
      // Each shard is read while the handler restores the previous one.
      CompletableFuture<Void> restoring = CompletableFuture.completedFuture(null);
      for (ShardOwnership ownership : claimed) {
        Optional<Contents> contents = read(ownership, cache, view);
        if (contents.isEmpty()) {
          return;
        }
        time.await(restoring);
        restoring = restore(ownership, contents.get());
        taken++;
      }
      time.await(restoring);
    } finally {
      claimed.subList(taken, claimed.size()).forEach(ShardOwnership::release);
      LOG.debug("Took {} shards in topology {}", taken, topology.id());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private CompletableFuture<Void> restore(ShardOwnership ownership, Contents contents) {
    return ownership
        .restore(context.codec().records(contents))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                ownership.release();
              }
            });
  }

  /**
   * Empty if the shard cannot be read yet, because it is moving or the cluster is still forming.
   */
  private Optional<Contents> read(ShardOwnership ownership, ShardCache cache, View view)
      throws IOException {
    Contents contents = disk.read(ownership.shard);
    if (!cache.topology().isPrimary().test(ownership.shard)) {
      // The log may have been erased while it was read.
      return Optional.empty();
    }
    if (contents.hasRecoveryMarker()) {
      ownership.open(contents.highest().generation());
    } else if (cache.isBalanced() && cache.topology().members() == view.size()) {
      recover(ownership, contents.highest());
      return read(ownership, cache, view);
    } else {
      return Optional.empty();
    }
    if (ownership.shard == SECRET_SHARD && !knowsSecret) {
      adopt(contents.find(SECRET_NAME).orElseThrow().value());
    }
    return Optional.of(contents);
  }

  /** Copies a shard from the set-aside logs into the cache, and then writes its recovery marker. */
  private void recover(ShardOwnership ownership, Stamp present) throws IOException {
    Recovered found = recovery.find(ownership.shard);
    List<Entry> entries = found.contents().live();
    for (int from = 0; from < entries.size(); from += COPY_ENTRIES) {
      time.await(
          ownership.copy(entries.subList(from, Math.min(entries.size(), from + COPY_ENTRIES))));
    }
    // A failed start may have used a generation that only a node now down has seen. The clock is
    // above that too.
    long generation =
        Math.max(
            present.max(found.contents().highest()).generation() + 1, time.now().getEpochSecond());
    Stamp first = ownership.open(generation);
    if (ownership.shard == SECRET_SHARD && found.contents().find(SECRET_NAME).isEmpty()) {
      Address founder = found.source().orElse(rpc.self());
      byte[] secret = time.await(rpc.call(founder, Operation.GET_SECRET, ClusterRpc.flag(false)));
      time.await(ownership.copy(List.of(Entry.of(SECRET_SHARD, SECRET_NAME, first, secret))));
    }
    time.await(ownership.copy(List.of(Entry.recoveryMarker(ownership.shard, first))));
  }

  /** Adopts the cluster's secret, if any member knows it. */
  void fetchSecret() throws IOException {
    if (!knowsSecret) {
      List<byte[]> replies =
          time.await(rpc.callEach(rpc.members(), Operation.GET_SECRET, ClusterRpc.flag(true)));
      Optional<byte[]> known = replies.stream().filter(reply -> reply.length > 0).findAny();
      if (known.isPresent()) {
        adopt(known.get());
      }
    }
  }

  private void adopt(byte[] secret) throws IOException {
    context.secret().adopt(secret, disk);
    knowsSecret = true;
  }

  private byte[] secret(boolean onlyIfAdopted) {
    return onlyIfAdopted && !knowsSecret ? new byte[0] : context.secret().own();
  }
}
