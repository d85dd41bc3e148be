package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.charging.SpoolCursor.Marks;
import org.locsip.location.file.Fsync;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The records that wait for the charging function, as numbered lines in a sequence of files. Each
 * file is named after its first line's number, and deleted when all its lines are settled (see
 * {@link SpoolSender}). Any thread appends, and one reads.
 */
final class Spool implements Journal {
  private static final Logger LOG = LoggerFactory.getLogger(Spool.class);
  private static final long MAX_FILE_BYTES = 4L << 20;

  private final Path folder;
  private final long limit;
  private final SpoolCursor cursor;
  private final NavigableMap<Long, Long> sizes = new TreeMap<>();
  private final long sentBeforeStart;

  private Marks marks;
  private long bytes;
  private long end;
  private @Nullable LineFile tail;

  private BufferedReader reader = new BufferedReader(Reader.nullReader());
  private long readingFile = -1;
  private long next;

  /**
   * A line, and its number.
   *
   * @param maybeSent whether an earlier process may have sent it
   */
  record Entry(long number, String line, boolean maybeSent) {}

  Spool(Path folder, long limit) throws IOException {
    this.folder = folder;
    this.limit = limit;
    Files.createDirectories(folder);
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(folder, "[0-9]".repeat(18) + ".jsonl")) {
      for (Path file : files) {
        sizes.put(Long.valueOf(file.getFileName().toString().substring(0, 18)), Files.size(file));
        bytes += Files.size(file);
      }
    }
    if (!sizes.isEmpty()) {
      try (BufferedReader last = open(sizes.lastKey())) {
        end = sizes.lastKey() + last.lines().count();
      }
    }
    cursor = new SpoolCursor(folder.resolve("progress"));
    marks = cursor.read().orElseGet(this::withoutCursor);
    cursor.write(marks);
    cursor.sync();
    Fsync.parentOf(folder);
    sentBeforeStart = marks.sent();
    end = Math.max(end, marks.sent());
    next = marks.settled();
  }

  synchronized long waiting() {
    return end - marks.settled();
  }

  synchronized long bytes() {
    return bytes;
  }

  /** Each process begins a new file, so no record is joined to one that was cut off. */
  @Override
  public synchronized void append(List<String> lines) throws IOException {
    if (bytes >= limit) {
      throw new IOException("the spool in " + folder + " has reached LOCSIP_CHARGING_SPOOL_MIB");
    }
    LineFile file = tail;
    if (file == null) {
      file = new LineFile(path(end));
      tail = file;
      sizes.put(end, 0L);
    }
    long before = file.size();
    file.append(lines);
    bytes += file.size() - before;
    sizes.put(sizes.lastKey(), file.size());
    end += lines.size();
    notifyAll();
    if (file.size() >= Math.min(MAX_FILE_BYTES, limit / 8)) {
      tail = null;
      closeFull(file);
    }
  }

  /** Waits until there is a line to read, or the time is up. */
  @SuppressWarnings("WaitNotInLoop") // The caller is the loop.
  synchronized void await(long millis) throws InterruptedException {
    if (next >= end) {
      wait(millis);
    }
  }

  /** The next lines that have not been read yet. */
  synchronized List<Entry> read(int most) throws IOException {
    List<Entry> entries = new ArrayList<>();
    while (entries.size() < most && next < end) {
      String line = reader.readLine();
      if (line != null) {
        entries.add(new Entry(next, line, next < sentBeforeStart));
        next++;
      } else if (entries.isEmpty()) {
        // Only while no entry has been read, since an exception here would lose it.
        openNextFile();
      } else {
        break;
      }
    }
    return entries;
  }

  /** To be called before the lines up to this one are sent, so that a repeat is marked. */
  synchronized void sending(long number) throws IOException {
    mark(new Marks(marks.settled(), Math.max(marks.sent(), number + 1)));
    cursor.sync();
  }

  /** Forgets the lines that have been read, up to the first that is still needed, if one is. */
  synchronized void settle(@Nullable Entry firstNeeded) throws IOException {
    long settled = firstNeeded == null ? next : firstNeeded.number();
    mark(new Marks(settled, Math.max(marks.sent(), settled)));
    while (!sizes.isEmpty() && endOfFirstFile() <= settled) {
      cursor.sync(); // Or after a power cut, the file's records would be reported as lost.
      Files.deleteIfExists(path(sizes.firstKey()));
      bytes -= sizes.pollFirstEntry().getValue();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    try (cursor;
        BufferedReader unused = reader) {
      LineFile file = tail;
      if (file != null) {
        file.close();
      }
    }
  }

  private void mark(Marks now) throws IOException {
    if (!now.equals(marks)) {
      marks = now;
      cursor.write(now);
    }
  }

  private long endOfFirstFile() {
    return Objects.requireNonNullElse(
        sizes.higherKey(sizes.firstKey()), tail == null ? end : Long.MAX_VALUE);
  }

  /** Opens the file with the next line, and skips the lines before it. */
  private void openNextFile() throws IOException {
    reader.close();
    reader = new BufferedReader(Reader.nullReader());
    Long file = sizes.floorKey(next);
    if (file == null || file == readingFile) {
      long resume = Objects.requireNonNullElse(sizes.higherKey(next), end);
      LOG.error("{} charging records are missing from {}, and LOST", resume - next, folder);
      next = resume;
      readingFile = -1;
      return;
    }
    try {
      reader = open(file);
      for (long line = file; line < next; line++) {
        reader.readLine();
      }
    } catch (NoSuchFileException e) {
      LOG.error("{} has been taken away", path(file));
    }
    readingFile = file;
  }

  private Marks withoutCursor() {
    if (sizes.isEmpty()) {
      // The numbers are End-to-End Identifiers too, which must not repeat those of a wiped spool.
      long first = ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE);
      return new Marks(first, first);
    }
    LOG.warn("The progress in {} is unreadable, so all its records are sent again", folder);
    return new Marks(sizes.firstKey(), end);
  }

  /** The lines are written, so a failure must not make the caller write them again. */
  private void closeFull(LineFile file) {
    try {
      file.close();
    } catch (IOException e) {
      LOG.error("A file in {} cannot be closed: {}", folder, e.toString());
    }
  }

  /** Damaged bytes are replaced and not refused, so that they spoil only their own line. */
  private BufferedReader open(long file) throws IOException {
    return new BufferedReader(new InputStreamReader(Files.newInputStream(path(file)), UTF_8));
  }

  private Path path(long first) {
    return folder.resolve(String.format(Locale.ROOT, "%018d.jsonl", first));
  }
}
