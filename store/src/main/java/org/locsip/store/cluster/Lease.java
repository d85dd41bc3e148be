package org.locsip.store.cluster;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.store.cluster.ClusterRpc.Operation;

/**
 * This node's right to serve shards, which expires unless a majority renews it. A partitioned or
 * paused node cannot learn that the others have dropped it, but its own clock tells it that the
 * lease has expired.
 *
 * <p>The holder counts the lease from before it asked, and each grantor ({@link LeaseGrants}) from
 * when it granted. So the holder always stops serving before a grantor considers the lease over.
 */
final class Lease {
  /** A term is an unbroken run of renewals. A shard claimed in one term is lost when it ends. */
  private record Term(int number, long until) {}

  static final int NONE = -1;

  private final ClusterRpc rpc;
  private final LeaseGrants grants;
  private final int nodes;
  private final long nanos;
  private final LongSupplier nanoTime;
  private volatile Term term;
  private int terms;
  private boolean ended;

  Lease(ClusterRpc rpc, LeaseGrants grants, Peers peers, LongSupplier nanoTime) {
    this.rpc = rpc;
    this.grants = grants;
    this.nanoTime = nanoTime;
    nodes = peers.all().size();
    // 5 % less than the grantors wait, to allow for clock drift.
    nanos = peers.lease().toNanos() / 20 * 19;
    term = new Term(NONE, nanoTime.getAsLong());
    rpc.handleNow(
        Operation.RENEW_LEASE, (from, in) -> new byte[] {(byte) (grant(from) ? nodes : 0)});
    rpc.handleNow(Operation.RESIGN_LEASE, (from, in) -> withdraw(from));
    rpc.handleNow(Operation.CONFIRM_VIEW, (from, in) -> ClusterRpc.flag(confirmsView(in)));
  }

  /** The number of the present term, or {@link #NONE}. */
  int term() {
    Term last = term;
    return last.number() == NONE || nanoTime.getAsLong() - last.until() < 0
        ? last.number()
        : checkExpiry();
  }

  boolean isHeld() {
    return term() != NONE;
  }

  /** Zero while the lease is held. */
  Duration timeSinceExpiry() {
    return Duration.ofNanos(Math.max(0, nanoTime.getAsLong() - term.until()));
  }

  /**
   * Asks every member for a grant. Each replies with its number of configured nodes, or 0 to
   * refuse. While a node is being added or removed those numbers differ, and the largest defines
   * the majority.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  void renew() {
    long requested = nanoTime.getAsLong();
    AtomicInteger granted = new AtomicInteger();
    AtomicInteger configured = new AtomicInteger(nodes);
    for (Address member : rpc.members()) {
      rpc.call(member, Operation.RENEW_LEASE, new byte[0])
          .thenAccept(
              reply -> {
                configured.accumulateAndGet(Byte.toUnsignedInt(reply[0]), Math::max);
                if (reply[0] != 0
                    && granted.incrementAndGet() >= Peers.majorityOf(configured.get())) {
                  extend(requested + nanos);
                }
              });
    }
  }

  /** Whether every node outside this view is certain to have stopped serving. */
  CompletableFuture<Boolean> confirmNoOutsiderServes(View view) {
    return rpc.allConfirm(view, Operation.CONFIRM_VIEW, fingerprint(view))
        .thenApply(confirmed -> confirmed && isHeld() && view.size() >= Peers.majorityOf(nodes));
  }

  /** Ends the lease and notifies the grantors, so that they need not wait for it to expire. */
  CompletableFuture<?> resign() {
    end();
    return rpc.callEach(rpc.members(), Operation.RESIGN_LEASE, new byte[0]);
  }

  synchronized void end() {
    ended = true;
    term = new Term(NONE, term.until());
  }

  private synchronized void extend(long until) {
    int number = checkExpiry();
    if (!ended && until - term.until() > 0 && until - nanoTime.getAsLong() > 0) {
      term = new Term(number == NONE ? ++terms : number, until);
    }
  }

  /** Synchronized with {@link #extend}, so that a term is never extended once seen as expired. */
  private synchronized int checkExpiry() {
    if (nanoTime.getAsLong() - term.until() >= 0) {
      term = new Term(NONE, term.until());
    }
    return term.number();
  }

  private boolean grant(Address node) {
    return node.equals(rpc.self()) || grants.grant(node, rpc);
  }

  private byte[] withdraw(Address node) {
    grants.withdraw(node);
    return new byte[0];
  }

  private boolean confirmsView(ByteBuffer requested) {
    View view = rpc.view();
    return view != null
        && requested.equals(ByteBuffer.wrap(fingerprint(view)))
        && grants.allGrantedWithin(view);
  }

  private static byte[] fingerprint(View view) {
    return ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
        .putLong(view.getViewId().getId())
        .putInt(view.getMembers().hashCode())
        .array();
  }
}
