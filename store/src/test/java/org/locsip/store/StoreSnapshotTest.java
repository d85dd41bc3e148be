package org.locsip.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.store.disk.StoreSnapshot;

@Timeout(300)
class StoreSnapshotTest {
  private static final int KEYS = 8;

  /** Write number n goes to key n mod 8, so a moment's state is eight numbers in a row. */
  @Test
  void aCopyDuringWritesAndSweepsIsTheStateOfOneMoment(@TempDir Path folder) throws Exception {
    Path store = folder.resolve("store");
    AtomicLong acknowledged = new AtomicLong();
    ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();
    try (SingleNode node = SingleNodeTest.open(store, Duration.ofMillis(100))) {
      node.start(new Notebook());
      writer.scheduleWithFixedDelay(
          () -> {
            long next = acknowledged.get() + 1;
            Stores.await(node.save(new Note("user" + next % KEYS, "fix", "" + next)));
            acknowledged.set(next);
          },
          0,
          1,
          TimeUnit.MILLISECONDS);
      Eventually.holds("every key is written", () -> acknowledged.get() > KEYS);

      for (int round = 0; round < 10; round++) {
        long before = acknowledged.get();
        Path copy = folder.resolve("copy" + round);
        StoreSnapshot.read(
            store,
            (file, in) -> {
              Files.createDirectories(copy.resolve(file).getParent());
              Files.copy(in, copy.resolve(file));
            });

        assertThat(copy.resolve("native")).doesNotExist();
        List<Long> numbers =
            Stores.load(copy).stream().map(note -> Long.valueOf(note.text())).sorted().toList();
        assertThat(numbers).hasSize(KEYS).endsWith(numbers.get(0) + KEYS - 1);
        assertThat(numbers.get(KEYS - 1)).isGreaterThanOrEqualTo(before);
      }
    } finally {
      writer.shutdownNow();
    }
  }
}
