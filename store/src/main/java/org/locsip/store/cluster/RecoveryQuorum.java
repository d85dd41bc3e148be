package org.locsip.store.cluster;

import java.util.List;
import org.jgroups.Address;

/**
 * Decides whether enough nodes are up to recover the state after a full stop.
 *
 * @param newNodes those present that have never held their shards, such as one with a new disk
 * @param configured how many nodes the cluster has
 */
record RecoveryQuorum(List<Address> present, List<Address> newNodes, int configured) {

  /** The nodes whose disks hold writes from before the stop. */
  List<Address> nodesWithHistory() {
    return present.stream().filter(node -> !newNodes.contains(node)).toList();
  }

  boolean isComplete() {
    return present.size() >= configured;
  }

  /**
   * Whether at least one of each write's two copies is on a node that is up. New nodes do not
   * count: they cannot tell a first start from the loss of their disks, so a first start needs all.
   */
  boolean coversEveryWrite() {
    return isComplete()
        || nodesWithHistory().size() >= Math.max(configured - 1, Peers.majorityOf(configured));
  }

  /** A message for the operator's log. */
  String waitReason() {
    StringBuilder text =
        new StringBuilder(
            "%s of %s nodes are up %s".formatted(present.size(), configured, present));
    newNodes.forEach(node -> text.append(", ").append(node).append(" has no earlier state"));
    return text
        + ", and the newest state may be on one that is not. Start the rest. If one is gone for"
        + " good, start a node with an empty data folder in its place";
  }
}
