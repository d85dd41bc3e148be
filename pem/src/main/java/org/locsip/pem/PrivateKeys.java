package org.locsip.pem;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Reads an unencrypted private key: PKCS #8, or OpenSSL's traditional forms, PKCS #1 for RSA and
 * SEC 1 for EC. The JDK reads only the first, so the others are wrapped in it (RFC 5208 5).
 *
 * <p>An {@link IOException} means that the file holds no such key, and a {@link
 * GeneralSecurityException} that its key is damaged or of another algorithm.
 */
public final class PrivateKeys {
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_0 = HexFormat.of().parseHex("020100");
  private static final byte[] RSA_ALGORITHM =
      HexFormat.of().parseHex("300d06092a864886f70d0101010500");
  private static final byte[] EC_OID = HexFormat.of().parseHex("06072a8648ce3d0201");

  private PrivateKeys() {}

  public static PrivateKey rsa(Pem pem) throws IOException, GeneralSecurityException {
    return read(pem, "RSA", null);
  }

  /** A key of the same algorithm as this public one, and for EC on the same curve. */
  static PrivateKey like(PublicKey certified, Pem pem)
      throws IOException, GeneralSecurityException {
    return read(pem, certified.getAlgorithm(), certified instanceof ECPublicKey ec ? ec : null);
  }

  private static PrivateKey read(Pem pem, String algorithm, @Nullable ECPublicKey onCurve)
      throws IOException, GeneralSecurityException {
    return KeyFactory.getInstance(algorithm)
        .generatePrivate(new PKCS8EncodedKeySpec(pkcs8(pem, onCurve)));
  }

  private static byte[] pkcs8(Pem pem, @Nullable ECPublicKey onCurve)
      throws IOException, GeneralSecurityException {
    if (pem.has("PRIVATE KEY")) {
      return pem.blocks("PRIVATE KEY").get(0);
    }
    if (pem.hasEncryptedKey()) {
      throw pem.fault("holds a key with a password, which `openssl pkey -in FILE` removes");
    }
    if (pem.has("RSA PRIVATE KEY")) {
      return wrap(RSA_ALGORITHM, pem.blocks("RSA PRIVATE KEY").get(0));
    }
    if (!pem.has("EC PRIVATE KEY")) {
      throw pem.fault("holds no PEM private key");
    }
    if (onCurve == null) {
      throw new InvalidKeyException("an EC key was not expected");
    }
    AlgorithmParameters curve = AlgorithmParameters.getInstance("EC");
    curve.init(onCurve.getParams());
    return wrap(der(SEQUENCE, EC_OID, curve.getEncoded()), pem.blocks("EC PRIVATE KEY").get(0));
  }

  private static byte[] wrap(byte[] algorithm, byte[] key) {
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, key));
  }

  /** One DER value. Two bytes of length hold any real key; a longer one comes out as damaged. */
  private static byte[] der(int tag, byte[]... parts) {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      content.writeBytes(part);
    }
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    value.write(tag);
    if (content.size() > 0xff) {
      value.write(0x82);
      value.write(content.size() >> 8);
    } else if (content.size() > 0x7f) {
      value.write(0x81);
    }
    value.write(content.size());
    value.writeBytes(content.toByteArray());
    return value.toByteArray();
  }
}
