package org.locsip.accounts;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Lets a command wait until its change is in force in the server on its data folder. The server
 * locks one byte of an empty file, at the position of the revision that it has loaded. Unlike a
 * note in a file, that lock ends with the server.
 */
final class RevisionLock implements Closeable {
  private static final Duration POLL = Duration.ofMillis(20);

  /** By then, a server that cannot read the change has stopped trusting its cache. */
  private static final Duration MAX_WAIT = CachedTable.MAX_AGE.multipliedBy(2);

  private final FileChannel file;
  private @Nullable FileLock held;

  RevisionLock(Path data, Path path) throws IOException {
    SecretFiles.createIfMissing(data, path);
    file = FileChannel.open(path, READ, WRITE, NOFOLLOW_LINKS);
  }

  void loaded(long revision) throws IOException {
    FileLock before = held;
    if (before == null || before.position() != revision) {
      held = file.lock(revision, 1, true);
      if (before != null) {
        before.release();
      }
    }
  }

  /** Returns at once if no server is running. */
  static void awaitLoaded(Path path, long revision) throws IOException {
    if (!Files.exists(path)) {
      return;
    }
    long start = System.nanoTime();
    try (FileChannel file = FileChannel.open(path, WRITE, NOFOLLOW_LINKS)) {
      while (file.tryLock(0, revision, false) == null
          && System.nanoTime() - start < MAX_WAIT.toNanos()) {
        LockSupport.parkNanos(POLL.toNanos());
      }
    } catch (OverlappingFileLockException e) {
      // The server is this process, and must not wait for itself.
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
