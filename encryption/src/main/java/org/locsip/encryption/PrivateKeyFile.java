package org.locsip.encryption;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import org.locsip.pem.Pem;
import org.locsip.pem.PrivateKeys;

/** A watcher's RSA key, as OpenSSL writes it now (PKCS #8) or did before 3.0 (PKCS #1). */
public final class PrivateKeyFile {
  private static final String EXPECTED =
      "holds no RSA private key without a password, as `openssl pkey -in FILE` writes it";

  private PrivateKeyFile() {}

  /**
   * Reads the first key in a PEM file.
   *
   * @throws IOException with one line that names the file and what is wrong with it
   */
  public static PrivateKey read(Path file) throws IOException {
    Pem pem = new Pem(file);
    try {
      return PrivateKeys.rsa(pem);
    } catch (GeneralSecurityException | IOException e) {
      throw pem.fault(EXPECTED);
    }
  }
}
