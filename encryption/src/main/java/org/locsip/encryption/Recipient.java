package org.locsip.encryption;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PublicKey;
import java.util.HexFormat;

/**
 * A watcher's public key.
 *
 * @param keyName the SHA-256 of its DER form in hex, by which a watcher finds the private key
 */
public record Recipient(String keyName, PublicKey key) {

  static boolean isKeyName(String name) {
    return name.matches("[0-9a-f]{64}");
  }

  public static Recipient of(PublicKey key) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(key.getEncoded());
      return new Recipient(HexFormat.of().formatHex(digest), key);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
