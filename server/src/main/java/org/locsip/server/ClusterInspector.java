package org.locsip.server;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;

/**
 * Asks every node that serves a shard: this one, and then the owner of the first shard that no
 * answer has covered yet. It waits for them, so it is for the console's threads.
 */
public final class ClusterInspector {
  private static final int TIMEOUT_SECONDS = 3;

  /**
   * One answer from each node, this node's first.
   *
   * @param complete false if they do not cover all shards, as during a takeover
   */
  public record Answers<T>(List<T> each, boolean complete) {}

  private final Cluster cluster;
  private final Function<NodeQuery, NodeQuery.Answer> thisNode;

  ClusterInspector(Cluster cluster, Function<NodeQuery, NodeQuery.Answer> thisNode) {
    this.cluster = cluster;
    this.thisNode = thisNode;
  }

  public <T extends NodeQuery.Answer> Answers<T> ask(NodeQuery query, Class<T> type) {
    List<T> answers = new ArrayList<>(List.of(type.cast(thisNode.apply(query))));
    BitSet covered = new BitSet();
    answers.get(0).shards().forEach(covered::set);
    for (int shard = covered.nextClearBit(0);
        shard < Shards.COUNT;
        shard = covered.nextClearBit(shard)) {
      Message reply;
      try {
        reply =
            cluster
                .ask(shard, query)
                .thenApply(own -> own)
                .toCompletableFuture()
                .orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .join();
      } catch (CompletionException noAnswer) {
        return new Answers<>(answers, false);
      }
      T answer = type.cast(reply);
      // Shards are moving, and this may be the second answer of one node.
      if (!answer.shards().contains(shard) || answer.shards().stream().anyMatch(covered::get)) {
        return new Answers<>(answers, false);
      }
      answers.add(answer);
      answer.shards().forEach(covered::set);
    }
    return new Answers<>(answers, true);
  }
}
