package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.List;
import org.locsip.location.file.Fsync;

/** A file that grows only by whole lines, even when the disk fills in the middle of one. */
final class LineFile implements Journal {
  private final RandomAccessFile file;
  private long size;

  LineFile(Path path) throws IOException {
    file = new RandomAccessFile(path.toFile(), "rw");
    try {
      size = file.length();
      Fsync.parentOf(path);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  long size() {
    return size;
  }

  @Override
  public void append(List<String> lines) throws IOException {
    byte[] bytes = (String.join("\n", lines) + "\n").getBytes(UTF_8);
    try {
      file.seek(size);
      file.write(bytes);
      file.getChannel().force(true);
    } catch (IOException e) {
      file.setLength(size);
      throw e;
    }
    size += bytes.length;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
