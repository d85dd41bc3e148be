package org.locsip.server;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Pairs;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.NodeQuery.AboutPerson;
import org.locsip.notifier.inspect.NodeQuery.Answer;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.runtime.Cluster;

/** Asks all nodes about one person. It waits for them, so it is for the console's threads. */
public final class PersonalData {
  /** A busy node may miss a poll. */
  private static final int MAX_INCOMPLETE = 4;

  private final Cluster cluster;
  private final ClusterInspector nodes;
  private final int nodeCount;

  PersonalData(Cluster cluster, PersonQueries thisNode, int nodeCount) {
    this.cluster = cluster;
    this.nodeCount = nodeCount;
    nodes = new ClusterInspector(cluster, query -> thisNode.answer((AboutPerson) query).join());
  }

  /** How many nodes the cluster has when all are up. */
  public int nodeCount() {
    return nodeCount;
  }

  /** That URI, and then the one that it is paired with, if any. */
  public List<UserId> identitiesOf(UserId user) throws IOException {
    Message answer =
        new Pairs(cluster)
            .find(user)
            .toCompletableFuture()
            .completeOnTimeout(Refused.MOVED, 15, TimeUnit.SECONDS)
            .join();
    if (answer instanceof Refused refused) {
      throw new IOException(refused.cause());
    }
    UserId alias = ((PairReport) answer).alias();
    return alias == null ? List.of(user) : List.of(user, alias);
  }

  /** An answer from each node that is up. It fails unless they have all shards between them. */
  public <T extends Answer> List<T> ask(AboutPerson query, Class<T> type) throws IOException {
    int incomplete = 0;
    while (true) {
      ClusterInspector.Answers<Answer> answers = nodes.ask(query, Answer.class);
      for (Answer answer : answers.each()) {
        if (answer instanceof NodeQuery.Failed failed) {
          throw new IOException(failed.cause());
        }
      }
      if (!answers.complete() && ++incomplete == MAX_INCOMPLETE) {
        throw new IOException("a node does not answer, or shards are moving between nodes");
      } else if (answers.complete()
          && answers.each().stream().noneMatch(NodeQuery.Pending.class::isInstance)) {
        return answers.each().stream().map(type::cast).toList();
      }
    }
  }
}
