package org.locsip.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.store.Note;
import org.locsip.store.Repair;
import org.locsip.store.SingleNode;
import org.locsip.store.Stores;

/** A store with records in tables of both kinds, and later changes to them in its log. */
class DamageTest {
  private static final int FLIPS = Integer.getInteger("flips", 8);

  @TempDir Path folder;
  private Path store;
  private final List<Note> notes = new ArrayList<>(Stores.notes(8, "fix", "first"));

  @BeforeEach
  void fill() throws IOException {
    Stores.loadLibraryFrom(folder.resolve("library"));
    store = folder.resolve("store");
    try (SingleNode node = Stores.started(store)) {
      Stores.saveAll(node, notes);
    }
    try (StoreFolder open = new StoreFolder(store);
        ShardStore shards = open.openSingle()) {
      shards.sweep();
    }
    for (int round = 0; round < 2; round++) {
      try (SingleNode node = Stores.started(store)) {
        notes.set(round, new Note("user" + round, "fix", "second"));
        Stores.await(node.save(notes.get(round)));
        Stores.await(node.remove(notes.remove(notes.size() - 1).key()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {".*\\.log", ".*\\.sst", "MANIFEST.*", "CURRENT", "commits"})
  void aFlippedBitLosesNothingOrStopsTheStartAndIsKept(String kind) throws IOException {
    Random random = new Random(1);
    List<Path> files = Stores.files(store, kind);
    for (int i = 0; i < FLIPS; i++) {
      Path copy = folder.resolve("copy" + i);
      PathUtils.copyDirectory(store, copy);
      Path file = copy.resolve(store.relativize(files.get(random.nextInt(files.size()))));
      Stores.flipBit(file, random.nextLong(8 * Files.size(file)));
      Map<Path, String> before = contents(copy);
      try {
        assertThat(Stores.load(copy)).containsExactlyInAnyOrderElementsOf(notes);
      } catch (IOException refusal) {
        assertThat(refusal).hasMessageContaining(" is damaged: ");
        assertThat(contents(copy)).isEqualTo(before);
      }
      PathUtils.deleteDirectory(copy);
    }
  }

  /** RocksDB takes a length that points past the end for a write that was cut short. */
  @Test
  void aFlippedBitInTheLengthOfALogRecordStopsTheStart() throws IOException {
    Path log = Stores.files(store, ".*\\.log").get(0);
    Stores.flipBit(log, 5 * 8 + 4);

    assertRefusalNames(log);
  }

  @Test
  void aFlippedBitInALogRecordStopsTheStart() throws IOException {
    Path log = Stores.files(store, ".*\\.log").get(0);
    Stores.flipBit(log, 60 * 8);

    assertRefusalNames(log);
  }

  /** RocksDB would never return from reading it. */
  @ParameterizedTest
  @ValueSource(strings = {".*\\.log", "MANIFEST.*"})
  void aFlippedBitInTheTypeOfARecordStopsTheStartAndIsRepaired(String kind) throws IOException {
    Path file = Stores.files(store, kind).get(0);
    int second =
        7 + ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN).getChar(4);
    Stores.flipBit(file, (second + 6) * 8L + 2);

    assertRefusalNames(file);
    assertThat(Repair.of(store, Note.CODEC).damage()).isNotEmpty();
  }

  @Test
  void aManifestThatHasLostItsEndStopsTheStart() throws IOException {
    Path manifest = Stores.files(store, "MANIFEST.*").get(0);
    try (RandomAccessFile file = new RandomAccessFile(manifest.toFile(), "rw")) {
      file.setLength(file.length() - 60);
    }

    assertRefusalNames(manifest);
  }

  @ParameterizedTest
  @ValueSource(strings = {".*\\.log", ".*\\.sst", "MANIFEST.*", "CURRENT"})
  void aMissingFileStopsTheStart(String kind) throws IOException {
    Files.delete(Stores.files(store, kind).get(0));

    assertThatThrownBy(() -> Stores.load(store)).hasMessageContaining(" is damaged: ");
  }

  @Test
  void aFlippedBitInTheReserveStopsTheStart() throws IOException {
    Stores.flipBit(store.resolve("shards/reserve"), 3);

    assertRefusalNames(store.resolve("shards/reserve"));
  }

  @Test
  void damageThatIsFoundWhileRunningStopsAllButRemovals() throws IOException {
    Note kept = notes.get(3);
    try (SingleNode node = Stores.started(store)) {
      Path table = tableOf(kept);
      Stores.flipBit(table, 60 * 8);

      assertThatThrownBy(() -> node.read(kept.key()).toCompletableFuture().join())
          .hasMessageContaining(table + " is damaged");
      assertThat(node.isReady()).isFalse();
      assertThatThrownBy(() -> Stores.await(node.save(kept))).hasMessageContaining("damaged");
      Stores.await(node.remove(notes.remove(0).key()));
      Stores.flipBit(table, 60 * 8);
    }
    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(notes);
  }

  @Test
  void aScanNeverEndsQuietlyAtADamagedBlock() throws IOException {
    try (StoreFolder open = new StoreFolder(store);
        ShardStore shards = open.openSingle()) {
      Stores.flipBit(tableOf(notes.get(3)), 60 * 8);

      assertThatThrownBy(() -> shards.read(notes.get(3).shard()))
          .isInstanceOf(DamageException.class);
    }
  }

  private Path tableOf(Note note) throws IOException {
    return contents(store).entrySet().stream()
        .filter(file -> file.getValue().contains(note.user() + "|"))
        .findAny()
        .orElseThrow()
        .getKey();
  }

  private void assertRefusalNames(Path file) throws IOException {
    Map<Path, String> before = contents(store);
    assertThatThrownBy(() -> Stores.load(store))
        .hasMessageContainingAll(" is damaged: ", file.getFileName().toString(), "locsip repair");
    assertThat(contents(store)).isEqualTo(before);
  }

  private static Map<Path, String> contents(Path store) throws IOException {
    Map<Path, String> contents = new HashMap<>();
    for (Path file : Stores.files(store, ".*")) {
      contents.put(file, Files.readString(file, ISO_8859_1));
    }
    return contents;
  }
}
