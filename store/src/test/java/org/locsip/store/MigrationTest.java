package org.locsip.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Stamp;

class MigrationTest {
  @TempDir Path folder;
  private Path store;
  private List<Note> old;

  @BeforeEach
  void unpack() throws IOException {
    old = Stores.unpackFormat1(folder);
    store = folder.resolve("single");
  }

  @Test
  void theFirstStartConvertsFormat1() throws IOException {
    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(old);
    assertThat(store.resolve("version")).hasContent("2");
    assertThat(Stores.files(store, "\\d{3}\\.log")).isEmpty();
    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(old);
  }

  @Test
  void aKillBeforeTheNewVersionIsWrittenStartsItOver() throws IOException {
    Path other = folder.resolve("other");
    try (SingleNode node = Stores.started(other)) {
      Stores.await(node.save(new Note("ann", "half", "converted")));
    }
    PathUtils.copyDirectory(other.resolve("shards"), store.resolve("shards"));

    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(old);
  }

  @Test
  void aKillAfterwardsLeavesLogsThatAreOnlyDeleted() throws IOException {
    Path log = Stores.files(store, ".*\\.log").get(0);
    byte[] bytes = Files.readAllBytes(log);
    try (SingleNode node = Stores.started(store)) {
      old.forEach(note -> node.remove(note.key()));
    }
    Files.write(log, bytes);

    assertThat(Stores.load(store)).isEmpty();
    assertThat(log).doesNotExist();
  }

  @Test
  void anEntryThatAKillCutShortIsLeftOut() throws IOException {
    Path log = Stores.files(store, ".*\\.log").get(0);
    Files.write(log, Arrays.copyOf(Files.readAllBytes(log), 50), StandardOpenOption.APPEND);

    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(old);
  }

  /** Format 1 removed an entry on a full disk by inverting its checksum. */
  @Test
  void aRemovalInPlaceHolds() throws IOException {
    Note ended = old.get(0);
    Path log = store.resolve("shards/%03d.log".formatted(ended.shard()));
    ByteBuffer entry =
        ByteBuffer.wrap(
            Entry.of(
                    ended.shard(),
                    Codec.name(ended.key()),
                    new Stamp(0, 0, 99),
                    Note.CODEC.writer().apply(ended))
                .bytes());
    Files.write(log, entry.putInt(8, ~entry.getInt(8)).array(), StandardOpenOption.APPEND);

    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(old.subList(1, 20));
  }

  @Test
  void aDamagedLogStopsTheStartAndIsKept() throws IOException {
    Path log = Stores.files(store, ".*\\.log").get(3);
    Stores.flipBit(log, 20);
    byte[] damaged = Files.readAllBytes(log);

    assertThatThrownBy(() -> Stores.load(store))
        .hasMessageStartingWith(log + " is damaged")
        .hasMessageContaining("locsip repair");
    assertThat(log).hasBinaryContent(damaged);
    assertThat(store.resolve("version")).hasContent("1");
  }
}
