package org.locsip.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * How many commits the database must hold. RocksDB takes a damaged length near the end of its log
 * or manifest for a write that a crash cut short, and silently drops what follows. So the database
 * counts its commits, and this file has the same count to check it against.
 *
 * <p>It is written after each commit and not synced, so after a power cut it may be lower. It holds
 * the count twice, and the lower one is valid, so that a flipped bit here does no harm.
 */
final class CommitCount implements Closeable {
  static final String FILE = "commits";
  private static final int BYTES = 2 * Long.BYTES;

  private final RandomAccessFile file;

  CommitCount(Path folder) throws IOException {
    file = new RandomAccessFile(folder.resolve(FILE).toFile(), "rw");
  }

  static long read(Path folder) throws IOException {
    Path path = folder.resolve(FILE);
    ByteBuffer in = ByteBuffer.wrap(Files.exists(path) ? Files.readAllBytes(path) : new byte[0]);
    return in.remaining() < BYTES
        ? 0
        : Math.min(in.getLong() & Long.MAX_VALUE, in.getLong() & Long.MAX_VALUE);
  }

  void write(long count) throws IOException {
    file.seek(0);
    file.write(ByteBuffer.allocate(BYTES).putLong(count).putLong(count).array());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
