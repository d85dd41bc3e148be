package org.locsip.encryption;

import org.apache.xml.security.Init;
import org.apache.xml.security.c14n.InvalidCanonicalizerException;
import org.apache.xml.security.encryption.DocumentSerializer;
import org.apache.xml.security.encryption.XMLCipher;
import org.apache.xml.security.encryption.XMLEncryptionException;

/** A cipher for the location, and one that carries its key to a watcher with a certificate. */
public enum Suite {
  /** What LOCSIP 6.2.6.3 demands. */
  CBC(XMLCipher.AES_128, XMLCipher.RSA_v1dot5),

  /** With this one, a change to the cipher text is noticed. */
  GCM(XMLCipher.AES_128_GCM, XMLCipher.RSA_OAEP);

  static {
    Init.init();
  }

  private final String content;
  private final String keyTransport;

  Suite(String content, String keyTransport) {
    this.content = content;
    this.keyTransport = keyTransport;
  }

  XMLCipher contentCipher() throws XMLEncryptionException {
    return cipher(content);
  }

  XMLCipher keyCipher() throws XMLEncryptionException {
    return cipher(keyTransport);
  }

  /** The default serializer would search the class path for an XSLT engine each time. */
  private static XMLCipher cipher(String algorithm) throws XMLEncryptionException {
    try {
      return XMLCipher.getInstance(new DocumentSerializer(true), algorithm);
    } catch (InvalidCanonicalizerException e) {
      throw new XMLEncryptionException(e);
    }
  }
}
