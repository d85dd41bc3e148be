package org.locsip.enablers.charging;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines in files named {@code NAME-2026-01-31.0001.jsonl}. A new one starts each UTC day, at
 * each start and when one is full. None is renamed or deleted, since the operator bills from them.
 */
final class RotatedFiles implements Journal {
  static final long FILE_BYTES = 64L << 20;

  private final Path folder;
  private final String name;
  private final long fileBytes;
  private final Clock clock;

  private LocalDate day = LocalDate.EPOCH;
  private int number;
  private Path path;
  private @Nullable LineFile file;

  RotatedFiles(Path folder, String name, long fileBytes, Clock clock) {
    this.folder = folder;
    this.name = name;
    this.fileBytes = fileBytes;
    this.clock = clock;
    this.path = folder;
  }

  @Override
  public void append(List<String> lines) throws IOException {
    LocalDate today = LocalDate.ofInstant(clock.instant(), ZoneOffset.UTC);
    // The billing system may have moved the file away.
    if (file == null || !today.equals(day) || file.size() >= fileBytes || !Files.exists(path)) {
      close();
      number = today.equals(day) ? number : 0;
      day = today;
      file = next();
    }
    file.append(lines);
  }

  @Override
  public void close() throws IOException {
    LineFile last = file;
    file = null;
    if (last != null) {
      last.close();
    }
  }

  private LineFile next() throws IOException {
    while (true) {
      path = folder.resolve(String.format(Locale.ROOT, "%s-%s.%04d.jsonl", name, day, number + 1));
      try {
        Files.createFile(path);
        number++;
        return new LineFile(path);
      } catch (FileAlreadyExistsException e) {
        number++;
      }
    }
  }
}
