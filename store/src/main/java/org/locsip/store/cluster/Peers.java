package org.locsip.store.cluster;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a node listens, and with which nodes it forms a cluster.
 *
 * @param advertised where the others reach this node
 * @param all every node, this one included; names are resolved at each attempt to join
 * @param tls null only in tests: a server always has the cluster's key
 * @param lease how long a node keeps serving without a majority's renewal; other timeouts derive
 *     from it
 */
public record Peers(
    InetSocketAddress listen,
    InetSocketAddress advertised,
    List<InetSocketAddress> all,
    @Nullable SSLContext tls,
    Duration lease) {

  public static final Duration LEASE = Duration.ofSeconds(4);

  static int majorityOf(int nodes) {
    return nodes / 2 + 1;
  }

  /** How many nodes must have a write before it is acknowledged. */
  int owners() {
    return Math.min(2, all.size());
  }

  Duration heartbeat() {
    return lease.dividedBy(8);
  }

  /** A node that sends no heartbeat for this long is removed from the view. */
  Duration failureTimeout() {
    return lease.multipliedBy(5).dividedBy(4);
  }
}
