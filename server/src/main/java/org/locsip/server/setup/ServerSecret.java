package org.locsip.server.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import org.locsip.location.file.Fsync;
import org.locsip.settings.PrivateFolder;

/**
 * The random bytes behind entity tags and obscured circles. They are made once and kept, since a
 * watcher who saw one place obscured under several secrets could narrow it down.
 */
final class ServerSecret {
  private static final int BYTES = 32;

  private ServerSecret() {}

  static byte[] load(Path data) throws IOException {
    Path file = file(data);
    if (!Files.exists(file)) {
      byte[] fresh = new byte[BYTES];
      new SecureRandom().nextBytes(fresh);
      save(data, fresh);
    }
    byte[] secret = Files.readAllBytes(file);
    if (secret.length != BYTES) {
      throw new IOException(file + " is damaged: it must hold " + BYTES + " bytes");
    }
    return secret;
  }

  /** A node that joins a cluster takes the cluster's. */
  static void save(Path data, byte[] secret) throws IOException {
    Path folder = data.resolve("keys");
    PrivateFolder.create(folder);
    Path draft = Files.createTempFile(folder, ".", ".new");
    Files.write(draft, secret, StandardOpenOption.WRITE);
    Fsync.move(draft, file(data));
  }

  private static Path file(Path data) {
    return data.resolve("keys/secret");
  }
}
