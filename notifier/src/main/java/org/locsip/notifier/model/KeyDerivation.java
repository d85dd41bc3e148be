package org.locsip.notifier.model;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Supplier;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** What is made from the server's one secret. The same secret gives the same values, anywhere. */
public final class KeyDerivation {
  private static final int TAG_BYTES = 12;
  private static final SecureRandom RANDOM = new SecureRandom();

  @SuppressWarnings("ArrayRecordComponent")
  private record Derived(byte[] obscuring, Mac tagging) {}

  private final Supplier<byte[]> secret;
  private volatile @Nullable Derived derived;

  /** The secret is asked for at first use, as a node that joins a cluster learns it only then. */
  public KeyDerivation(Supplier<byte[]> secret) {
    this.secret = secret;
  }

  public KeyDerivation(byte[] secret) {
    this(() -> secret);
  }

  private Derived derived() {
    Derived known = derived;
    if (known == null) {
      Mac master = mac(secret.get());
      known =
          new Derived(
              master.doFinal("obscuring".getBytes(StandardCharsets.US_ASCII)),
              mac(master.doFinal("entity tags".getBytes(StandardCharsets.US_ASCII))));
      derived = known;
    }
    return known;
  }

  public byte[] obscuring() {
    return derived().obscuring();
  }

  /** A keyed hash, so that a tag cannot be used to test guesses at a document. */
  public String entityTag(List<Part> body) {
    try {
      Mac mac = (Mac) derived().tagging().clone();
      for (Part part : body) {
        String head = part.contentType() + "\n" + part.contentId() + "\n" + part.content().length;
        mac.update(head.getBytes(StandardCharsets.UTF_8));
        mac.update(part.content());
      }
      return token(Arrays.copyOf(mac.doFinal(), TAG_BYTES));
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException("this JDK's HMAC cannot be copied", e);
    }
  }

  /** What a location URI's token is stored as. */
  public String locationUriHash(String token) {
    Mac mac = mac(secret.get());
    return token(mac.doFinal(("location URI " + token).getBytes(StandardCharsets.UTF_8)));
  }

  public static String randomTag() {
    byte[] random = new byte[TAG_BYTES];
    RANDOM.nextBytes(random);
    return token(random);
  }

  private static String token(byte[] bytes) {
    return Base64.getUrlEncoder().encodeToString(bytes);
  }

  private static Mac mac(byte[] key) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return mac;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK has no HMAC-SHA-256", e);
    }
  }
}
