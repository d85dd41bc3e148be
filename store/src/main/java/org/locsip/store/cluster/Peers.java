package org.locsip.store.cluster;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a node listens, and with whom it forms a cluster.
 *
 * @param advertised where the others reach this node
 * @param all every node, this one too; a name is looked up at each attempt to join
 * @param tls null only in tests: a server always has the cluster's key
 * @param lease how long a node serves on without word from a majority; other times follow from it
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

  /** After this silence, the others go on without a node. */
  Duration silence() {
    return lease.multipliedBy(5).dividedBy(4);
  }
}
