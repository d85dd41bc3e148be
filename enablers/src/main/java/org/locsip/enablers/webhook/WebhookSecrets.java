package org.locsip.enablers.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The symmetric secrets and signatures of the Standard Webhooks specification. */
public final class WebhookSecrets {
  private static final String PREFIX = "whsec_";
  private static final String HMAC = "HmacSHA256";

  private WebhookSecrets() {}

  public static String generate() {
    byte[] key = new byte[32];
    new SecureRandom().nextBytes(key);
    return PREFIX + Base64.getEncoder().encodeToString(key);
  }

  /** The prefix, and then 24 to 64 bytes in Base64. */
  public static boolean isSecret(String text) {
    try {
      return text.startsWith(PREFIX) && key(text).length >= 24 && key(text).length <= 64;
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  /** The headers that sign one attempt to deliver a message. Its id must hold no dot. */
  static Map<String, String> sign(String secret, String id, Instant attempt, byte[] body) {
    String timestamp = Long.toString(attempt.getEpochSecond());
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(key(secret), HMAC));
      mac.update((id + "." + timestamp + ".").getBytes(UTF_8));
      String signature = "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
      return Map.of(
          "webhook-id", id, "webhook-timestamp", timestamp, "webhook-signature", signature);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has " + HMAC, e);
    }
  }

  private static byte[] key(String secret) {
    return Base64.getDecoder().decode(secret.substring(PREFIX.length()));
  }
}
