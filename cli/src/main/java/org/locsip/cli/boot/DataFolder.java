package org.locsip.cli.boot;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.regex.Pattern;

/** The folder that holds everything one server writes. */
record DataFolder(Path path) {
  /** WildFly's configuration has no conditions, so what only HTTPS needs is marked like this. */
  private static final Pattern HTTPS_PART = Pattern.compile("(?s)<\\?https\\s(.*?)\\?>");

  /** WildFly's base directory. */
  Path wildfly() {
    return path.resolve("wildfly");
  }

  Path configuration() {
    return wildfly().resolve("configuration");
  }

  Path logs() {
    return path.resolve("log");
  }

  /** Whether WildFly has noted that its boot ended well. */
  boolean hasBooted() {
    try {
      return Files.readString(startupMarker()).startsWith("success");
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Makes the folder if it is missing, and keeps other servers out until the result is closed. */
  FileChannel claim() throws CannotStart {
    try {
      if (!Files.isDirectory(path)) {
        Files.createDirectories(path);
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
        // Otherwise a power cut could take the new folder, with all that was synced inside it.
        // Fsync is not on the class path of the boot jar.
        try (FileChannel parent = FileChannel.open(path.resolve(".."))) {
          parent.force(true);
        }
      }
      FileChannel file = FileChannel.open(path.resolve("server.lock"), CREATE, WRITE);
      if (file.tryLock() == null) {
        file.close();
        throw new CannotStart(
            "another server is using " + path + ": stop it, or choose another LOCSIP_DATA");
      }
      return file;
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  /** WildFly rewrites its configuration, so each start begins from the shipped one. */
  void layOut(Path shipped, boolean https) throws CannotStart {
    try {
      // A killed server leaves the marker of its own successful boot.
      Files.deleteIfExists(startupMarker());
      Files.createDirectories(configuration());
      // Not Files.copy, which would carry over the mode of a read-only installation.
      String logging = Files.readString(shipped.resolve("logging.properties"));
      Files.writeString(configuration().resolve("logging.properties"), logging);
      String server = Files.readString(shipped.resolve("standalone.xml"));
      Files.writeString(
          configuration().resolve("standalone.xml"),
          HTTPS_PART.matcher(server).replaceAll(https ? "$1" : ""));
      Files.createDirectories(logs());
      FileChannel.open(logs().resolve("server.log"), CREATE, WRITE).close();
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  private Path startupMarker() {
    return wildfly().resolve("tmp/startup-marker");
  }

  private CannotStart unwritable(IOException cause) {
    String reason = cause.getMessage();
    if (cause instanceof AccessDeniedException) {
      reason += ": permission denied";
    } else if (cause instanceof FileAlreadyExistsException) {
      reason += ": not a folder";
    }
    return new CannotStart("cannot write to the data folder, LOCSIP_DATA: " + reason);
  }
}
