package org.locsip.accounts;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.locsip.location.file.Fsync;
import org.locsip.settings.PrivateFolder;

/**
 * Reads and writes the small files that a command leaves in the data folder for a running server.
 */
public final class SecretFiles {
  private SecretFiles() {}

  /** That many random bytes, in hexadecimal. */
  public static String newSecret(int bytes) {
    byte[] secret = new byte[bytes];
    new SecureRandom().nextBytes(secret);
    return HexFormat.of().formatHex(secret);
  }

  /** The names in a folder that match, in their order. A missing folder has none. */
  static List<String> names(Path folder, Predicate<String> wanted) throws IOException {
    // A folder that cannot be entered must not look empty.
    if (Files.notExists(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).filter(wanted).sorted().toList();
    }
  }

  /** Makes or replaces a file of a private folder in one step. */
  static void write(Path data, Path folder, String name, String text) throws IOException {
    createFolder(data, folder);
    // A temporary file is readable by its owner alone.
    Path draft = Files.createTempFile(folder, ".", ".new");
    try {
      Files.writeString(draft, text, WRITE);
      giveToOwnerOf(data, draft);
      Fsync.move(draft, folder.resolve(name));
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Adds a line in one write, so that it never mixes with what another process appends. */
  public static void appendLine(Path data, Path file, String line) throws IOException {
    createIfMissing(data, file);
    try (FileChannel out = FileChannel.open(file, APPEND, NOFOLLOW_LINKS)) {
      ByteBuffer bytes = StandardCharsets.UTF_8.encode(line + "\n");
      while (bytes.hasRemaining()) {
        out.write(bytes);
      }
      out.force(true);
    }
  }

  /** The owner is set before the file gets its name, as the server may open it at any moment. */
  public static void createIfMissing(Path data, Path file) throws IOException {
    if (Files.exists(file, NOFOLLOW_LINKS)) {
      return;
    }
    Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
    Path draft = Files.createTempFile(folder, ".", ".new");
    try {
      giveToOwnerOf(data, draft);
      // Unlike a move, a link can never replace a file that has appeared meanwhile.
      Files.createLink(file, draft);
    } catch (FileAlreadyExistsException e) {
      // Another process has just made it.
    } catch (FileSystemException noHardLinks) {
      Files.move(draft, file);
    } finally {
      Files.deleteIfExists(draft);
    }
    Fsync.of(folder);
  }

  static void createFolder(Path data, Path folder) throws IOException {
    PrivateFolder.create(folder);
    giveToOwnerOf(data, folder);
  }

  /** What root writes must be usable by a server that runs as somebody else. */
  public static void giveToOwnerOf(Path data, Path path) throws IOException {
    UserPrincipal owner = Files.getOwner(data);
    if ("root".equals(System.getProperty("user.name")) && !owner.equals(Files.getOwner(path))) {
      Files.setOwner(path, owner);
    }
  }
}
