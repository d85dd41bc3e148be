package org.locsip.encryption;

import static org.apache.xml.security.utils.Constants.SignatureSpecNS;
import static org.apache.xml.security.utils.EncryptionConstants.EncryptionSpecNS;
import static org.locsip.location.pidf.Namespaces.GEOPRIV;

import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.RSAPublicKeySpec;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.xml.security.encryption.XMLCipher;
import org.apache.xml.security.encryption.XMLEncryptionException;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;

/**
 * A watcher's side of {@link Encryptor}. It takes the algorithms that the document names, and never
 * fetches what the document refers to. Thread-safe.
 *
 * <p>Answer a NOTIFY before decrypting it. With RSA-1_5 or CBC, a sender who learns which documents
 * failed can work out what others hold.
 */
public final class Decryptor {

  private interface Keying {
    Key keyFor(Element encryptedData) throws XMLEncryptionException;
  }

  private final Keying keying;

  private Decryptor(Keying keying) {
    this.keying = keying;
  }

  /** For a terminal. */
  public static Decryptor with(Lek lek) {
    return new Decryptor(data -> lek.key());
  }

  /** For a watcher whose certificate the server has. {@link PrivateKeyFile} reads the key. */
  public static Decryptor with(PrivateKey key) {
    String name = keyName(key);
    return new Decryptor(data -> transported(data, key, name));
  }

  /** Whether a document needs a key to be read. */
  public static boolean isEncrypted(byte[] pidf) throws InvalidDocumentException {
    return !encryptedData(CanonicalXml.read(pidf)).isEmpty();
  }

  /** The KeyName of each EncryptedKey. It is empty for one that has none. */
  static List<String> keyNames(byte[] pidf) throws InvalidDocumentException {
    return encryptedData(CanonicalXml.read(pidf)).stream()
        .flatMap(data -> Dom.descendants(data, EncryptionSpecNS, "EncryptedKey").stream())
        .map(key -> namesOf(key).findFirst().orElse(""))
        .toList();
  }

  /** A document without cipher text comes back as it is. */
  public Decrypted decrypt(byte[] pidf) throws InvalidDocumentException {
    Element presence = CanonicalXml.read(pidf);
    List<Element> encrypted = encryptedData(presence);
    if (encrypted.isEmpty()) {
      return new Decrypted(pidf, null, null, false);
    }
    if (!Dom.descendants(presence, EncryptionSpecNS, "CipherReference").isEmpty()) {
      throw new InvalidDocumentException("the cipher text must be in the document");
    }
    try {
      Element details = null;
      for (Element data : encrypted) {
        Element locationInfo = (Element) data.getParentNode();
        for (Element element : CanonicalXml.readContent(content(data), locationInfo)) {
          locationInfo.insertBefore(element, data);
        }
        locationInfo.removeChild(data);
        Element found = Envelope.unpack(locationInfo);
        details = details == null ? found : details;
      }
      return Envelope.decrypted(CanonicalXml.write(presence), details);
    } catch (XMLEncryptionException | InvalidDocumentException | RuntimeException e) {
      // One answer and no cause: which step failed is what a padding oracle needs.
      throw new InvalidDocumentException("the location is damaged, or encrypted for another key");
    }
  }

  private static List<Element> encryptedData(Element presence) {
    return Dom.descendants(presence, EncryptionSpecNS, "EncryptedData").stream()
        .filter(data -> Dom.is(data.getParentNode(), GEOPRIV, "location-info"))
        .toList();
  }

  private byte[] content(Element data) throws XMLEncryptionException {
    return cipher(XMLCipher.DECRYPT_MODE, keying.keyFor(data)).decryptToByteArray(data);
  }

  /** Takes the EncryptedKey that names our key, or else the first. */
  private static Key transported(Element data, PrivateKey key, String name)
      throws XMLEncryptionException {
    Element encryptedKey =
        Dom.descendants(data, EncryptionSpecNS, "EncryptedKey").stream()
            .min(Comparator.comparing(candidate -> namesOf(candidate).noneMatch(name::equals)))
            .orElseThrow(() -> new XMLEncryptionException("empty", "no EncryptedKey"));
    XMLCipher cipher = cipher(XMLCipher.UNWRAP_MODE, key);
    return cipher.decryptKey(cipher.loadEncryptedKey(encryptedKey), XMLCipher.AES_128);
  }

  private static Stream<String> namesOf(Element encryptedKey) {
    return Dom.descendants(encryptedKey, SignatureSpecNS, "KeyName").stream()
        .map(name -> name.getTextContent().strip());
  }

  private static XMLCipher cipher(int mode, Key key) throws XMLEncryptionException {
    XMLCipher cipher = XMLCipher.getInstance();
    cipher.setSecureValidation(true);
    cipher.init(mode, key);
    return cipher;
  }

  /** Empty for a key that does not show its public half, such as one in a hardware module. */
  static String keyName(PrivateKey key) {
    if (!(key instanceof RSAPrivateCrtKey rsa)) {
      return "";
    }
    try {
      RSAPublicKeySpec half = new RSAPublicKeySpec(rsa.getModulus(), rsa.getPublicExponent());
      return Recipient.of(KeyFactory.getInstance("RSA").generatePublic(half)).keyName();
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("not a usable RSA key", e);
    }
  }
}
