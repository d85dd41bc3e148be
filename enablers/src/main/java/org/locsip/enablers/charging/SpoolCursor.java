package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * How far the spool has been sent. It is one line, overwritten in place, so a full disk does not
 * stop it.
 */
final class SpoolCursor implements Closeable {
  private static final int DIGITS = 18;

  private final RandomAccessFile file;

  /**
   * Two record numbers.
   *
   * @param settled all records before it have been accepted or permanently refused
   * @param sent no record from it on has been sent
   */
  record Marks(long settled, long sent) {}

  SpoolCursor(Path path) throws IOException {
    file = new RandomAccessFile(path.toFile(), "rw");
  }

  /** Empty if the file is new or damaged. */
  Optional<Marks> read() throws IOException {
    byte[] bytes = new byte[(int) Math.min(file.length(), 2 * DIGITS + 2)];
    file.seek(0);
    file.readFully(bytes);
    String line = new String(bytes, ISO_8859_1);
    return line.matches("\\d{18} \\d{18}\n")
        ? Optional.of(
            new Marks(
                Long.parseLong(line.substring(0, DIGITS)),
                Long.parseLong(line.substring(DIGITS).strip())))
        : Optional.empty();
  }

  void write(Marks marks) throws IOException {
    file.seek(0);
    file.write(
        String.format(Locale.ROOT, "%018d %018d\n", marks.settled(), marks.sent())
            .getBytes(ISO_8859_1));
  }

  void sync() throws IOException {
    file.getChannel().force(true);
  }

  @Override
  public void close() throws IOException {
    try (file) {
      sync();
    }
  }
}
