package org.locsip.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Stored;
import org.locsip.store.disk.StoreFolder;

class SingleNodeTest {
  private static final Duration NEVER = Duration.ofDays(365);

  @TempDir Path folder;

  static SingleNode open(Path folder, Duration sweep) throws IOException {
    return new SingleNode(folder, Note.CODEC, new SimpleMeterRegistry(), sweep);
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
    assertThat(Stores.load(folder))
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
  void whatWasReplacedOrRemovedLeavesTheDiskWithoutFurtherWrites() throws Exception {
    try (SingleNode node = started(NEVER)) {
      node.save(new Note("ann", "fix", "48.1 11.5"));
      node.save(new Note("bo", "fix", "59.9 10.7"));
    }
    try (SingleNode node = started(NEVER)) {
      node.save(new Note("ann", "fix", "52.5 13.4"));
      node.remove(new Note("bo", "fix", "").key());
    }
    assertThat(onDisk()).contains("48.1 11.5", "59.9 10.7");
    try (SingleNode node = started(Duration.ofMillis(100))) {
      Eventually.holds("both are gone", () -> !onDisk().matches("(?s).*(48\\.1 |sip:bo).*"));
      assertThat(onDisk()).contains("52.5 13.4");
      node.remove(new Note("ann", "fix", "").key());
      Eventually.holds(
          "not even a name is left", () -> !onDisk().matches("(?s).*(52\\.5 |sip:).*"));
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
  void anUnreadableRecordStopsTheStartAndIsKept() throws IOException {
    Codec codec = new Codec(note -> "no bars".getBytes(ISO_8859_1), Note.CODEC.reader());
    try (SingleNode node = new SingleNode(folder, codec, new SimpleMeterRegistry())) {
      node.start(new Notebook());
      node.save(new Note("ann", "a", ""));
    }

    assertThatThrownBy(() -> Stores.load(folder))
        .hasMessageContainingAll(folder.resolve("shards") + " is damaged", "locsip repair");
    assertThat(onDisk()).contains("no bars");
  }

  @Test
  void refusesANewerFormatInOneLine() throws IOException {
    Files.writeString(folder.resolve("version"), "3\n");
    assertThatThrownBy(() -> open(folder, NEVER))
        .hasMessage(folder + " has format 3, and this locsip reads up to 2: run a newer locsip");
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
    Stores.load(folder);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
        .isEqualTo("rwx------");
  }

  private String onDisk() throws IOException {
    StringBuilder all = new StringBuilder();
    try {
      for (Path file : Stores.files(folder, ".*")) {
        all.append(Files.readString(file, ISO_8859_1));
      }
    } catch (NoSuchFileException | UncheckedIOException renamedMeanwhile) {
      return onDisk();
    }
    return all.toString();
  }
}
