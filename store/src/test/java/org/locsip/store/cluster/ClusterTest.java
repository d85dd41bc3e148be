package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.store.Eventually;
import org.locsip.store.Note;
import org.locsip.store.Notebook;
import org.locsip.store.SingleNode;
import org.locsip.store.cluster.Nodes.Node;

/** Three nodes under a load of writes. Every restore is checked against what was acknowledged. */
@Timeout(1800)
class ClusterTest {
  private final Random random = new Random(Long.getLong("seed", 1));
  private final ScheduledExecutorService load = Executors.newSingleThreadScheduledExecutor();
  private Nodes nodes;
  private Node a;
  private Node b;
  private Node c;
  private long writes;

  @BeforeEach
  void layOut(@TempDir Path folder) throws IOException {
    nodes = new Nodes(folder, 3, true);
    a = nodes.all.get(0);
    b = nodes.all.get(1);
    c = nodes.all.get(2);
    load.scheduleWithFixedDelay(this::writeOne, 0, 2, TimeUnit.MILLISECONDS);
  }

  @AfterEach
  void nothingWasLostOrServedTwice() throws IOException {
    load.shutdownNow();
    nodes.close();
    assertThat(nodes.faults).isEmpty();
  }

  @Test
  void aSingleServerBecomesAClusterThatOutlivesAPartitionAndTheLossOfAll() throws Exception {
    Note old = new Note("early", "single", "from before");
    try (SingleNode single = new SingleNode(b.folder, Note.CODEC, new SimpleMeterRegistry())) {
      single.start(new Notebook());
      single.save(old);
    }
    nodes.checker.expect(old);

    a.start();
    assertThat(a.state.isReady()).isFalse();
    assertThat(a.state.ask(0, old)).isCompletedExceptionally();
    c.start();
    Eventually.holds("two empty nodes have met", () -> c.metric("locsip.cluster.nodes") == 2);
    b.start();
    awaitWriting(a, b, c);
    assertThat(nodes.all).allMatch(node -> new String(node.secret, UTF_8).equals("node1"));

    a.isolate();
    Note message = new Note("", "", "rules changed");
    Eventually.holds(
        "the majority is told",
        () -> b.state.tellAll(message).handle((done, e) -> e == null).toCompletableFuture().get());
    assertThat(IntStream.range(0, 256).filter(a::serves)).isEmpty();
    assertThat(c.notebook.received).contains(message);
    assertThat(a.state.isReady()).isFalse();
    assertThatThrownBy(() -> a.state.tellAll(message).toCompletableFuture().join())
        .hasRootCauseInstanceOf(IOException.class);
    awaitWriting(b, c);

    // The node with the stale disk starts again, and one of those with the newest does not.
    Nodes.crash(List.of(a, b, c));
    a.start();
    b.start();
    awaitWriting(a, b);
    assertThat(a.folder.resolve("aside")).doesNotExist();
  }

  /** As docs/cluster.md tells it. */
  @Test
  void aFourthNodeIsAddedAndRemovedWhileTheOthersServe() throws Exception {
    List<Node> three = List.of(a, b, c);
    for (Node node : three) {
      node.start();
    }
    awaitWriting(a, b, c);
    Node d = nodes.add(a.folder.resolveSibling("node3"), true);
    d.start();
    awaitWriting(a, b, c, d);
    for (List<Node> configured : List.of(nodes.all, three)) {
      for (Node node : three) {
        node.stop();
        awaitWriting(nodes.all.stream().filter(other -> other != node).toArray(Node[]::new));
        node.start(configured);
        Eventually.holds("it is ready", node.state::isReady);
        assertThat(node.metric("locsip.store.shards.served"))
            .as("its share of 64")
            .isGreaterThan(40);
        awaitWriting(a, b, c, d);
      }
    }
    d.stop();
    awaitWriting(a, b, c);
    c.stop();
    awaitWriting(a, b);
  }

  @Test
  @EnabledIfSystemProperty(named = "faults", matches = "\\d+", disabledReason = "the long form")
  void faultsAtRandomMoments() throws Exception {
    for (Node node : nodes.all) {
      node.start();
    }
    for (int round = 0; round < Integer.getInteger("faults"); round++) {
      awaitWriting(a, b, c);
      Random choices = new Random(Long.getLong("seed", 1) * 1_000 + round);
      Node first = nodes.all.get(choices.nextInt(3));
      Node second = nodes.all.get(choices.nextInt(3));
      for (Node node : List.of(first, second)) {
        int fault = choices.nextInt(4);
        System.out.printf("Round %s: fault %s on %s%n", round, fault, node.folder.getFileName());
        if (fault == 0) {
          node.isolate();
          Thread.sleep(choices.nextInt(3_000));
          node.heal();
        } else {
          List<Node> down = fault == 1 ? nodes.all : List.of(node);
          if (fault == 3) {
            node.stop();
          } else {
            Nodes.crash(down);
          }
          Thread.sleep(choices.nextInt(2_000));
          for (Node restarted : down) {
            restarted.start();
          }
        }
        Thread.sleep(choices.nextInt(2_000));
      }
    }
    awaitWriting(a, b, c);
  }

  private void awaitWriting(Node... members) throws Exception {
    nodes.awaitCluster(members);
    long before = nodes.checker.acknowledged();
    Eventually.holds("writes are acknowledged", () -> nodes.checker.acknowledged() > before + 200);
  }

  private void writeOne() {
    String text = random.nextInt(3) == 0 ? WriteChecker.REMOVED : "write " + ++writes;
    Note note = new Note("user" + random.nextInt(600), "fix", text);
    nodes.all.stream()
        .filter(node -> node.serves(note.shard()))
        .forEach(node -> nodes.checker.write(node.state, note));
  }
}
