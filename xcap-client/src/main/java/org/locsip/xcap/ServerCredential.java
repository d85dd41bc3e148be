package org.locsip.xcap;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Lets the built-in XDMS know this server's own requests, whatever address they come from. The
 * secret lives only in this process, and is never sent to an outside XDMS.
 */
public final class ServerCredential {
  public static final String HEADER = "X-Locsip-Server";

  /** On every answer of the built-in XDMS, to tell it from the web container's own. */
  public static final String ANSWER_HEADER = "X-Locsip-Xdms";

  private static final String SECRET = newSecret();

  private ServerCredential() {}

  public static String value() {
    return SECRET;
  }

  public static boolean matches(@Nullable String header) {
    return header != null
        && MessageDigest.isEqual(
            header.getBytes(StandardCharsets.UTF_8), SECRET.getBytes(StandardCharsets.UTF_8));
  }

  private static String newSecret() {
    byte[] secret = new byte[32];
    new SecureRandom().nextBytes(secret);
    return HexFormat.of().formatHex(secret);
  }
}
