package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.apache.commons.io.file.PathUtils;

/** A temporary folder for the servers' data. */
record Scratch(Path folder) implements AutoCloseable {

  /** Others may pass through it, since PostgreSQL will not run as root. */
  static Scratch create() throws IOException {
    Path folder = Files.createTempDirectory("locsip-benchmark");
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
    return new Scratch(folder);
  }

  @Override
  public void close() throws IOException {
    PathUtils.deleteDirectory(folder);
  }
}
