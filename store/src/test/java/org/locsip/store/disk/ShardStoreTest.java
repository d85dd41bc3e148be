package org.locsip.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.store.Stores;

/** The shards of a cluster's node, to which writes come in any order. */
class ShardStoreTest {
  @TempDir Path path;
  private StoreFolder folder;
  private ShardStore shards;

  @BeforeEach
  void open() throws IOException {
    folder = new StoreFolder(path);
    shards = folder.openClustered();
  }

  @AfterEach
  void close() throws IOException {
    shards.close();
    folder.close();
  }

  @Test
  void theHighestStampWinsInAnyOrder() throws IOException {
    shards.write(entry(0, "a", 4, "new"));
    shards.write(entry(0, "a", 2, "old"));
    shards.write(entry(0, "b", 5, "")).join();
    shards.write(entry(0, "a", 1, "older"));
    shards.write(entry(0, "b", 3, "removed"));

    assertThat(values(shards.read(0))).containsExactly("new");
  }

  @Test
  void aRemovalIsRememberedUntilItIsSettled() throws IOException {
    shards.markComplete(Set.of(0));
    shards.write(Entry.recoveryMarker(0, new Stamp(1, 1, 1)));
    shards.write(entry(0, "a", 3, "")).join();
    shards.sweep();
    shards.write(entry(0, "a", 2, "removed"));
    assertThat(shards.read(0).live()).isEmpty();

    shards.sweep();
    assertThat(shards.read(0).all()).extracting(Entry::name).containsExactly(Entry.RECOVERY_MARKER);
    assertThat(shards.read(0).highest()).isEqualTo(new Stamp(1, 1, 3));
  }

  @Test
  void afterAnErasureARemovalsNameLeavesTheFilesWithinOnePeriod() throws IOException {
    shards.markComplete(Set.of(0));
    shards.write(entry(0, "zelda", 1, "a fix")).join();
    shards.halfPeriodEnded();
    shards.write(entry(0, "zelda", 2, "")).join();

    shards.sweepSoon().join();
    shards.halfPeriodEnded();
    shards.halfPeriodEnded();

    for (Path file : Stores.files(path, ".*\\.(sst|log)")) {
      assertThat(Files.readString(file, ISO_8859_1)).doesNotContain("zelda");
    }
  }

  @Test
  void aSweepRewritesOnlyTheShardsThatHaveChanged() throws IOException {
    IntStream.range(0, 10).forEach(shard -> shards.write(entry(shard, "a", 1, "old")).join());
    shards.sweep();
    List<Path> before = Stores.files(path, ".*\\.sst");
    shards.sweep();
    assertThat(Stores.files(path, ".*\\.sst")).isEqualTo(before);

    shards.write(entry(0, "a", 2, "new"));
    shards.write(entry(9, "a", 2, "new")).join();
    shards.sweep();
    assertThat(Stores.files(path, ".*\\.sst"))
        .hasSameSizeAs(before)
        .filteredOn(before::contains)
        .hasSize(8);
  }

  @Test
  void whatIsSetAsideKnowsWhichShardsWereCompleteAndLacksTheErasedOnes() throws IOException {
    List.of(1, 2, 255).forEach(shard -> shards.write(entry(shard, "a", 1, "of " + shard)));
    shards.markComplete(Set.of(2, 255));
    shards.erase(2);
    shards.close();
    shards = folder.openClustered();

    SetAsideShards aside = folder.aside().get(0);
    assertThat(List.of(aside.isComplete(1), aside.isComplete(2), aside.isComplete(255)))
        .containsExactly(false, false, true);
    assertThat(values(aside.read(2))).isEmpty();
    assertThat(aside.read(2).highest()).isEqualTo(entry(2, "a", 1, "").stamp());
    assertThat(values(aside.read(255))).containsExactly("of 255");
    assertThat(values(shards.read(255))).isEmpty();
  }

  @Test
  void writesThatWaitTogetherShareACommit() throws IOException {
    CompletableFuture<Void> last = null;
    // The store's lock holds up the first commit.
    synchronized (shards) {
      for (int i = 0; i < 100; i++) {
        last = shards.write(entry(0, "a" + i, i, "x"));
      }
    }
    last.join();

    assertThat(CommitCount.read(path.resolve("shards"))).isBetween(1L, 2L);
  }

  private static Entry entry(int shard, String name, long sequence, String value) {
    return Entry.of(shard, name, new Stamp(1, 1, sequence), value.getBytes(UTF_8));
  }

  private static List<String> values(Contents contents) {
    return contents.live().stream().map(entry -> new String(entry.value(), UTF_8)).toList();
  }
}
