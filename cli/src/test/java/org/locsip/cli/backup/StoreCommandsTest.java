package org.locsip.cli.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.store.Codec;
import org.locsip.store.LoopDisk;
import org.locsip.store.Note;
import org.locsip.store.SingleNode;
import org.locsip.store.Stores;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.Stamp;
import org.locsip.store.disk.StoreFolder;
import org.locsip.store.format.Formats;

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
  void aRestoreKeepsTheLaterPairsAndNoFixOfANumbersFormerOwner() throws IOException {
    UserId alice = new UserId("sip:alice@example.com");
    UserId carol = new UserId("sip:carol@example.com");
    UserId number = new UserId("tel:+15550100");
    save(paired(alice, number), paired(number, alice));
    assertThat(run("data", "backup", "b.zip").status()).isZero();
    save(paired(alice, null), paired(carol, number), paired(number, carol));

    assertThat(run("data", "restore", "b.zip").out()).doesNotContain("pairs");

    assertThat(save())
        .extracting(
            TargetRecord::target,
            it -> it.pair() == null ? null : it.pair().alias(),
            it -> it.publications().size())
        .containsExactlyInAnyOrder(
            tuple(alice, null, 1), tuple(carol, number, 0), tuple(number, carol, 0));
    assertThat(run("empty", "restore", "b.zip").out()).contains("may be the backup's");
  }

  private static TargetRecord paired(UserId user, UserId alias) {
    Instant time = Instant.parse("2030-01-01T00:00:00Z");
    Fix fix = Fix.of(time, new Shape.Point(new Position(1, 2)));
    LocationContent content = new LocationContent(fix, List.of());
    return new TargetRecord(
        user,
        time,
        List.of(new Publication("tag", content, time, null)),
        alias == null ? null : TargetRecord.Pair.of(alias, content, null),
        alias == null ? List.of() : List.of(PairHold.BY_OPERATOR),
        null,
        Map.of(),
        null,
        List.of(),
        List.of(),
        null);
  }

  /** Returns all that the store then has. */
  private List<TargetRecord> save(TargetRecord... records) throws IOException {
    Codec codec = new Codec(Formats::write, Formats::read);
    List<TargetRecord> all = new ArrayList<>();
    try (StoreFolder store = new StoreFolder(folder.resolve("data/store"));
        ShardStore shards = store.openSingle()) {
      for (TargetRecord it : records) {
        shards.writeAll(
            List.of(
                Entry.of(
                    Shards.of(it.target()), Codec.name(it.key()), Stamp.ZERO, Formats.write(it))));
      }
      for (int shard = 0; shard < Shards.COUNT; shard++) {
        codec.records(shards.read(shard)).forEach(it -> all.add((TargetRecord) it));
      }
    }
    return all;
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
