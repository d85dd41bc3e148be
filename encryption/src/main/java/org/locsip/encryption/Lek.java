package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** The Location Encryption Key that GBA gives a terminal and a server (LOCSIP 6.2.6.2). */
public final class Lek {
  static final int BYTES = 16;

  private static final String HMAC = "HmacSHA256";

  private final String btid;
  private final SecretKey key;

  /** One that was derived earlier. */
  public Lek(String btid, byte[] bytes) {
    if (bytes.length != BYTES) {
      throw new IllegalArgumentException("a LEK has " + BYTES + " bytes, not " + bytes.length);
    }
    this.btid = btid;
    key = new SecretKeySpec(bytes, "AES");
  }

  /** LOCSIP derives 256 bits for a cipher that takes 128. We use the least significant ones. */
  public static Lek derive(String btid, byte[] ksNaf) {
    byte[] derived = kdf(ksNaf, 0x01, "locsip-lek".getBytes(US_ASCII));
    return new Lek(btid, Arrays.copyOfRange(derived, derived.length - BYTES, derived.length));
  }

  public String btid() {
    return btid;
  }

  public byte[] bytes() {
    return key.getEncoded();
  }

  SecretKey key() {
    return key;
  }

  /** The key derivation function of 3GPP TS 33.220 B.2. */
  static byte[] kdf(byte[] key, int functionCode, byte[]... parameters) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(key, HMAC));
      mac.update((byte) functionCode);
      for (byte[] parameter : parameters) {
        mac.update(parameter);
        mac.update(ByteBuffer.allocate(2).putShort((short) parameter.length).array());
      }
      return mac.doFinal();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has " + HMAC, e);
    }
  }
}
