package org.locsip.notifier.state;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.MemoryRecords;

/** Each test begins with a removal that is owed, on a disk that has room again. */
class ArrearsTest {
  private record Text(Key key, String text) implements Stored {}

  private static final Stored.Key KEY = new Stored.Key(new UserId("sip:a@example.com"), "text");
  private static final Text NEWER = new Text(KEY, "newer");

  private final ManualScheduler time = new ManualScheduler();
  private final MemoryRecords store = new MemoryRecords();
  private final RetryingStore arrears = new RetryingStore(store, time);

  @BeforeEach
  void aRemovalFails() {
    store.save(new Text(KEY, "ended"));
    store.full = true;
    assertThat(arrears.remove(KEY)).isCompletedExceptionally();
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
    arrears.save(NEWER);
    time.advance(ofSeconds(60));
    assertThat(store.records).containsValue(NEWER);
  }

  @Test
  void itGivesWayToARequestsWrite() {
    arrears.saveOnce(NEWER);
    time.advance(ofSeconds(60));
    assertThat(store.records).containsValue(NEWER);
  }

  @Test
  void itIsMadeAsTheShardLeavesAndNeverAfter() {
    arrears.release(Shards.of(KEY.home()));
    assertThat(store.records).isEmpty();
    store.save(NEWER);
    time.advance(ofSeconds(60));
    assertThat(store.records).containsValue(NEWER);
  }
}
