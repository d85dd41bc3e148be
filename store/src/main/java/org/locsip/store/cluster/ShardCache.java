package org.locsip.store.cluster;

import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.locsip.store.disk.Entry;

/** What the protocol needs of the distributed cache. {@link Replicas} is the real one. */
interface ShardCache {
  /**
   * One assignment of the shards to nodes.
   *
   * @param id rises with each new assignment
   * @param isPrimary whether this node is a shard's primary owner
   * @param owners to how many nodes a write of a shard goes
   */
  record Topology(int id, int members, IntPredicate isPrimary, IntUnaryOperator owners) {}

  Topology topology();

  /** Whether this node is a member, and no shard is on its way from one node to another. */
  boolean isBalanced();

  /** Whether the cache has lost the majority, or both owners of some shard. */
  boolean isDegraded();

  /** Completes once all present owners have stored these entries, which are of one shard. */
  CompletionStage<?> put(List<Entry> entries);
}
