package org.locsip.sigcomp;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The two checksums of SigComp. */
final class Checksums {
  private Checksums() {}

  static byte[] sha1(byte[] bytes) {
    try {
      return MessageDigest.getInstance("SHA-1").digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-1", e);
    }
  }

  /** PPP's frame check sequence (RFC 1662), before its final complement. */
  static int crc16(byte[] bytes) {
    int crc = 0xFFFF;
    for (byte octet : bytes) {
      crc ^= octet & 0xFF;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc >> 1) ^ ((crc & 1) == 0 ? 0 : 0x8408);
      }
    }
    return crc;
  }
}
