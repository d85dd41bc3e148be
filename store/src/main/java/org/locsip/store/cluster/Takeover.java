package org.locsip.store.cluster;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.infinispan.distribution.LocalizedCacheTopology;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.notifier.model.Shards;
import org.locsip.store.cluster.ClusterRpc.Operation;
import org.locsip.store.cluster.Recovery.Recovered;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardStore;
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
  private final ShardStore logs;
  private volatile boolean knowsSecret;

  Takeover(
      NodeContext context,
      ClusterRpc rpc,
      Lease lease,
      OwnedShards ownedShards,
      Recovery recovery,
      ShardStore logs) {
    this.context = context;
    this.rpc = rpc;
    this.lease = lease;
    this.ownedShards = ownedShards;
    this.recovery = recovery;
    this.logs = logs;
    rpc.handleNow(Operation.GET_SECRET, (from, in) -> secret(in.get() == 1));
  }

  boolean knowsSecret() {
    return knowsSecret;
  }

  /** Takes over the shards that it can. The rest are left for the next call. */
  void takeOverPending(Replicas replicas) throws IOException, InterruptedException {
    View view = rpc.view();
    LocalizedCacheTopology topology = replicas.topology();
    if (view == null || !lease.isHeld() || !topology.isConnected()) {
      return;
    }
    fetchSecret(view);
    BitSet pending = new BitSet();
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      boolean primary = topology.getSegmentDistribution(shard).isPrimary();
      pending.set(
          shard, primary && ownedShards.isFree(shard) && (knowsSecret || shard == SECRET_SHARD));
    }
    if (pending.isEmpty() || !lease.confirmNoOutsiderServes(view).join()) {
      return;
    }
    List<ShardOwnership> claimed = ownedShards.claim(pending, topology.getTopologyId(), replicas);
    int taken = 0;
    try {
      while (!claimed.isEmpty()
          && !ownedShards.requestRelease(view, pending, topology.getTopologyId()).join()) {
        if (!view.equals(rpc.view()) || !topology.equals(replicas.topology())) {
          return;
        }
        Thread.sleep(POLL_MILLIS);
      }
      // Each shard is read while the handler restores the previous one.
      CompletableFuture<Void> restoring = CompletableFuture.completedFuture(null);
      for (ShardOwnership ownership : claimed) {
        Optional<Contents> contents = read(ownership, replicas, view);
        if (contents.isEmpty()) {
          return;
        }
        restoring.join();
        restoring = restore(ownership, contents.get());
        taken++;
      }
      restoring.join();
    } finally {
      claimed.subList(taken, claimed.size()).forEach(ShardOwnership::release);
      LOG.debug("Took {} shards in topology {}", taken, topology.getTopologyId());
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
  private Optional<Contents> read(ShardOwnership ownership, Replicas replicas, View view)
      throws IOException {
    Contents contents = logs.read(ownership.shard);
    if (!replicas.topology().getSegmentDistribution(ownership.shard).isPrimary()) {
      // The log may have been erased while it was read.
      return Optional.empty();
    }
    if (contents.hasRecoveryMarker()) {
      ownership.open(contents.highest().generation());
    } else if (replicas.isBalanced() && replicas.topology().getMembers().size() == view.size()) {
      recover(ownership, contents.highest());
      return read(ownership, replicas, view);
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
      ownership.copy(entries.subList(from, Math.min(entries.size(), from + COPY_ENTRIES))).join();
    }
    // A failed start may have used a generation that only a node now down has seen. The clock is
    // above that too.
    long generation =
        Math.max(
            present.max(found.contents().highest()).generation() + 1,
            context.clock().instant().getEpochSecond());
    Stamp first = ownership.open(generation);
    if (ownership.shard == SECRET_SHARD && found.contents().find(SECRET_NAME).isEmpty()) {
      Address founder = found.source().orElse(rpc.self());
      byte[] secret = rpc.call(founder, Operation.GET_SECRET, ClusterRpc.flag(false)).join();
      ownership.copy(List.of(Entry.of(SECRET_SHARD, SECRET_NAME, first, secret))).join();
    }
    ownership.copy(List.of(Entry.recoveryMarker(ownership.shard, first))).join();
  }

  private void fetchSecret(View view) throws IOException {
    if (!knowsSecret) {
      List<byte[]> replies =
          rpc.callEach(view.getMembers(), Operation.GET_SECRET, ClusterRpc.flag(true)).join();
      Optional<byte[]> known = replies.stream().filter(reply -> reply.length > 0).findAny();
      if (known.isPresent()) {
        adopt(known.get());
      }
    }
  }

  private void adopt(byte[] secret) throws IOException {
    context.secret().adopt(secret, context.folder());
    knowsSecret = true;
  }

  private byte[] secret(boolean onlyIfAdopted) {
    return onlyIfAdopted && !knowsSecret ? new byte[0] : context.secret().own();
  }
}
