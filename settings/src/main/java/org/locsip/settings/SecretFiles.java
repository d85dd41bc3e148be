package org.locsip.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.UserPrincipal;

/** Writes the small files that a command leaves in the data folder for a running server. */
final class SecretFiles {
  private SecretFiles() {}

  /** Makes or replaces a file of a private folder in one step. */
  static void write(Path data, Path folder, String name, String text) throws IOException {
    PrivateFolder.create(folder);
    // A temporary file is readable by its owner alone.
    Path draft = Files.createTempFile(folder, ".", ".new");
    try {
      Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      giveToOwnerOf(data, folder);
      giveToOwnerOf(data, draft);
      Files.move(draft, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** What root writes must be readable by a server that runs as somebody else. */
  private static void giveToOwnerOf(Path data, Path path) throws IOException {
    UserPrincipal owner = Files.getOwner(data);
    if ("root".equals(System.getProperty("user.name")) && !owner.equals(Files.getOwner(path))) {
      Files.setOwner(path, owner);
    }
  }
}
