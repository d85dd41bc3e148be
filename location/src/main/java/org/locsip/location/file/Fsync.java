package org.locsip.location.file;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;

/**
 * Makes changes to files survive a power cut. On macOS only {@link FileChannel#force} empties the
 * drive's cache, by F_FULLFSYNC. {@code FileDescriptor.sync} and the open option SYNC do not.
 */
public final class Fsync {
  private Fsync() {}

  /** Syncs a file's content, or a folder's entries: their creation, renaming and deletion. */
  public static void of(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }

  /** Syncs the folder that holds this file or folder, after it was made, moved or deleted. */
  public static void parentOf(Path path) throws IOException {
    of(Objects.requireNonNull(path.toAbsolutePath().getParent()));
  }

  /** Syncs a file or folder, and then renames it in one step that a power cut cannot undo. */
  public static void move(Path from, Path to) throws IOException {
    of(from);
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    parentOf(to);
    if (!Objects.equals(from.getParent(), to.getParent())) {
      parentOf(from);
    }
  }
}
