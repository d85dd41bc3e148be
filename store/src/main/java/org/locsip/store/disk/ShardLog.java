package org.locsip.store.disk;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One shard's file, to which entries are appended. It has no index, since a shard is only ever read
 * whole. It uses no file channel, which an interrupted thread would close for all.
 */
public final class ShardLog implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ShardLog.class);
  private static final long SLACK_BYTES = 256 * 1024;
  private static final long UNKNOWN = -1;

  private final Path path;
  private final Path completeMarker;
  private final Path draft;
  private @Nullable RandomAccessFile file;
  private long size = UNKNOWN;
  private long compactAt = SLACK_BYTES;
  private long tidySize;
  private boolean torn;

  /** Counts the changes other than appends, each of which voids a compaction under way. */
  private int edits;

  private boolean closed;

  ShardLog(Path folder, int shard) {
    String name = String.valueOf(1000 + shard).substring(1);
    path = folder.resolve(name + ".log");
    completeMarker = folder.resolve(name + ".whole");
    draft = folder.resolve(name + ".new");
  }

  /** Returns once the operating system has the entry, and says whether compaction is due. */
  synchronized boolean append(Entry entry) throws IOException {
    RandomAccessFile out = open();
    if (torn) {
      cutBack(out);
    }
    try {
      out.write(entry.bytes());
    } catch (IOException e) {
      torn = true;
      throw e;
    }
    size += entry.bytes().length;
    if (size < compactAt) {
      return false;
    }
    // If this compaction fails, the next is tried a little later.
    compactAt = size + SLACK_BYTES;
    return true;
  }

  /**
   * Carries out a removal that could not be appended, by overwriting the checksums of what it
   * removes. That needs no room on the disk, but reads the whole log.
   */
  synchronized void removeInPlace(Entry removal) throws IOException {
    RandomAccessFile out = open();
    String name = removal.name();
    NavigableMap<Long, byte[]> checksums = new TreeMap<>();
    try (InputStream in = input(size)) {
      Contents.read(
          in,
          size,
          (entry, offset) -> {
            if (entry.isIntact()
                && entry.name().equals(name)
                && removal.stamp().isAfter(entry.stamp())) {
              checksums.put(offset + Entry.CRC_AT, entry.invertedCrc());
            }
          });
    }
    edits++;
    tidySize = 0;
    // The next append seeks back to the end.
    torn = true;
    for (Map.Entry<Long, byte[]> checksum : checksums.descendingMap().entrySet()) {
      out.seek(checksum.getKey());
      out.write(checksum.getValue());
    }
  }

  public Contents read() throws IOException {
    InputStream in;
    long length;
    synchronized (this) {
      if (size == UNKNOWN) {
        return readFirst();
      }
      length = size;
      in = input(length);
    }
    try (in) {
      return Contents.read(in, length);
    }
  }

  /** Marks this copy as complete: no state transfer is still filling it. */
  public synchronized void markComplete() throws IOException {
    if (!closed && !isComplete()) {
      Files.createFile(completeMarker);
    }
  }

  public boolean isComplete() {
    return Files.exists(completeMarker);
  }

  synchronized long size() {
    return Math.max(size, 0);
  }

  synchronized void erase() throws IOException {
    requireOpen();
    closeFile();
    Files.deleteIfExists(completeMarker);
    Files.deleteIfExists(path);
    edits++;
    size = 0;
    tidySize = 0;
    compactAt = SLACK_BYTES;
  }

  /**
   * Rewrites the file without what was replaced, while appends go on. One thread calls this.
   *
   * @param settled no write up to this stamp is on its way, so removals up to it can be forgotten
   * @return the highest stamp, or {@code settled} if there was nothing to do
   */
  Stamp compact(Stamp settled) throws IOException {
    int editsBefore;
    synchronized (this) {
      if (size == tidySize) {
        return settled;
      }
      editsBefore = edits;
    }
    Contents contents = read();
    Stamp highest = contents.highest();
    List<Entry> kept =
        contents.all().stream()
            .filter(entry -> !entry.isRemoval() || entry.stamp().isAfter(settled))
            // The recovery marker keeps the highest stamp, by which copies are compared.
            .map(
                e ->
                    e.name().equals(Entry.RECOVERY_MARKER)
                        ? Entry.recoveryMarker(e.shard(), highest)
                        : e)
            .toList();
    long keptBytes = kept.stream().mapToLong(entry -> entry.bytes().length).sum();
    try {
      if (keptBytes < contents.end()) {
        writeDraft(kept);
      }
      synchronized (this) {
        if (edits == editsBefore) {
          if (keptBytes < contents.end()) {
            adoptDraft(contents.end());
          }
          tidySize = kept.stream().anyMatch(Entry::isRemoval) ? 0 : keptBytes;
          compactAt = 2 * keptBytes + SLACK_BYTES;
        }
      }
    } finally {
      Files.deleteIfExists(draft);
    }
    return highest;
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    closeFile();
  }

  /** Synced, or a power cut could take the whole shard rather than its last seconds. */
  private void writeDraft(List<Entry> entries) throws IOException {
    try (FileOutputStream raw = new FileOutputStream(draft.toFile())) {
      OutputStream out = new BufferedOutputStream(raw, 64 * 1024);
      for (Entry entry : entries) {
        out.write(entry.bytes());
      }
      out.flush();
      raw.getFD().sync();
    }
  }

  /** Adds what was appended while the draft was written, and puts it in the file's place. */
  private void adoptDraft(long copiedUpTo) throws IOException {
    requireOpen();
    try (InputStream in = input(size);
        OutputStream out = new FileOutputStream(draft.toFile(), true)) {
      in.skipNBytes(copiedUpTo);
      out.write(in.readNBytes(Math.toIntExact(size - copiedUpTo)));
    }
    long newSize = Files.size(draft);
    closeFile();
    Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    size = newSize;
  }

  private Contents readFirst() throws IOException {
    long length = Files.exists(path) ? Files.size(path) : 0;
    try (InputStream in = input(length)) {
      Contents contents = Contents.read(in, length);
      if (contents.damagedBytes() > 0) {
        LOG.error("{} is damaged: {} bytes of records are lost", path, contents.damagedBytes());
      }
      size = contents.end();
      compactAt = 2 * contents.all().stream().mapToLong(e -> e.bytes().length).sum() + SLACK_BYTES;
      if (size < length) {
        open();
      }
      Files.deleteIfExists(draft);
      return contents;
    }
  }

  private InputStream input(long length) throws IOException {
    requireOpen();
    return length == 0 ? InputStream.nullInputStream() : new FileInputStream(path.toFile());
  }

  private RandomAccessFile open() throws IOException {
    requireOpen();
    if (size == UNKNOWN) {
      readFirst();
    }
    if (file == null) {
      file = new RandomAccessFile(path.toFile(), "rw");
      torn = true;
      cutBack(file);
    }
    return file;
  }

  /** Takes back the part of an entry that a kill or a full disk has left. */
  private void cutBack(RandomAccessFile out) throws IOException {
    out.setLength(size);
    out.seek(size);
    torn = false;
  }

  private void closeFile() throws IOException {
    RandomAccessFile last = file;
    file = null;
    if (last != null) {
      last.close();
    }
  }

  private void requireOpen() throws IOException {
    if (closed) {
      throw new IOException("the store is closed");
    }
  }
}
