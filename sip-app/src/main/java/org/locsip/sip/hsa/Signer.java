package org.locsip.sip.hsa;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.function.Supplier;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Signs a dialog, for our Record-Route. The request then brings its own proof that we chose to be
 * on its path, so the proof outlives a restart and takes no memory.
 */
record Signer(Supplier<byte[]> secret) {
  private static final String ALGORITHM = "HmacSHA256";
  private static final int BYTES = 12;
  static final int LENGTH = 2 * BYTES;

  /** Lower-case hex, which survives any proxy's idea of a URI parameter. */
  String sign(String... parts) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(secret.get(), ALGORITHM));
      // The secret has other uses, with other prefixes. No header holds a line end.
      byte[] text = ("hsa\n" + String.join("\n", parts)).getBytes(UTF_8);
      return HexFormat.of().formatHex(mac.doFinal(text), 0, BYTES);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has " + ALGORITHM, e);
    }
  }

  boolean signed(String signature, String... parts) {
    return MessageDigest.isEqual(sign(parts).getBytes(UTF_8), signature.getBytes(UTF_8));
  }
}
