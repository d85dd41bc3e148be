package org.locsip.store.cluster;

import java.util.List;
import org.jgroups.Address;

/**
 * Who is there when a cluster starts from its disks.
 *
 * @param newcomers those present that have not yet held a share, such as one with a new disk
 * @param listed how many nodes there are in all
 */
record RecoveryQuorum(List<Address> present, List<Address> newcomers, int listed) {

  /** Those whose disks can tell what was acknowledged before. */
  List<Address> witnesses() {
    return present.stream().filter(node -> !newcomers.contains(node)).toList();
  }

  boolean isComplete() {
    return present.size() >= listed;
  }

  /**
   * Whether one of each write's two copies is here. With no witness at all the cluster is new, and
   * nobody is missed.
   */
  boolean coversEveryWrite() {
    int counted = (witnesses().isEmpty() ? present : witnesses()).size();
    return isComplete() || counted >= Math.max(listed - 1, Peers.majorityOf(listed));
  }

  /** For the operator. */
  String awaited() {
    StringBuilder text =
        new StringBuilder("%s of %s nodes are up %s".formatted(present.size(), listed, present));
    newcomers.forEach(node -> text.append(", ").append(node).append(" has nothing from before"));
    return text
        + ", and the newest state may be on one that is not. Start the rest. If one is gone for"
        + " good, start a node with an empty data folder in its place";
  }
}
