package org.locsip.enablers.charging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.diameter.TestPeer.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Records in JSON Lines files. */
class FileChargingTest {
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private volatile Instant now = Events.TIME;
  private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);

  @TempDir private Path folder;

  @Test
  void aFileIsBegunWhenOneIsFullEachDayAndAtEachStart() throws IOException {
    try (Journal files = new RotatedFiles(folder, "records", 4, clock)) {
      files.append(List.of("a"));
      files.append(List.of("b"));
      files.append(List.of("c"));
      now = now.plus(Duration.ofDays(1));
      files.append(List.of("d"));
    }
    try (Journal files = new RotatedFiles(folder, "records", 4, clock)) {
      files.append(List.of("e"));
    }

    assertThat(Events.files(folder))
        .extracting(file -> file.getFileName().toString())
        .containsExactly(
            "records-2026-03-04.0001.jsonl",
            "records-2026-03-04.0002.jsonl",
            "records-2026-03-05.0001.jsonl",
            "records-2026-03-05.0002.jsonl");
    assertThat(Events.lines(folder)).containsExactly("a", "b", "c", "d", "e");
  }

  @Test
  void aFileThatIsTakenAwayGetsNoMore() throws IOException {
    try (Journal files = new RotatedFiles(folder, "records", 100, clock)) {
      files.append(List.of("a"));
      Files.delete(Events.files(folder).get(0));
      files.append(List.of("b"));
    }

    assertThat(Events.lines(folder)).containsExactly("b");
  }

  @Test
  void whileNothingCanBeWrittenTheOldestWaitAndEveryLossIsCounted() throws IOException {
    Path missing = folder.resolve("missing");
    int total = RecordWriter.MAX_IN_MEMORY + 1000;
    try (Charging charging = Charging.toFiles("example.com", missing, clock, meters)) {
      IntStream.range(0, total).mapToObj(Events::delivery).forEach(charging::write);
      assertThat(count("lost")).isBetween(700, 1000);
      assertThat(count("written")).isZero();

      Files.createDirectory(missing);
      await("the first records", () -> count("written") > 0);
    }

    List<String> lines = Events.lines(missing);
    assertThat(lines).hasSize(total - count("lost")).hasSize(count("written"));
    assertThat(lines.get(0)).contains("\"callId\":\"0\"");
    assertThat(lines.get(60_000)).contains("\"callId\":\"60000\"");
  }

  private int count(String outcome) {
    return (int) meters.get("locsip.charging.records").tag("outcome", outcome).counter().count();
  }
}
