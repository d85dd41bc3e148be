package org.locsip.notifier.runtime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.MemoryRecords;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;

class DurableRecordTest implements DurableRecord.Owner<String> {
  private static final Stored.Key KEY = new Stored.Key(new ShardKey("key"), "text");

  private record Text(String text) implements Stored {
    @Override
    public Key key() {
      return KEY;
    }
  }

  private final ManualScheduler scheduler = new ManualScheduler();
  private final MemoryRecords disk = new MemoryRecords();
  private final RetryingStore store = new RetryingStore(disk, scheduler);
  private final SerialExecutor executor =
      new SerialExecutor(scheduler, KEY.home(), 1, false, () -> {});
  private final List<Boolean> answers = new ArrayList<>();

  @Test
  void aCommitTakesEffectAndIsAnsweredOnlyOnceItIsStored() {
    DurableRecord<String> record = stored("a", Duration.ZERO);
    disk.delayed = new ArrayList<>();
    record.commit(text -> text + "b", answers::add);
    scheduler.settle();
    assertThat(record.value()).isEqualTo("a");
    assertThat(answers).isEmpty();

    disk.confirmWrites();
    scheduler.settle();
    assertThat(record.value()).isEqualTo("ab");
    assertThat(onDisk()).isEqualTo("ab");
    assertThat(answers).containsExactly(true);
  }

  @Test
  void aRefusedCommitThatReachedTheDiskIsOverwritten() {
    DurableRecord<String> record = stored("a", Duration.ZERO);
    disk.unsure = true;
    record.commit(text -> "refused", answers::add);
    scheduler.settle();
    assertThat(answers).containsExactly(false);
    assertThat(record.value()).isEqualTo("a");
    assertThat(onDisk()).isEqualTo("a");
  }

  @Test
  void anAmendmentDuringACommitIsKept() {
    DurableRecord<String> record = stored("a", ofSeconds(3));
    disk.delayed = new ArrayList<>();
    record.commit(text -> text + "c", answers::add);
    record.amend("ab");
    disk.confirmWrites();
    scheduler.advance(ofSeconds(3));
    assertThat(onDisk()).isEqualTo("abc");
  }

  @Test
  void amendmentsWithinTheLagShareOneWriteThatIsRepeatedUntilItSucceeds() {
    DurableRecord<String> record = stored("a", ofSeconds(3));
    record.amend("b");
    record.amend("c");
    disk.full = true;
    scheduler.advance(ofSeconds(10));
    disk.full = false;
    scheduler.advance(ofSeconds(10));
    assertThat(onDisk()).isEqualTo("c");
    assertThat(disk.writes).isEqualTo(1);
    assertThat(scheduler.timerCount()).isZero();
  }

  @Test
  void aRecordThatIsRemovedDuringACommitStaysRemovedAndUnchanged() {
    DurableRecord<String> record = stored("a", Duration.ZERO);
    disk.delayed = new ArrayList<>();
    record.commit(text -> "b", answers::add);
    record.remove();
    disk.confirmWrites();
    scheduler.settle();
    assertThat(record.value()).isEqualTo("a");
    assertThat(disk.records).isEmpty();
  }

  @Test
  void aRefusedCreationIsNotRetried() {
    disk.full = true;
    fresh().create("a", answers::add);
    scheduler.settle();
    assertThat(answers).containsExactly(false);
    assertThat(scheduler.timerCount()).isZero();
  }

  @Test
  void aRefusedCreationDoesNotCancelTheRemovalOfItsPredecessor() {
    DurableRecord<String> old = stored("old", Duration.ZERO);
    disk.full = true;
    old.remove();
    fresh().create("new", answers::add);
    scheduler.settle();
    disk.full = false;
    scheduler.advance(ofSeconds(5));
    assertThat(disk.records).isEmpty();
  }

  @Test
  void aReleasedRecordIsLeftAlone() {
    DurableRecord<String> record = stored("a", Duration.ZERO);
    record.release();
    record.amend("b");
    record.remove();
    assertThat(onDisk()).isEqualTo("a");
  }

  private DurableRecord<String> fresh() {
    return new DurableRecord<>(this, "", DurableRecord.Copy.NOT_YET, Duration.ZERO);
  }

  private DurableRecord<String> stored(String text, Duration lag) {
    disk.records.put(KEY, new Text(text));
    return new DurableRecord<>(this, text, DurableRecord.Copy.PRESENT, lag);
  }

  private String onDisk() {
    return ((Text) disk.records.get(KEY)).text();
  }

  @Override
  public SerialExecutor executor() {
    return executor;
  }

  @Override
  public RetryingStore store() {
    return store;
  }

  @Override
  public Stored.Key keyOf(String value) {
    return KEY;
  }

  @Override
  public DurableRecord.Write toWrite(String value, boolean proposed) {
    return new DurableRecord.Write(new Text(value));
  }

  @Override
  public MemoryBudget memory() {
    return new MemoryBudget(0, 1, Shards.COUNT);
  }

  @Override
  public long heapBytes(String value) {
    return value.length();
  }
}
