package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.notifier.state.Shards;
import org.locsip.store.Eventually;
import org.locsip.store.Note;
import org.locsip.store.cluster.Nodes.Node;

/** One disk that is empty or full costs no record. Two nodes have them all to begin with. */
@Timeout(300)
class BadDiskTest {
  @TempDir Path folder;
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
    a.start();
    b.start();
    nodes.awaitCluster(a, b);
    Eventually.holds("a write is acknowledged", this::storesSomeOfAHundred);
  }

  /** All of them fail if a lease has just lapsed. */
  private boolean storesSomeOfAHundred() throws Exception {
    Ledger ledger = nodes.ledger;
    long ended = ledger.acknowledged() + ledger.failed() + 100;
    for (int user = 0; user < 100; user++) {
      Note note = new Note("user" + user, "fix", "kept");
      ledger.write((a.serves(note.shard()) ? a : b).state, note);
    }
    Eventually.holds(
        "the writes have ended", () -> ledger.acknowledged() + ledger.failed() == ended);
    return ledger.acknowledged() > 0;
  }

  @AfterEach
  void nothingWasLost() throws IOException {
    nodes.close();
    assertThat(nodes.faults).isEmpty();
  }

  @Test
  void aColdStartWaitsForTheNodeThatAnEmptyOneCannotSpeakFor() throws Exception {
    c.start();
    nodes.awaitCluster(a, b, c);
    byte[] secret = b.secret;
    Nodes.crash(nodes.all);
    Files.move(a.folder, folder.resolve("old disk"));
    a.secret = "new".getBytes(UTF_8);

    a.start();
    c.start();
    Eventually.holds(
        "they wait or serve",
        () -> c.state.isReady() || complaints().contains("2 of 3 nodes are up"));
    assertThat(complaints()).containsPattern(":" + a.known + "\\S* has nothing from before");
    assertThat(IntStream.range(0, Shards.COUNT).filter(n -> a.serves(n) || c.serves(n))).isEmpty();

    b.start();
    nodes.awaitCluster(a, b, c);
    assertThat(a.secret).isEqualTo(secret);
  }

  @Test
  void aNodeThatCannotStoreItsShareLeavesAndComesBackForAllOfIt() throws Exception {
    c.isolate();
    c.start();
    Path shards = c.folder.resolve("shards");
    Eventually.holds("it has its empty logs", () -> Files.exists(shards));
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      // Such a log reads as empty, and takes no write.
      Files.createSymbolicLink(
          shards.resolve("%03d.log".formatted(shard)), folder.resolve("absent/log"));
    }
    c.heal();
    Path aside = c.folder.resolve("aside/1");
    Eventually.holds(
        "it begins anew, or calls a shard whole",
        () -> Files.exists(aside) || !wholeIn(shards).isEmpty());
    assertThat(aside).exists();
    assertThat(wholeIn(aside)).isEmpty();
    nodes.awaitCluster(a, b, c);
  }

  private String complaints() {
    return a.state.complaint() + c.state.complaint();
  }

  private static List<Path> wholeIn(Path logs) {
    return IntStream.range(0, Shards.COUNT)
        .mapToObj(shard -> logs.resolve("%03d.whole".formatted(shard)))
        .filter(Files::exists)
        .toList();
  }
}
