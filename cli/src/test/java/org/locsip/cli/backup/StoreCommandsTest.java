package org.locsip.cli.backup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;
import org.locsip.store.LoopDisk;
import org.locsip.store.Note;
import org.locsip.store.SingleNode;
import org.locsip.store.Stores;

/** The commands on a real store. */
class StoreCommandsTest {
  @TempDir Path folder;

  @BeforeEach
  void loadLibrary() throws IOException {
    Stores.loadLibraryFrom(folder.resolve("library"));
  }

  @Test
  void aBackupOfFormat1Restores() throws IOException {
    List<Note> old = Stores.unpackFormat1(folder);
    Files.move(
        folder.resolve("single"), Files.createDirectory(folder.resolve("data")).resolve("store"));
    assertThat(run("data", "backup", "old.zip").status()).isZero();
    try (SingleNode node = Stores.started(folder.resolve("data/store"))) {
      node.remove(old.get(0).key());
    }

    assertThat(run("data", "restore", "old.zip").status()).isZero();
    assertThat(Stores.load(folder.resolve("data/store"))).containsExactlyInAnyOrderElementsOf(old);
  }

  @Test
  void aBackupAndARestoreOutliveAPowerCut() throws IOException {
    List<Note> notes = Stores.notes(20, "fix", "later");
    try (LoopDisk disk = new LoopDisk(folder, 16)) {
      Stores.load(folder.resolve("data/store"));
      assertThat(run("data", "backup", "disk/b.zip").status()).isZero();
      try (SingleNode node = Stores.started(folder.resolve("data/store"))) {
        Stores.saveAll(node, notes);
      }
      assertThat(run("data", "backup", "disk/b.zip").status()).isZero();
      disk.cutPower();
      disk.powerOn();

      assertThat(run("disk/new", "restore", "disk/b.zip").err()).isEmpty();
      disk.cutPower();
      disk.powerOn();
      assertThat(Stores.load(disk.root().resolve("new/store")))
          .containsExactlyInAnyOrderElementsOf(notes);
    }
  }

  @Test
  void repairSaysWhatItDid() throws IOException {
    run("data", "repair").assertFailed("holds no server's data");
    Path store = folder.resolve("data/store");
    try (SingleNode node = Stores.started(store)) {
      run("data", "repair").assertFailed("stop it first");
      assertThat(node.isReady()).isTrue();
    }
    assertThat(run("data", "repair").out()).startsWith("The store is not damaged");

    Files.delete(Stores.files(store, "CURRENT").get(0));
    assertThat(run("data", "repair").out())
        .contains("CURRENT is damaged", "256 of 256", "The damaged files are in " + store);
    assertThat(Stores.load(store)).isEmpty();
    assertThat(folder.resolve("data/log/audit.log")).content().contains(" repair shards=256 ");
  }

  private Run run(String data, String... arguments) {
    return Run.of(Run.context(folder, Map.of("LOCSIP_DATA", data)), arguments);
  }
}
