package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.notifier.model.Shards;
import org.locsip.store.Eventually;
import org.locsip.store.LoopDisk;
import org.locsip.store.Note;
import org.locsip.store.cluster.Nodes.Node;

/** One disk that is empty or full costs no record. Two nodes have them all to begin with. */
@Timeout(300)
class BadDiskTest {
  @TempDir Path folder;
  private final Logger log = Logger.getLogger(Member.class.getName());
  private final Queue<String> logged = new ConcurrentLinkedQueue<>();
  private Nodes nodes;
  private Node a;
  private Node b;
  private Node c;

  @BeforeEach
  void twoOfThreeHaveRecords() throws Exception {
    nodes = new Nodes(folder, 3, true);
    a = nodes.all.get(0);
    b = nodes.all.get(1);
    c = nodes.all.get(2);
    a.start(List.of(a, b));
    b.start(List.of(a, b));
    nodes.awaitCluster(a, b);
    Eventually.holds("a write is acknowledged", this::storesSomeOfAHundred);
  }

  /** All of them fail if a lease has just lapsed. */
  private boolean storesSomeOfAHundred() throws Exception {
    WriteChecker checker = nodes.checker;
    long ended = checker.acknowledged() + checker.failed() + 100;
    for (int user = 0; user < 100; user++) {
      Note note = new Note("user" + user, "fix", "kept");
      checker.write((a.serves(note.shard()) ? a : b).state, note);
    }
    Eventually.holds(
        "the writes have ended", () -> checker.acknowledged() + checker.failed() == ended);
    return checker.acknowledged() > 0;
  }

  @AfterEach
  void nothingWasLost() throws IOException {
    log.setFilter(null);
    nodes.close();
    assertThat(nodes.faults).isEmpty();
  }

  @Test
  void aColdStartWithOneEmptyDiskWaitsForAllNodes() throws Exception {
    c.start();
    nodes.awaitCluster(a, b, c);
    byte[] secret = b.secret;
    Nodes.crash(nodes.all);
    Files.move(a.folder, folder.resolve("old disk"));
    log.setFilter(line -> logged.add(line.getMessage()));
    a.secret = "new".getBytes(UTF_8);

    a.start();
    c.start();
    Eventually.holds(
        "they wait or serve",
        () -> c.state.isReady() || logged.toString().contains("2 of 3 nodes are up"));
    assertThat(logged.toString()).containsPattern(":" + a.known + "\\S* has no earlier state");
    assertThat(IntStream.range(0, Shards.COUNT).filter(n -> a.serves(n) || c.serves(n))).isEmpty();

    b.start();
    nodes.awaitCluster(a, b, c);
    assertThat(a.secret).isEqualTo(secret);
  }

  @Test
  void aNodeThatCannotStoreItsShareLeavesAndComesBackForAllOfIt() throws Exception {
    try (LoopDisk disk = new LoopDisk(folder, 16)) {
      Files.createSymbolicLink(c.folder, disk.root());
      c.isolate();
      c.start();
      Eventually.holds(
          "it has its empty store", () -> Files.exists(c.folder.resolve("shards/reserve")));
      disk.fill();
      c.heal();
      Eventually.holds(
          "it leaves", () -> c.meters.get("locsip.cluster.rejoins").counter().count() > 0);
      assertThat(c.state.isReady()).isFalse();

      disk.free();
      nodes.awaitCluster(a, b, c);
      c.stop();
    }
  }
}
