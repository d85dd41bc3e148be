package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The Digest password of the {@code locsip} commands. The server makes it, in the data folder, so
 * whoever can read the server's data may act as anybody. It is never sent, only hashed.
 */
public final class LocalSecret {
  /** The Digest user name that goes with it. No account can have this name. */
  public static final String USER = "~local";

  private static final int BYTES = 32;

  private LocalSecret() {}

  public static Path file(Path data) {
    return data.resolve("keys/local");
  }

  public static String read(Path data) throws IOException {
    String secret = Files.readString(file(data)).strip();
    if (secret.length() != 2 * BYTES) {
      throw new IOException(file(data) + " is damaged: delete it, and start the server again");
    }
    return secret;
  }

  /** For the server, whose SIP and XCAP sides start independently. */
  static synchronized String readOrCreate(Path data) throws IOException {
    Path file = file(data);
    if (!Files.exists(file)) {

      String text = SecretFiles.newSecret(BYTES) + "\n";
      SecretFiles.write(data, data.resolve("keys"), file.getFileName().toString(), text);
    }
    return read(data);
  }
}
