package org.locsip.store.disk;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * Keeps removals while the database takes no writes, so that no restart on a full disk brings back
 * what has ended. The file is filled with zeros beforehand and overwritten in place, so it needs no
 * free space, which another program could take. Each slot has a key and its checksum.
 *
 * <p>{@link #keys} is thread-safe. The rest is for one thread at a time.
 */
final class RemovalReserve {
  static final String FILE = "reserve";

  /** A power of two, so that a slot lies in one sector, and a power cut cannot tear it. */
  private static final int SLOT_BYTES = 32;

  private static final byte[] EMPTY_SLOT = new byte[SLOT_BYTES];
  private static final int STEP_BYTES = 256 * 1024;

  private final Path path;
  private final Set<RecordKey> keys = ConcurrentHashMap.newKeySet();

  RemovalReserve(Path folder) throws IOException {
    path = folder.resolve(FILE);
    byte[] used = usedPart(path);
    for (int at = 0; at < used.length; at += SLOT_BYTES) {
      byte[] slot = Arrays.copyOfRange(used, at, at + SLOT_BYTES);
      RecordKey key = RecordKey.parse(slot);
      if (!Arrays.equals(slot, slot(key))) {
        throw new DamageException(path, "a removal does not match its checksum");
      }
      keys.add(key);
    }
  }

  /** For a repair: a damaged key removes nothing, and does no harm. */
  static List<RecordKey> uncheckedKeys(Path folder) throws IOException {
    byte[] used = usedPart(folder.resolve(FILE));
    return IntStream.range(0, used.length / SLOT_BYTES)
        .mapToObj(
            slot ->
                RecordKey.parse(
                    Arrays.copyOfRange(used, slot * SLOT_BYTES, (slot + 1) * SLOT_BYTES)))
        .toList();
  }

  /** The slots before the first empty one. */
  static byte[] usedPart(Path file) throws IOException {
    ByteArrayOutputStream used = new ByteArrayOutputStream();
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      byte[] slot = new byte[SLOT_BYTES];
      while (in.readNBytes(slot, 0, SLOT_BYTES) == SLOT_BYTES && !Arrays.equals(slot, EMPTY_SLOT)) {
        used.write(slot);
      }
      return used.toByteArray();
    } catch (NoSuchFileException neverMade) {
      return new byte[0];
    }
  }

  Set<RecordKey> keys() {
    return Collections.unmodifiableSet(keys);
  }

  void add(Collection<RecordKey> removed) throws IOException {
    List<RecordKey> added = removed.stream().distinct().filter(key -> !keys.contains(key)).toList();
    ByteBuffer slots = ByteBuffer.allocate(added.size() * SLOT_BYTES);
    added.forEach(key -> slots.put(slot(key)));
    write((long) keys.size() * SLOT_BYTES, slots.array());
    keys.addAll(added);
  }

  /** Call it once the database has the removals, and before it takes any other write. */
  void clear() throws IOException {
    // All of it, as a power cut may have left slots behind an empty one.
    if (!keys.isEmpty()) {
      write(0, new byte[Math.toIntExact(Files.size(path))]);
      keys.clear();
    }
  }

  /** Makes room to remove so many entries, and some more. */
  void growFor(long entries) throws IOException {
    while (path.toFile().length() < entries * SLOT_BYTES + STEP_BYTES / 2) {
      write(path.toFile().length(), new byte[STEP_BYTES]);
    }
  }

  private void write(long offset, byte[] bytes) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.seek(offset);
      file.write(bytes);
      file.getChannel().force(true);
    }
  }

  private static byte[] slot(RecordKey key) {
    CRC32C crc = new CRC32C();
    crc.update(key.bytes());
    return ByteBuffer.allocate(SLOT_BYTES).put(key.bytes()).putInt((int) crc.getValue()).array();
  }
}
