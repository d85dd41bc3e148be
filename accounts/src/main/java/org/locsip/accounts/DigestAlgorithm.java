package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** A hash function of Digest authentication (RFC 7616 3.3, RFC 8760 2.1). */
public enum DigestAlgorithm {
  SHA_256("SHA-256"),
  MD5("MD5");

  private final String token;

  DigestAlgorithm(String token) {
    this.token = token;
  }

  public static Optional<DigestAlgorithm> named(String token) {
    return Arrays.stream(values()).filter(each -> each.token.equalsIgnoreCase(token)).findFirst();
  }

  /** Its name in a header, which is also its name in the JDK. */
  public String token() {
    return token;
  }

  /** The hash, in hexadecimal, of the fields joined by colons. */
  public String hash(String... fields) {
    try {
      byte[] text = String.join(":", fields).getBytes(UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance(token).digest(text));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java has no " + token + ", which Digest needs", e);
    }
  }
}
