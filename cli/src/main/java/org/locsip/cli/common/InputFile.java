package org.locsip.cli.common;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file that a user has named. */
public final class InputFile {
  private InputFile() {}

  /** {@code kind} is such as {@code a GPX file}. */
  public static byte[] read(Path file, String kind, int maxMebibytes) {
    try (InputStream input = Files.newInputStream(file)) {
      byte[] bytes = input.readNBytes((maxMebibytes << 20) + 1);
      if (bytes.length > maxMebibytes << 20) {
        throw new Failure(file + ": " + kind + " may hold " + maxMebibytes + " MiB at most");
      }
      return bytes;
    } catch (IOException e) {
      throw Failure.reading(file, e);
    }
  }

  /** The file's first line. */
  public static String readPassword(Path file) {
    String password = readText(file, "a password", 1).lines().findFirst().orElse("");
    if (password.isEmpty() || Text.isDamaged(password)) {
      throw new Failure(file + " must hold the password on its first line, in UTF-8");
    }
    return password;
  }

  /** The file's text. Bytes that are not UTF-8 become U+FFFD: see {@link Text#isDamaged}. */
  public static String readText(Path file, String kind, int maxMebibytes) {
    String text = Text.decode(read(file, kind, maxMebibytes));
    if (text.contains("\0")) {
      throw new Failure(file + " is not in UTF-8, and has no byte order mark; save it as UTF-8");
    }
    return text;
  }
}
