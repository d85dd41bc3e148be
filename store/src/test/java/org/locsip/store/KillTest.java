package org.locsip.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The store in a process of its own, which is killed or runs out of room. */
@Timeout(900)
class KillTest {
  private static final int KILLS = Integer.getInteger("kills", 3);
  private static final int KEYS = 40;

  @TempDir Path folder;

  @Test
  void aKillInMidWriteLosesNoCompletedSave() throws Exception {
    Random random = new Random(1);
    Map<String, Long> acknowledged = new HashMap<>();
    for (int round = 1; round <= KILLS; round++) {
      Process child = start("unlimited", Writer.class, "" + round * 1_000_000_000L);
      try (BufferedReader lines = child.inputReader()) {
        int killAt = 500 + random.nextInt(2_000);
        int count = 0;
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
          long number = Long.parseLong(line);
          acknowledged.put(Writer.note(number).name(), number);
          if (++count == killAt) {
            assertThatThrownBy(() -> Stores.load(folder))
                .hasMessageStartingWith("another server is using");
            child.toHandle().destroyForcibly();
          }
        }
        assertThat(count).isGreaterThanOrEqualTo(killAt);
      } finally {
        child.destroyForcibly().waitFor();
      }
      List<Note> found = Stores.load(folder);
      assertThat(found).hasSize(KEYS);
      for (Note note : found) {
        long number = Long.parseLong(note.text().strip());
        assertThat(number).isGreaterThanOrEqualTo(acknowledged.get(note.name()));
        assertThat(note).isEqualTo(Writer.note(number));
      }
    }
  }

  @Test
  void aRemovalOnAFullDiskOutlivesAKill() throws Exception {
    assertThat(start("unlimited", Creator.class).waitFor()).isZero();
    assertThat(folder.resolve("native").toFile().list()).hasSize(1);
    Process child = start("200", Remover.class);
    List<String> kept = child.inputReader().lines().toList();
    assertThat(child.waitFor()).isZero();

    assertThat(kept).hasSizeBetween(10, 39);
    assertThat(Stores.load(folder))
        .extracting(Note::name)
        .containsExactlyInAnyOrderElementsOf(kept);
  }

  private Process start(String fileBlocks, Class<?> main, String... more) throws IOException {
    List<String> command =
        new ArrayList<>(List.of("sh", "-c", "ulimit -f $0 && exec \"$@\"", fileBlocks));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(main.getName(), folder.toString()));
    command.addAll(List.of(more));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
  }

  /** Writes without end, into files that are compacted all the time, and prints what completed. */
  static final class Writer {
    static Note note(long number) {
      int padding = (int) (number * 7919 % 9_000);
      return new Note("user" + number % 4, "key" + number % KEYS, number + " ".repeat(padding));
    }

    public static void main(String[] arguments) throws Exception {
      SingleNode node = SingleNodeTest.open(Path.of(arguments[0]), Duration.ofMillis(50));
      node.start(new Notebook());
      Semaphore window = new Semaphore(16);
      for (long next = Long.parseLong(arguments[1]); !System.out.checkError(); next++) {
        long number = next;
        window.acquire();
        node.save(note(number))
            .thenRun(() -> System.out.print(number + "\n"))
            .thenRun(window::release);
      }
      System.exit(1);
    }
  }

  /** Makes the files that a limit on their size would not allow. */
  static final class Creator {
    public static void main(String[] arguments) throws IOException {
      Stores.load(Path.of(arguments[0]));
    }
  }

  /** Removes a record once a write has failed, as RocksDB's log may not grow. */
  static final class Remover {
    public static void main(String[] arguments) throws IOException {
      SingleNode node = Stores.started(Path.of(arguments[0]));
      Note ended = new Note("ann", "ended", "first");
      node.save(ended);
      for (int i = 0; i < 40; i++) {
        save(node, new Note("ann", "kept" + i, "x".repeat(7_000)));
      }
      Stores.await(node.remove(ended.key()));
      Runtime.getRuntime().halt(0);
    }

    private static void save(SingleNode node, Note note) {
      try {
        node.save(note).toCompletableFuture().join();
        System.out.println(note.name());
      } catch (CompletionException full) {
        System.err.println(full);
      }
    }
  }
}
