package org.locsip.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A folder for secrets and users' data, which only its owner may enter. */
public final class PrivateFolder {
  private PrivateFolder() {}

  /** Makes the folder if it is missing, and closes it to others either way. */
  public static void create(Path folder) throws IOException {
    Files.createDirectories(folder);
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }
}
