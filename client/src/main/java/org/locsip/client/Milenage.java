package org.locsip.client;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** The functions of MILENAGE (3GPP TS 35.206 4.1) that authenticate, for one key and one RAND. */
final class Milenage {
  static final int BLOCK_BYTES = 16;
  static final int SQN_BYTES = 6;

  private final byte[] key;
  private final byte[] opc;
  private final byte[] temp;

  Milenage(byte[] key, byte[] opc, byte[] rand) {
    this.key = key;
    this.opc = opc;
    temp = encrypt(xor(rand, opc));
  }

  /** f1. */
  byte[] networkMac(byte[] sqn, byte[] amf) {
    return Arrays.copyOfRange(out1(sqn, amf), 0, 8);
  }

  /** f1*. */
  byte[] resynchronizationMac(byte[] sqn, byte[] amf) {
    return Arrays.copyOfRange(out1(sqn, amf), 8, 16);
  }

  /** f2. */
  byte[] response() {
    return Arrays.copyOfRange(out(0, 1), 8, 16);
  }

  /** f5. */
  byte[] anonymityKey() {
    return Arrays.copyOf(out(0, 1), SQN_BYTES);
  }

  /** f5*. */
  byte[] resynchronizationKey() {
    return Arrays.copyOf(out(96, 8), SQN_BYTES);
  }

  private byte[] out1(byte[] sqn, byte[] amf) {
    byte[] in1 = ByteBuffer.allocate(BLOCK_BYTES).put(sqn).put(amf).put(sqn).put(amf).array();
    return xor(encrypt(xor(temp, rotate(xor(in1, opc), 64))), opc);
  }

  /** OUT2 to OUT5, by their rotation r and constant c. */
  private byte[] out(int rotation, int constant) {
    byte[] block = rotate(xor(temp, opc), rotation);
    block[BLOCK_BYTES - 1] ^= (byte) constant;
    return xor(encrypt(block), opc);
  }

  private static byte[] rotate(byte[] block, int bits) {
    byte[] rotated = new byte[BLOCK_BYTES];
    for (int i = 0; i < BLOCK_BYTES; i++) {
      rotated[i] = block[(i + bits / 8) % BLOCK_BYTES];
    }
    return rotated;
  }

  /** As long as the first. */
  static byte[] xor(byte[] first, byte[] second) {
    byte[] result = first.clone();
    for (int i = 0; i < result.length; i++) {
      result[i] ^= second[i];
    }
    return result;
  }

  @SuppressWarnings("InsecureCryptoUsage") // One block is the bare cipher, which is what is meant.
  private byte[] encrypt(byte[] block) {
    try {
      Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
      aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"));
      return aes.doFinal(block);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
