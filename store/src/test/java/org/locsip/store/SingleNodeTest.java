package org.locsip.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Stored;
import org.locsip.store.disk.StoreFolder;

class SingleNodeTest {
  private static final Duration NEVER = Duration.ofDays(365);

  @TempDir Path folder;

  static SingleNode open(Path folder, Duration sweep) throws IOException {
    return new SingleNode(folder, Note.CODEC, new SimpleMeterRegistry(), () -> false, sweep);
  }

  static List<Note> load(Path folder) throws IOException {
    try (SingleNode node = open(folder, NEVER)) {
      Notebook notebook = new Notebook();
      node.start(notebook);
      return notebook.notes();
    }
  }

  private SingleNode started(Duration sweep) throws IOException {
    SingleNode node = open(folder, sweep);
    node.start(new Notebook());
    return node;
  }

  @Test
  void theLastWriteToEachKeyIsBackAfterARestart() throws IOException {
    try (SingleNode node = started(NEVER)) {
      node.save(new Note("ann", "a", "first"));
      node.save(new Note("ann", "b", "removed"));
      node.save(new Note("bo", "a", "größer"));
      node.save(new Note("ann", "a", "second"));
      node.remove(new Note("ann", "b", "").key());
    }
    try (SingleNode node = started(NEVER)) {
      node.save(new Note("ann", "a", "third"));
    }
    assertThat(load(folder))
        .containsExactlyInAnyOrder(new Note("ann", "a", "third"), new Note("bo", "a", "größer"));
  }

  @Test
  void aReadSeesEveryConfirmedWrite() throws IOException {
    Note note = new Note("ann", "a", "first");
    try (SingleNode node = started(NEVER)) {
      node.save(note).toCompletableFuture().join();
      assertThat(node.read(note.key()).toCompletableFuture().join()).contains(note);
      node.remove(note.key()).toCompletableFuture().join();
      assertThat(node.read(note.key()).toCompletableFuture().join()).isEmpty();
    }
  }

  @Test
  void theFilesDoNotGrowWithTheNumberOfWrites() throws Exception {
    Note last = new Note("ann", "fix", "last");
    try (SingleNode node = started(NEVER)) {
      for (int i = 0; i < 5_000; i++) {
        node.save(new Note("ann", "fix", "x".repeat(2_000))).toCompletableFuture().join();
      }
      node.save(last).toCompletableFuture().join();
      Eventually.holds("10 MB of writes take under 1 MB", () -> onDisk().length() < 1 << 20);
    }
    assertThat(load(folder)).containsExactly(last);
  }

  @Test
  void whatWasReplacedOrRemovedLeavesTheDiskWithoutFurtherWrites() throws Exception {
    try (SingleNode node = started(NEVER)) {
      node.save(new Note("ann", "fix", "48.1 11.5"));
      node.save(new Note("ann", "fix", "52.5 13.4"));
      node.save(new Note("bo", "fix", "59.9 10.7"));
      node.remove(new Note("bo", "fix", "").key());
    }
    assertThat(onDisk()).contains("48.1 11.5", "59.9 10.7");
    try (SingleNode node = started(Duration.ofMillis(100))) {
      Eventually.holds("both are gone", () -> !onDisk().matches("(?s).*(48\\.1 |sip:bo).*"));
      assertThat(onDisk()).contains("52.5 13.4");
      node.remove(new Note("ann", "fix", "").key());
      Eventually.holds("nothing is left", () -> onDisk().isEmpty());
    }
  }

  @Test
  void requestsWaitInOrderUntilTheirShardIsRestored() throws IOException {
    List<CompletableFuture<Message>> answers = new ArrayList<>();
    List<Message> requests = List.of(new Note("", "", "1"), new Note("", "", "2"));
    try (SingleNode node = open(folder, NEVER)) {
      Notebook notebook =
          new Notebook() {
            @Override
            public CompletionStage<Void> restore(int shard, List<Stored> records) {
              if (shard == 7) {
                requests.forEach(r -> answers.add(node.ask(7, r).toCompletableFuture()));
                assertThat(received).isEmpty();
                assertThat(node.serves(7) || node.isReady()).isFalse();
              }
              return super.restore(shard, records);
            }
          };
      node.start(notebook);
      assertThat(node.isReady()).isTrue();
      assertThat(notebook.received).containsExactlyElementsOf(requests);
      assertThat(answers.stream().map(CompletableFuture::join)).isEqualTo(requests);

      node.leave();
      assertThat(node.serves(7)).isFalse();
      assertThat(notebook.shards).isEmpty();
      assertThat(node.ask(7, requests.get(0))).isCompletedExceptionally();
    }
  }

  @Test
  void anUnreadableRecordCostsOnlyItself() throws IOException {
    Codec codec = new Codec(note -> "no bars".getBytes(ISO_8859_1), Note.CODEC.reader());
    try (SingleNode node = new SingleNode(folder, codec, new SimpleMeterRegistry(), () -> false)) {
      node.start(new Notebook());
      node.save(new Note("ann", "a", ""));
    }
    try (SingleNode node = started(NEVER)) {
      node.save(new Note("ann", "b", "good"));
    }
    assertThat(load(folder)).containsExactly(new Note("ann", "b", "good"));
  }

  @Test
  void opensAStoreOfFormat1() throws IOException {
    Files.writeString(folder.resolve("version"), "1\n");
    Files.write(
        Files.createDirectory(folder.resolve("shards")).resolve("128.log"),
        HexFormat.of()
            .parseHex(
                "00000049ffffffb6aecef3c3000000000000000000000000000000000000000000000001"
                    + "0080000000157369703a616e6e406578616d706c652e636f6d0a61616e6e7c617c6b6570"
                    + "7400000049ffffffb631efaf710000000000000000000000000000000000000000000000"
                    + "020080000000157369703a616e6e406578616d706c652e636f6d0a62616e6e7c627c676f"
                    + "6e650000003fffffffc0245296e100000000000000000000000000000000000000000000"
                    + "00030080000000157369703a616e6e406578616d706c652e636f6d0a62"));
    assertThat(load(folder)).containsExactly(new Note("ann", "a", "kept"));
  }

  @Test
  void refusesANewerFormatInOneLine() throws IOException {
    Files.writeString(folder.resolve("version"), "2\n");
    assertThatThrownBy(() -> open(folder, NEVER))
        .hasMessage(folder + " has format 2, and this locsip reads up to 1: run a newer locsip");
  }

  @Test
  void refusesAPartOfAClustersState() throws IOException {
    try (StoreFolder clustered = new StoreFolder(folder)) {
      clustered.openClustered().close();
    }
    assertThatThrownBy(() -> open(folder, NEVER)).hasMessageContaining("LOCSIP_CLUSTER_PEERS");
  }

  @Test
  void onlyItsOwnerMayEnterTheFolder() throws IOException {
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    load(folder);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
        .isEqualTo("rwx------");
  }

  private String onDisk() throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.list(folder.resolve("shards"))) {
      for (Path file : files.toList()) {
        all.append(Files.readString(file, ISO_8859_1));
      }
    } catch (NoSuchFileException renamedMeanwhile) {
      return onDisk();
    }
    return all.toString();
  }
}
