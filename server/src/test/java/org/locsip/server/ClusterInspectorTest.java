package org.locsip.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.NodeQuery.Found;
import org.locsip.notifier.inspect.TargetPage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;

/** Node n of three serves the shards that leave n, and finds n Targets. This is node 1. */
class ClusterInspectorTest implements Cluster {
  private int dead = -1;

  @Test
  void eachNodeIsAskedOnce() {
    assertThat(search().complete()).isTrue();
    assertThat(search().each()).containsExactly(found(1), found(0), found(2));
  }

  @Test
  void aMissingAnswerIsAdmitted() {
    dead = 2;
    assertThat(search().complete()).isFalse();
    assertThat(search().each()).containsExactly(found(1), found(0));
  }

  private ClusterInspector.Answers<Found> search() {
    return new ClusterInspector(this, query -> found(1))
        .ask(new NodeQuery.Search("", null, 1), Found.class);
  }

  private static Found found(int node) {
    return new Found(
        IntStream.range(0, Shards.COUNT).filter(shard -> shard % 3 == node).boxed().toList(),
        new TargetPage(List.of(), node, false));
  }

  @Override
  public boolean serves(int shard) {
    return shard % 3 == 1;
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    return shard % 3 == dead
        ? CompletableFuture.failedFuture(new IOException("nobody serves the shard"))
        : CompletableFuture.completedFuture(found(shard % 3));
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    throw new UnsupportedOperationException();
  }
}
