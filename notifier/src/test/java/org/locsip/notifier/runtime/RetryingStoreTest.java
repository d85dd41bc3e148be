package org.locsip.notifier.runtime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.MemoryRecords;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;

/** Each test begins with a removal that is owed, on a disk that has room again. */
class RetryingStoreTest {
  private record Text(Key key, String text) implements Stored {}

  private static final Stored.Key KEY = new Stored.Key(new ShardKey("sip:a@example.com"), "text");
  private static final Text NEWER = new Text(KEY, "newer");

  private final ManualScheduler time = new ManualScheduler();
  private final MemoryRecords store = new MemoryRecords();
  private final RetryingStore retrying = new RetryingStore(store, time);

  @BeforeEach
  void aRemovalFails() {
    store.save(new Text(KEY, "ended"));
    store.full = true;
    assertThat(retrying.remove(KEY)).isCompletedExceptionally();
    store.full = false;
  }

  @Test
  void itIsMadeOnceMore() {
    time.advance(ofSeconds(60));
    assertThat(store.records).isEmpty();
    assertThat(store.writes).isEqualTo(2);
  }

  @Test
  void itGivesWayToALaterWrite() {
    retrying.save(NEWER);
    time.advance(ofSeconds(60));
    assertThat(store.records).containsValue(NEWER);
  }

  @Test
  void itGivesWayToARequestsWrite() {
    retrying.saveOnce(NEWER);
    time.advance(ofSeconds(60));
    assertThat(store.records).containsValue(NEWER);
  }

  @Test
  void itIsMadeAsTheShardLeavesAndNeverAfter() {
    retrying.release(Shards.of(KEY.home()));
    assertThat(store.records).isEmpty();
    store.save(NEWER);
    time.advance(ofSeconds(60));
    assertThat(store.records).containsValue(NEWER);
  }
}
