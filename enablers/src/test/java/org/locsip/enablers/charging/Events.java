package org.locsip.enablers.charging;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Chargeable;
import org.locsip.policy.Watcher;

/** What the charging tests put in, and read back. */
final class Events {
  static final Instant TIME = Instant.parse("2026-03-04T05:06:07.089Z");

  private Events() {}

  static Chargeable event(Chargeable.Kind kind, String callId, String vector) {
    return new Chargeable(
        "record-" + callId,
        kind,
        TIME,
        Watcher.of(new UserId("sip:bob@example.com")),
        "sip:alice@example.com",
        callId,
        vector,
        null,
        Duration.ofSeconds(kind == Chargeable.Kind.SUBSCRIPTION ? 600 : 0),
        false);
  }

  /** A delivery whose Call-ID is this number. */
  static Chargeable delivery(int number) {
    return event(Chargeable.Kind.DELIVERY, Integer.toString(number), null);
  }

  /** The folder's JSON Lines files, in order. */
  static List<Path> files(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".jsonl")).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<String> lines(Path folder) throws IOException {
    List<String> lines = new ArrayList<>();
    for (Path file : files(folder)) {
      lines.addAll(Files.readAllLines(file));
    }
    return lines;
  }
}
