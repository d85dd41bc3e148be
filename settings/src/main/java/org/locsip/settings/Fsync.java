package org.locsip.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;

/** Makes changes to files survive a power cut. */
public final class Fsync {
  private Fsync() {}

  /** Syncs the folder that holds this file or folder, after it was made, moved or deleted. */
  public static void parentOf(Path path) throws IOException {
    PrivateFolder.sync(Objects.requireNonNull(path.toAbsolutePath().getParent()));
  }

  /** Syncs a file or folder, and then renames it in one step that a power cut cannot undo. */
  public static void move(Path from, Path to) throws IOException {
    PrivateFolder.sync(from);
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    parentOf(to);
    parentOf(from);
  }
}
