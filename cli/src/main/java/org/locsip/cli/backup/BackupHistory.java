package org.locsip.cli.backup;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.locsip.accounts.SecretFiles;

/**
 * The backups that a data folder is known to be later than: the SHA-256 of each that was taken of
 * it. File times could not tell, since a new, empty server or a stale standby has fresh ones too.
 */
record BackupHistory(Path data) {

  static String idOf(Path backup) throws IOException {
    try (InputStream file = Files.newInputStream(backup);
        DigestInputStream in = new DigestInputStream(file, MessageDigest.getInstance("SHA-256"))) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }

  boolean contains(String id) throws IOException {
    return Files.exists(file())
        && Files.readAllLines(file(), StandardCharsets.ISO_8859_1).contains(id);
  }

  void add(String id) throws IOException {
    if (!contains(id)) {
      SecretFiles.appendLine(data, file(), id);
    }
  }

  /** For a folder that is about to go back in time. */
  void clear() throws IOException {
    Files.deleteIfExists(file());
  }

  private Path file() {
    return data.resolve("backups.sha256");
  }
}
