package org.locsip.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.notifier.model.Stored;
import org.locsip.store.disk.ShardStore;

/** Prints what a write and a start cost. A clean stop leaves the same files as a kill. */
@EnabledIfSystemProperty(named = "records", matches = "\\d+", disabledReason = "a measurement")
class ScaleTest {
  private static final int IN_FLIGHT = 64;
  private static final String TEXT = "x".repeat(450);

  @Test
  void writesAndLoads(@TempDir Path folder) throws Exception {
    int records = Integer.getInteger("records");
    try (SingleNode node = SingleNodeTest.open(folder, ShardStore.SWEEP)) {
      node.start(new Notebook());
      Semaphore window = new Semaphore(IN_FLIGHT);
      long cpu = cpuNanos();
      for (int i = 0; i < records; i++) {
        window.acquire();
        node.save(new Note("target" + i / 11, new UUID(i, i).toString(), TEXT))
            .whenComplete((done, failure) -> window.release());
      }
      window.acquire(IN_FLIGHT);
      System.out.printf("A write: %d us of CPU%n", (cpuNanos() - cpu) / records / 1_000);
    }

    AtomicInteger loaded = new AtomicInteger();
    long cpu = cpuNanos();
    try (SingleNode node = SingleNodeTest.open(folder, ShardStore.SWEEP)) {
      node.start(
          new Notebook() {
            @Override
            public CompletionStage<Void> restore(int shard, List<Stored> found) {
              loaded.addAndGet(found.size());
              return super.restore(shard, List.of());
            }
          });
      System.out.printf("Loading: %d ms of CPU%n", (cpuNanos() - cpu) / 1_000_000);
    }
    assertThat(loaded).hasValue(records);
  }

  private static long cpuNanos() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
  }
}
