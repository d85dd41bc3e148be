package org.locsip.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class WritingThreadTest {
  @Test
  void itSleepsOnlyOnceTheQueueIsEmpty() throws InterruptedException {
    List<String> steps = new ArrayList<>();
    CompletableFuture<Void> disk = new CompletableFuture<>();
    WritingThread writer = new WritingThread(() -> steps.add("rest"));
    writer.execute(disk::join);
    List.of("a", "b", "c").forEach(write -> writer.execute(() -> steps.add(write)));
    disk.complete(null);
    writer.shutdown();
    assertThat(writer.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    assertThat(steps).containsExactly("a", "b", "c", "rest");
  }

  @Test
  void aWriteCompletesBeforeTheSleepAndTheNextOneAfterIt() throws Exception {
    CompletableFuture<Void> resting = new CompletableFuture<>();
    CompletableFuture<Boolean> busy = new CompletableFuture<>();
    WritingThread writer =
        new WritingThread(
            () -> {
              resting.complete(null);
              return busy.join();
            });
    try {
      CompletableFuture<Void> first = CompletableFuture.runAsync(() -> {}, writer);
      resting.get(1, TimeUnit.MINUTES);
      assertThat(first).isCompleted();
      CompletableFuture<Void> second = CompletableFuture.runAsync(() -> {}, writer);
      busy.complete(true);
      second.get(1, TimeUnit.MINUTES);
    } finally {
      busy.complete(false);
      writer.shutdown();
    }
  }
}
