package org.locsip.store.cluster;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.infinispan.distribution.LocalizedCacheTopology;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.notifier.state.Shards;
import org.locsip.store.cluster.Calls.Verb;
import org.locsip.store.cluster.Recovery.Found;
import org.locsip.store.cluster.Recovery.Undecided;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardLogs;
import org.locsip.store.disk.Stamp;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How this node comes to serve the shards whose primary owner it is. One thread does it, and waits.
 */
final class Takeover {
  private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
  private static final String SECRET_NAME = "secret";
  private static final int SECRET_SHARD = 0;
  private static final int COPY_ENTRIES = 500;
  private static final int POLL_MILLIS = 10;

  private final NodeContext home;
  private final Calls calls;
  private final Lease lease;
  private final OwnedShards tenures;
  private final Recovery recovery;
  private final ShardLogs logs;
  private volatile boolean knowsSecret;

  Takeover(
      NodeContext home,
      Calls calls,
      Lease lease,
      OwnedShards tenures,
      Recovery recovery,
      ShardLogs logs) {
    this.home = home;
    this.calls = calls;
    this.lease = lease;
    this.tenures = tenures;
    this.recovery = recovery;
    this.logs = logs;
    calls.answer(Verb.SECRET, (from, in) -> secret(in.get() == 1));
  }

  boolean knowsSecret() {
    return knowsSecret;
  }

  /** Takes what is due. What cannot be taken yet is left for the next call. */
  void takeDue(Replicas replicas) throws IOException, Undecided, InterruptedException {
    View view = calls.view();
    LocalizedCacheTopology topology = replicas.topology();
    if (view == null || !lease.isHeld() || !topology.isConnected()) {
      return;
    }
    learnSecret(view);
    BitSet due = new BitSet();
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      boolean primary = topology.getSegmentDistribution(shard).isPrimary();
      due.set(shard, primary && tenures.isFree(shard) && (knowsSecret || shard == SECRET_SHARD));
    }
    if (due.isEmpty() || !lease.isAloneServing(view).join()) {
      return;
    }
    List<ShardOwnership> claimed = tenures.claim(due, topology.getTopologyId(), replicas);
    int taken = 0;
    try {
      while (!claimed.isEmpty()
          && !tenures.othersYield(view, due, topology.getTopologyId()).join()) {
        if (!view.equals(calls.view()) || !topology.equals(replicas.topology())) {
          return;
        }
        Thread.sleep(POLL_MILLIS);
      }
      // A shard is read while the tenant restores the one before.
      CompletableFuture<Void> restoring = CompletableFuture.completedFuture(null);
      for (ShardOwnership tenure : claimed) {
        Optional<Contents> contents = read(tenure, replicas, view);
        if (contents.isEmpty()) {
          return;
        }
        restoring.join();
        restoring = restore(tenure, contents.get());
        taken++;
      }
      restoring.join();
    } finally {
      claimed.subList(taken, claimed.size()).forEach(ShardOwnership::release);
      LOG.debug("Took {} shards in topology {}", taken, topology.getTopologyId());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private CompletableFuture<Void> restore(ShardOwnership tenure, Contents contents) {
    return tenure
        .restore(home.codec().records(contents))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                tenure.release();
              }
            });
  }

  /** Empty if this is no time for it, since the shard is moving or the cluster is still forming. */
  private Optional<Contents> read(ShardOwnership tenure, Replicas replicas, View view)
      throws IOException, Undecided {
    Contents contents = logs.of(tenure.shard).read();
    if (!replicas.topology().getSegmentDistribution(tenure.shard).isPrimary()) {
      // The log may have been erased under the reading.
      return Optional.empty();
    }
    if (contents.isMarked()) {
      tenure.open(contents.highest().generation());
    } else if (replicas.isBalanced() && replicas.topology().getMembers().size() == view.size()) {
      fill(tenure, contents.highest());
      return read(tenure, replicas, view);
    } else {
      return Optional.empty();
    }
    if (tenure.shard == SECRET_SHARD && !knowsSecret) {
      adopt(contents.find(SECRET_NAME).orElseThrow().value());
    }
    return Optional.of(contents);
  }

  /** Brings a shard from the disks into a cache that has just been started, and marks it. */
  private void fill(ShardOwnership tenure, Stamp present) throws IOException, Undecided {
    Found found = recovery.find(tenure.shard);
    List<Entry> entries = found.contents().live();
    for (int from = 0; from < entries.size(); from += COPY_ENTRIES) {
      tenure.copy(entries.subList(from, Math.min(entries.size(), from + COPY_ENTRIES))).join();
    }
    // The clock outranks a start that failed, and that only a node that is down knows of.
    long generation =
        Math.max(
            present.max(found.contents().highest()).generation() + 1,
            home.clock().instant().getEpochSecond());
    Stamp first = tenure.open(generation);
    if (tenure.shard == SECRET_SHARD && found.contents().find(SECRET_NAME).isEmpty()) {
      Address founder = found.source().orElse(calls.self());
      byte[] secret = calls.call(founder, Verb.SECRET, Calls.flag(false)).join();
      tenure.copy(List.of(Entry.of(SECRET_SHARD, SECRET_NAME, first, secret))).join();
    }
    tenure.copy(List.of(Entry.mark(tenure.shard, first))).join();
  }

  private void learnSecret(View view) throws IOException {
    if (!knowsSecret) {
      List<byte[]> replies =
          calls.callEach(view.getMembers(), Verb.SECRET, Calls.flag(true)).join();
      Optional<byte[]> known = replies.stream().filter(reply -> reply.length > 0).findAny();
      if (known.isPresent()) {
        adopt(known.get());
      }
    }
  }

  private void adopt(byte[] secret) throws IOException {
    home.secret().adopt(secret, home.folder());
    knowsSecret = true;
  }

  private byte[] secret(boolean onlyIfAgreed) {
    return onlyIfAgreed && !knowsSecret ? new byte[0] : home.secret().own();
  }
}
