package org.locsip.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.locsip.location.file.Fsync;

/** A folder for secrets and users' data, which only its owner may enter. */
public final class PrivateFolder {
  private PrivateFolder() {}

  /** Makes the folder if it is missing, and closes it to others either way. */
  public static void create(Path folder) throws IOException {
    createIfMissing(folder);
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }

  /** Makes the folder and its parents, so that they outlive a power cut. */
  public static void createIfMissing(Path folder) throws IOException {
    Path parent = folder.toAbsolutePath().getParent();
    if (parent != null && !Files.isDirectory(folder)) {
      if (Files.notExists(parent)) {
        createIfMissing(parent);
      }
      Files.createDirectories(folder);
      Fsync.of(parent);
    }
  }
}
