package org.locsip.store.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.store.Codec;
import org.locsip.store.Note;
import org.locsip.store.Notebook;
import org.locsip.store.Repair;
import org.locsip.store.SingleNode;
import org.locsip.store.Stores;

/** Repair of a store with one record of each kind. It is here for the samples. */
class RepairTest {
  private static final Codec CODEC = new Codec(Formats::write, Formats::read);
  private static final TargetRecord TARGET = TargetSamples.TARGET_RECORD;
  private static final SubscriptionRecord BARE =
      new SubscriptionRecord(TargetSamples.SUBSCRIPTION_RECORD.subscription(), null);

  @TempDir Path folder;
  private Path store;
  private List<Stored> all;

  @BeforeEach
  void fill() throws IOException {
    Stores.loadLibraryFrom(folder.resolve("library"));
    store = folder.resolve("store");
    write(CODEC, node -> FirstVersionTest.records().forEach(node::save));
    // It takes the key of the xcap-diff sample.
    write(CODEC, node -> node.save(ListSamples.LIST));
    // This start moves them from the log into a table.
    all = load();
  }

  @Test
  void aSoundStoreIsLeftAlone() throws IOException {
    Repair.Report report = Repair.of(store, CODEC);

    assertThat(report.damage()).isEmpty();
    assertThat(report.oldFiles()).isNull();
    assertThat(load()).containsExactlyInAnyOrderElementsOf(all);
  }

  @ParameterizedTest
  @ValueSource(ints = {5 * 8 + 4, 60 * 8})
  void aFixWhoseWithdrawalIsLostDoesNotComeBack(int bit) throws IOException {
    write(CODEC, node -> node.remove(TARGET.key()));
    Path log = Stores.files(store, ".*\\.log").get(0);
    Stores.flipBit(log, bit);
    byte[] damaged = Files.readAllBytes(log);

    Repair.Report report = Repair.of(store, CODEC);

    assertThat(report.damage().toString()).contains(log.getFileName().toString());
    assertThat(report.targets()).isOne();
    assertThat(report.oldFiles().resolve(store.relativize(log))).hasBinaryContent(damaged);
    assertThat(load())
        .contains(TARGET.withoutFixes(), ListSamples.LIST)
        .anyMatch(RepairTest::isBlank)
        .doesNotContain(TARGET, TargetSamples.LOCAL_EVENT, ListSamples.FAR_MEMBER)
        .doesNotContain(TargetSamples.REMOTE_EVENT, FirstVersionTest.OUTBOX);
    assertThat(TARGET.withoutFixes().publications()).isEmpty();
    assertThat(TARGET.withoutFixes().landmarks()).isNotEmpty();
  }

  @Test
  void withoutItsManifestTheTablesAndTheLogAreStillRead() throws IOException {
    write(CODEC, node -> node.remove(ListSamples.LIST.key()));
    Files.delete(Stores.files(store, "MANIFEST.*").get(0));

    assertThat(Repair.of(store, CODEC).shards()).isEqualTo(Shards.COUNT);
    assertThat(load()).anyMatch(RepairTest::isBlank).doesNotContain(ListSamples.LIST, TARGET);
  }

  @Test
  void aDamagedBlockCostsOnlyTheShardsThatItTouches() throws IOException {
    List<Stored> targets = IntStream.range(0, 200).<Stored>mapToObj(RepairTest::target).toList();
    write(CODEC, node -> targets.forEach(node::save));
    load();
    Path table = Stores.files(store, ".*\\.sst").get(2);
    Stores.flipBit(table, 8 * Files.size(table) / 2);

    Repair.Report report = Repair.of(store, CODEC);

    assertThat(report.damage().toString()).contains(table.toString());
    assertThat(report.shards()).isBetween(1, 16);
    assertThat(load()).filteredOn(targets::contains).hasSizeBetween(180, 199);
  }

  @Test
  void anUnreadableRecordCostsTheFixesOfItsShard() throws IOException {
    Stored other =
        IntStream.range(0, 9)
            .mapToObj(RepairTest::target)
            .filter(it -> Shards.of(it.target()) != Shards.of(TARGET.target()))
            .findAny()
            .orElseThrow();
    write(CODEC, node -> node.save(other));
    write(new Codec(record -> new byte[9], Formats::read), node -> node.save(BARE));

    assertThat(Repair.of(store, CODEC).shards()).isOne();
    assertThat(load()).contains(other, TARGET.withoutFixes());
  }

  @Test
  void aDamagedLogOfFormat1IsRepairedToo() throws IOException {
    List<Note> old = Stores.unpackFormat1(folder);
    Path single = folder.resolve("single");
    Stores.flipBit(single.resolve("shards/%03d.log".formatted(old.get(0).shard())), 20);

    assertThat(Repair.of(single, Note.CODEC).shards()).isOne();
    assertThat(Stores.load(single)).containsExactlyInAnyOrderElementsOf(old.subList(1, 20));
  }

  @Test
  void aClustersNodeIsToldToStartInstead() throws IOException {
    Stores.unpackFormat1(folder);

    assertThatThrownBy(() -> Repair.of(folder.resolve("node0"), CODEC))
        .hasMessageContaining("refills");
  }

  /** The sample subscription with no fix, and with event numbers that no watcher has seen. */
  private static boolean isBlank(Stored record) {
    if (!(record instanceof SubscriptionRecord saved) || saved.progress() == null) {
      return false;
    }
    QueueState numbers = saved.progress().backlog().queue();
    return saved.subscription().equals(BARE.subscription())
        && saved.progress().equals(Progress.blank(BARE.subscription().number(), numbers))
        && numbers.last() > Integer.MAX_VALUE
        && numbers.delivered() < numbers.last();
  }

  private static TargetRecord target(int number) {
    UserId user = new UserId("sip:user" + number + "@example.com");
    return new TargetRecord(
        user,
        TARGET.since(),
        TARGET.publications(),
        null,
        List.of(),
        null,
        Map.of(),
        null,
        List.of(),
        List.of(),
        null);
  }

  private void write(Codec codec, Consumer<SingleNode> writes) throws IOException {
    try (SingleNode node = new SingleNode(store, codec, new SimpleMeterRegistry())) {
      node.start(new Notebook());
      writes.accept(node);
    }
  }

  private List<Stored> load() throws IOException {
    try (SingleNode node = new SingleNode(store, CODEC, new SimpleMeterRegistry())) {
      Notebook notebook = new Notebook();
      node.start(notebook);
      return notebook.shards.values().stream().flatMap(List::stream).toList();
    }
  }
}
