package org.locsip.encryption;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.HexFormat;
import java.util.List;

/** A watcher's RSA key, as OpenSSL writes it now (PKCS #8) or did before 3.0 (PKCS #1). */
public final class PrivateKeyFile {
  /** In DER: version 0, and the algorithm rsaEncryption. */
  private static final byte[] RSA = HexFormat.of().parseHex("020100300d06092a864886f70d0101010500");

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
      List<byte[]> keys =
          pem.has("PRIVATE KEY")
              ? pem.blocks("PRIVATE KEY")
              : pem.blocks("RSA PRIVATE KEY").stream().map(PrivateKeyFile::asPkcs8).toList();
      byte[] first = keys.isEmpty() ? new byte[0] : keys.get(0);
      return KeyFactory.getInstance("RSA").generatePrivate(new PKCS8EncodedKeySpec(first));
    } catch (GeneralSecurityException | IOException e) {
      throw pem.fault(EXPECTED);
    }
  }

  /** A SEQUENCE of the header and an OCTET STRING. Any real key needs two bytes of length. */
  private static byte[] asPkcs8(byte[] pkcs1) {
    int length = RSA.length + 4 + pkcs1.length;
    return ByteBuffer.allocate(4 + length)
        .putShort((short) 0x3082)
        .putShort((short) length)
        .put(RSA)
        .putShort((short) 0x0482)
        .putShort((short) pkcs1.length)
        .put(pkcs1)
        .array();
  }
}
