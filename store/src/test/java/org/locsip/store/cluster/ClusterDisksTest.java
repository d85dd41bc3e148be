package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.store.Note;
import org.locsip.store.Stores;

/** Three nodes that start from the disks of a cluster of format 1. */
@Timeout(300)
class ClusterDisksTest {
  @TempDir Path folder;

  @Test
  void aClusterIsMigratedAndADamagedNodeRefillsFromTheOthers() throws Exception {
    List<Note> old = Stores.unpackFormat1(folder);
    try (Nodes nodes = new Nodes(folder, 3, true)) {
      old.forEach(nodes.checker::expect);
      nodes.all.forEach(node -> node.secret = "node1".getBytes(UTF_8));
      startAll(nodes, old);

      Nodes.crash(nodes.all);
      Path damaged = nodes.all.get(0).folder;
      Stores.flipBit(Stores.files(damaged, ".*\\.log").get(0), 60 * 8);
      startAll(nodes, old);

      assertThat(damaged.toFile().list()).anyMatch(name -> name.startsWith("damaged-"));
      assertThat(nodes.faults).isEmpty();
    }
  }

  private static void startAll(Nodes nodes, List<Note> expected) throws Exception {
    for (Nodes.Node node : nodes.all) {
      node.start();
    }
    nodes.awaitCluster(nodes.all.toArray(Nodes.Node[]::new));
    assertThat(nodes.all.stream().flatMap(node -> node.notebook.notes().stream()))
        .containsExactlyInAnyOrderElementsOf(expected);
    for (Note note : expected) {
      Nodes.Node owner =
          nodes.all.stream().filter(node -> node.serves(note.shard())).findAny().orElseThrow();
      assertThat(owner.state.read(note.key()).toCompletableFuture().join()).contains(note);
    }
  }
}
