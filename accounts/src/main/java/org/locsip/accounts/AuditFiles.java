package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.settings.AuditSettings;

/**
 * The audit log's files in the data folder. WildFly appends to {@code log/audit.log}, and with the
 * first line of a new day renames it to {@code audit.log.DATE}. The commands append to it too.
 */
public final class AuditFiles {
  private static final Duration DEFAULT_RETENTION = Duration.ofDays(90);
  private static final Pattern ROTATED = Pattern.compile("audit\\.log\\.\\d{4}-\\d\\d-\\d\\d");

  /** As the AUDIT formatter of standalone.xml writes it. */
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX", Locale.ROOT);

  private final Path data;
  private final Path folder;
  private final Path current;

  /** Exists if the log was begun by a release that has a retention. */
  private final Path marker;

  public AuditFiles(Path data) {
    this.data = data;
    folder = data.resolve("log");
    current = folder.resolve("audit.log");
    marker = folder.resolve(".default-retention");
  }

  /** Call it before the first line is written, which would make a new log look like an old one. */
  public void markIfNew() throws IOException {
    if (!Files.isDirectory(folder)) {
      SecretFiles.createFolder(data, folder);
    }
    boolean hasLines = Files.exists(current) && Files.size(current) > 0;
    if (!hasLines && !Files.exists(marker) && rotated().isEmpty()) {
      SecretFiles.appendLine(data, marker, "The default retention applies to this audit log.");
    }
  }

  /** 90 days, but a log that an earlier release began is kept until the operator says otherwise. */
  public Duration defaultRetention() {
    return Files.exists(marker) ? DEFAULT_RETENTION : AuditSettings.FOREVER;
  }

  /** Writes a command's line, whether or not the server is running. */
  public void append(ZonedDateTime time, AuditLine line) throws IOException {
    markIfNew();
    SecretFiles.appendLine(data, current, TIME.format(time) + " " + line);
  }

  /**
   * Deletes the rotated files that were last written before that time, and returns their number.
   * The date in a file's name is not used, since a command may have added to it many days later.
   */
  public int deleteOlderThan(Instant time) throws IOException {
    int deleted = 0;
    for (Path file : rotated()) {
      if (Files.getLastModifiedTime(file).toInstant().isBefore(time)) {
        Files.delete(file);
        deleted++;
      }
    }
    return deleted;
  }

  List<Path> newestFirst() throws IOException {
    return Stream.concat(Stream.of(current), rotated().stream().sorted(Comparator.reverseOrder()))
        .toList();
  }

  private List<Path> rotated() throws IOException {
    return SecretFiles.names(folder, ROTATED.asMatchPredicate()).stream()
        .map(folder::resolve)
        .toList();
  }
}
