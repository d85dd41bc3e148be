package org.locsip.store.cluster;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jgroups.Address;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;

/**
 * The leases that this node has backed. Any two majorities share a node, so once no member of a
 * majority backs an outsider, no outsider serves.
 */
final class LeaseGrants {
  private final long leaseNanos;
  private final LongSupplier nanoTime;
  private final Map<Address, Long> until = new HashMap<>();

  /** What an earlier process on this node backed is not known, but has run out by then. */
  private final long forgottenUntil;

  LeaseGrants(Duration lease, LongSupplier nanoTime) {
    this.leaseNanos = lease.toNanos();
    this.nanoTime = nanoTime;
    long uptime = TimeUnit.MILLISECONDS.toNanos(ManagementFactory.getRuntimeMXBean().getUptime());
    forgottenUntil = nanoTime.getAsLong() - uptime + leaseNanos;
  }

  /** The view is read under the lock, so that none is granted on one that has been settled. */
  synchronized boolean grant(Address node, Calls calls) {
    boolean member = calls.members().contains(node);
    if (member) {
      until.put(node, nanoTime.getAsLong() + leaseNanos);
    }
    return member;
  }

  /** The node has stopped serving, and says so. */
  synchronized void withdraw(Address node) {
    until.remove(node);
  }

  /** Whether this node backs nobody outside the view. */
  synchronized boolean areWithin(@Nullable View view) {
    long now = nanoTime.getAsLong();
    until.values().removeIf(end -> now - end > 0);
    return view != null
        && now - forgottenUntil >= 0
        && until.keySet().stream().allMatch(view::containsMember);
  }
}
