package org.locsip.store.disk;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOBiConsumer;
import org.apache.commons.io.input.BoundedInputStream;

/**
 * Reads a store's folder as a kill at some moment would have left it, while a server in another
 * process may be writing to it.
 */
public final class StoreSnapshot {
  private static final int ATTEMPTS = 3_000;
  private static final int RETRY_MILLIS = 20;

  /** Takes each file, with its path from the store's folder. */
  private final IOBiConsumer<Path, InputStream> files;

  private final Path store;

  private StoreSnapshot(Path store, IOBiConsumer<Path, InputStream> files) {
    this.store = store;
    this.files = files;
  }

  /** Passes on each file with its relative path, but for those that no start needs. */
  public static void read(Path store, IOBiConsumer<Path, InputStream> files) throws IOException {
    new StoreSnapshot(store, files).readFolder(store);
  }

  private void readFolder(Path folder) throws IOException {
    for (Path path : StoreFolder.list(folder)) {
      String name = path.getFileName().toString();
      if (name.equals(StoreFolder.NATIVE) || name.startsWith(StoreFolder.DAMAGED)) {
        continue;
      }
      if (Files.exists(path.resolve(Database.FOLDER)) && !Migration.hasLogs(path)) {
        readDatabase(path);
      } else if (Files.isDirectory(path)) {
        readFolder(path);
      } else {
        try (InputStream in = Files.newInputStream(path)) {
          files.accept(store.relativize(path), in);
        } catch (NoSuchFileException gone) {
          // The server has finished with it.
        }
      }
    }
  }

  /**
   * RocksDB only appends to its files, and records in its manifest which it no longer needs before
   * it deletes them. So the files belong together if the manifest stays the same while they are
   * opened, and an open file can be read after it is deleted.
   */
  private void readDatabase(Path folder) throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Map<Path, InputStream> open = new TreeMap<>();
      try {
        Map<Path, Long> manifests = manifests(folder);
        if (openAll(folder, open) && manifests.equals(manifests(folder))) {
          for (Map.Entry<Path, InputStream> file : open.entrySet()) {
            files.accept(store.relativize(file.getKey()), file.getValue());
          }
          return;
        }
      } finally {
        IOUtils.close(open.values().toArray(Closeable[]::new));
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS));
    }
    throw new IOException("the server keeps changing " + folder + ": try again");
  }

  /** Returns false if a file went meanwhile. */
  private static boolean openAll(Path folder, Map<Path, InputStream> open) throws IOException {
    try {
      // The count comes first, as the log must have at least so many commits.
      Path count = folder.resolve(CommitCount.FILE);
      if (Files.exists(count)) {
        open.put(count, new ByteArrayInputStream(Files.readAllBytes(count)));
      }
      Path reserve = folder.resolve(RemovalReserve.FILE);
      open.put(reserve, new ByteArrayInputStream(RemovalReserve.usedPart(reserve)));
      for (Path file : StoreFolder.list(folder.resolve(Database.FOLDER))) {
        if (Database.FILE_NAME.matcher(file.getFileName().toString()).matches()) {
          long size = Files.size(file);
          open.put(
              file,
              BoundedInputStream.builder()
                  .setInputStream(Files.newInputStream(file))
                  .setMaxCount(size)
                  .get());
        }
      }
      return true;
    } catch (NoSuchFileException gone) {
      return false;
    }
  }

  private static Map<Path, Long> manifests(Path folder) throws IOException {
    return StoreFolder.list(folder.resolve(Database.FOLDER)).stream()
        .filter(file -> file.getFileName().toString().startsWith("MANIFEST"))
        .collect(Collectors.toMap(file -> file, file -> file.toFile().length()));
  }
}
