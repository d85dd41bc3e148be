package org.locsip.store.disk;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads RocksDB's native library, which by default leaves a new temporary file at each kill. */
final class NativeLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(NativeLibrary.class);
  private static boolean loaded;

  private NativeLibrary() {}

  /** Writes to the folder only if the library there is missing, damaged or of another release. */
  static synchronized void load(Path folder) throws IOException {
    if (loaded) {
      return;
    }
    // The name under which RocksDB looks for it in a folder differs from the one in its jar.
    Path file = folder.resolve(Environment.getJniLibraryFileName("rocksdbjni"));
    if (!isUnpacked(file)) {
      Files.createDirectories(folder);
      try (InputStream library = packed()) {
        Files.copy(library, file, StandardCopyOption.REPLACE_EXISTING);
      }
    }
    try {
      RocksDB.loadLibrary(List.of(folder.toAbsolutePath().toString()));
    } catch (UnsatisfiedLinkError e) {
      // The folder is mounted noexec, or an earlier deployment in this JVM has loaded that file.
      LOG.warn("RocksDB is loaded from the temporary folder instead: {}", e.getMessage());
      RocksDB.loadLibrary();
    }
    loaded = true;
  }

  private static boolean isUnpacked(Path file) throws IOException {
    try (InputStream library = packed();
        InputStream found = Files.newInputStream(file)) {
      return IOUtils.contentEquals(library, found);
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  private static InputStream packed() throws IOException {
    String name = Environment.getJniLibraryFileName("rocksdb");
    InputStream library = RocksDB.class.getResourceAsStream("/" + name);
    if (library == null) {
      throw new IOException("RocksDB has no " + name + ": this platform is not supported");
    }
    return library;
  }
}
