package org.locsip.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A single server on a real file system that loses its power, or fills up. */
@Timeout(120)
class LoopDiskTest {
  private final List<Note> notes = Stores.notes(100, "fix", "x".repeat(500));
  private LoopDisk disk;
  private Path store;

  @BeforeEach
  void mount(@TempDir Path scratch) throws IOException {
    Stores.loadLibraryFrom(scratch.resolve("library"));
    disk = new LoopDisk(scratch, 48);
    store = disk.root().resolve("store");
  }

  @AfterEach
  void unmount() throws IOException {
    if (disk != null) {
      disk.close();
    }
  }

  @Test
  void allThatWasAcknowledgedOutlivesAPowerCut() throws IOException {
    try (SingleNode node = Stores.started(store)) {
      notes.forEach(note -> Stores.await(node.save(note)));
      Stores.await(node.remove(notes.get(0).key()));
      disk.cutPower();
    }
    disk.powerOn();
    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(notes.subList(1, 100));
  }

  @Test
  void aFullDiskRefusesSavesKeepsRemovalsAndMendsByItself() throws Exception {
    try (SingleNode node = Stores.started(store)) {
      Stores.saveAll(node, notes);
      disk.fill();
      assertThat(saves(node, new Note("ann", "large", "x".repeat(100_000)))).isFalse();
      disk.fill();
      Stores.await(node.remove(notes.get(0).key()));
      assertThat(node.read(notes.get(0).key()).toCompletableFuture().join()).isEmpty();
      assertThat(node.read(notes.get(9).key()).toCompletableFuture().join()).contains(notes.get(9));
      disk.cutPower();
    }
    disk.powerOn();
    disk.fill();
    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(notes.subList(1, 100));

    try (SingleNode node = Stores.started(store)) {
      assertThat(saves(node, notes.get(0))).isFalse();
      notes.subList(1, 50).forEach(note -> Stores.await(node.remove(note.key())));
      disk.free();
      Eventually.holds("it takes writes again", () -> saves(node, notes.get(49)));
    }
    assertThat(Stores.load(store)).containsExactlyInAnyOrderElementsOf(notes.subList(49, 100));
  }

  @Test
  void aDiskThatItsOwnWritesFillMendsWithoutARestart() throws Exception {
    List<Note> saved = new ArrayList<>();
    Files.write(disk.root().resolve("filler"), new byte[24 << 20]);
    try (SingleNode node = Stores.started(store)) {
      Stores.notes(200, "large", "x".repeat(200_000)).stream()
          .takeWhile(note -> saves(node, note))
          .forEach(saved::add);
      assertThat(saved).hasSizeBetween(10, 199);
      disk.free();
      Eventually.holds("it takes writes again", () -> saves(node, notes.get(0)));
    }
    assertThat(Stores.load(store)).containsAll(saved).contains(notes.get(0));
  }

  @Test
  void aFullDiskOrAPowerCutAtTheMigrationLosesNothing() throws IOException {
    List<Note> old = Stores.unpackFormat1(disk.root());
    Path single = disk.root().resolve("single");
    LoopDisk.run("sync", "-f", single.toString());
    disk.fill();
    assertThatThrownBy(() -> Stores.load(single)).hasMessageContaining("needs room");
    disk.free();

    Stores.load(single);
    disk.cutPower();
    disk.powerOn();
    assertThat(Stores.load(single)).containsExactlyInAnyOrderElementsOf(old);
  }

  private static boolean saves(SingleNode node, Note note) {
    return node.save(note).handle((done, failure) -> failure == null).toCompletableFuture().join();
  }
}
