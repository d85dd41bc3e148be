package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.apache.commons.io.file.PathUtils;

/** A temporary folder for the servers' data. */
record TempFolder(Path folder) implements AutoCloseable {

  /** Others may pass through it, since PostgreSQL will not run as root. */
  static TempFolder create() throws IOException {
    Path folder = Files.createTempDirectory("locsip-benchmark");
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
    return new TempFolder(folder);
  }

  @Override
  public void close() throws IOException {
    PathUtils.deleteDirectory(folder);
  }
}
