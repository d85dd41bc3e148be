package org.locsip.store.cluster;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jgroups.Address;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;

/**
 * The leases that this node has granted to others. Any two majorities share a node. So when no
 * member of a majority has an unexpired grant to a node outside it, no such node holds a lease.
 */
final class LeaseGrants {
  private final long leaseNanos;
  private final LongSupplier nanoTime;
  private final Map<Address, Long> until = new HashMap<>();

  /** Grants of this node's previous process are unknown, but have all expired by this time. */
  private final long earlierGrantsExpire;

  LeaseGrants(Duration lease, Duration uptime, LongSupplier nanoTime) {
    this.leaseNanos = lease.toNanos();
    this.nanoTime = nanoTime;
    earlierGrantsExpire = nanoTime.getAsLong() - uptime.toNanos() + leaseNanos;
  }

  /**
   * Grants to members only. The view is read under the lock, so that no node outside a view gets a
   * grant after {@link #allGrantedWithin} has confirmed that view.
   */
  synchronized boolean grant(Address node, ClusterRpc rpc) {
    boolean member = rpc.members().contains(node);
    if (member) {
      until.put(node, nanoTime.getAsLong() + leaseNanos);
    }
    return member;
  }

  /** Ends the grant early, for a node that has resigned. */
  synchronized void withdraw(Address node) {
    until.remove(node);
  }

  /** Whether every unexpired grant is to a member of this view. */
  synchronized boolean allGrantedWithin(@Nullable View view) {
    long now = nanoTime.getAsLong();
    until.values().removeIf(end -> now - end > 0);
    return view != null
        && now - earlierGrantsExpire >= 0
        && until.keySet().stream().allMatch(view::containsMember);
  }
}
