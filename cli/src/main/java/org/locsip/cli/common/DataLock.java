package org.locsip.cli.common;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.locsip.accounts.SecretFiles;

/**
 * The lock that a server holds on its data folder. A command that has it keeps any from starting.
 */
public final class DataLock implements AutoCloseable {
  private final FileChannel file;
  private final boolean held;

  public DataLock(Path data) throws IOException {
    Path path = data.resolve("server.lock");
    SecretFiles.createIfMissing(data, path);
    file = FileChannel.open(path, StandardOpenOption.WRITE);
    held = take(file) && !isStoreInUse(data);
  }

  /** A server in the operator's own WildFly holds only the store's own lock. */
  private static boolean isStoreInUse(Path data) throws IOException {
    try (FileChannel store =
        FileChannel.open(data.resolve("store/lock"), StandardOpenOption.WRITE)) {
      return !take(store);
    } catch (NoSuchFileException neverOpened) {
      return false;
    }
  }

  private static boolean take(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  public boolean isHeldByServer() {
    return !held;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
