package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves refused records back into the spool, once {@code locsip charging resend} has renamed their
 * file to {@code resend-*.jsonl}. The file goes when the spool has it all, so a crash can only
 * repeat a record. For the thread that writes the refused records.
 */
final class ResendFiles implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ResendFiles.class);
  private static final int BATCH = 256;

  private record Open(Path file, BufferedReader reader) {}

  private final Path folder;

  /** Lines that have been read, and that the spool has yet to take. */
  private final List<String> batch = new ArrayList<>();

  private @Nullable Open open;

  ResendFiles(Path folder) {
    this.folder = folder;
  }

  /** Moves one batch, so that new records do not wait behind a whole file. */
  void moveSomeTo(Spool spool) throws IOException {
    Open from = open == null ? openOldest() : open;
    open = from;
    if (from == null) {
      return;
    }
    while (batch.size() < BATCH) {
      String line = from.reader().readLine();
      if (line == null) {
        break;
      } else if (!line.isBlank()) {
        batch.add(spoolLine(line));
      }
    }
    if (batch.isEmpty()) {
      Files.deleteIfExists(from.file());
      close();
      LOG.info("The charging records of {} are sent again", from.file());
    } else {
      spool.append(batch);
      batch.clear();
    }
  }

  @Override
  public void close() throws IOException {
    Open last = open;
    open = null;
    if (last != null) {
      last.reader().close();
    }
  }

  private @Nullable Open openOldest() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      Path file =
          files
              .filter(it -> it.getFileName().toString().matches("resend-.*\\.jsonl"))
              .sorted()
              .findFirst()
              .orElse(null);
      return file == null
          ? null
          : new Open(
              file, new BufferedReader(new InputStreamReader(Files.newInputStream(file), UTF_8)));
    }
  }

  /** What cannot be read goes in as it is, and comes back among the refused. */
  private static String spoolLine(String refused) {
    try {
      JsonObject json = JsonParser.parseString(refused).getAsJsonObject();
      if (json.has(RefusedRecords.UNREADABLE)) {
        return json.get(RefusedRecords.UNREADABLE).getAsString().replaceAll("[\r\n]", " ");
      }
      json.addProperty("possibleDuplicate", true);
      return EventRecord.line(json);
    } catch (RuntimeException malformed) {
      return refused;
    }
  }
}
