package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.xml.security.utils.EncryptionConstants.EncryptionSpecNS;
import static org.apache.xml.security.utils.EncryptionConstants.TYPE_CONTENT;
import static org.locsip.location.pidf.Namespaces.GEOPRIV;

import java.io.ByteArrayInputStream;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.SecureRandom;
import java.security.spec.RSAKeyGenParameterSpec;
import java.security.spec.RSAPublicKeySpec;
import java.time.Instant;
import java.util.List;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.apache.xml.security.encryption.EncryptedData;
import org.apache.xml.security.encryption.EncryptedKey;
import org.apache.xml.security.encryption.XMLCipher;
import org.apache.xml.security.encryption.XMLEncryptionException;
import org.apache.xml.security.keys.KeyInfo;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * Encrypts location documents for one watcher (LOCSIP 6.2.6.3). Each can be decrypted without any
 * other. Thread-safe.
 */
public final class Encryptor {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final PidfReader READER = new PidfReader(CanonicalXml.XML, Integer.MAX_VALUE);

  /** Chooses the key for one document, and says in its KeyInfo how the watcher gets it. */
  private interface Keying {
    SecretKey keyFor(KeyInfo info) throws XMLEncryptionException;
  }

  private final Suite suite;
  private final Keying keying;

  private Encryptor(Suite suite, Keying keying) {
    this.suite = suite;
    this.keying = keying;
  }

  /** For a terminal, which finds the key by its B-TID (6.2.1). */
  public static Encryptor with(Lek lek, Suite suite) {
    return new Encryptor(
        suite,
        info -> {
          info.addKeyName(lek.btid());
          return lek.key();
        });
  }

  /** For an application server (6.2.2). Each document has a new key, which any of these opens. */
  public static Encryptor to(List<Recipient> recipients, Suite suite) {
    return new Encryptor(suite, info -> transported(recipients, suite, info));
  }

  /**
   * Returns the document with its location, reason and event encrypted. One without a location has
   * nothing to encrypt, and one that another server has encrypted is passed on as it is (6.2).
   *
   * @param now stands in for a timestamp that another server's document lacks
   */
  public byte[] encrypt(byte[] pidf, String reason, String event, Instant now)
      throws InvalidDocumentException {
    Element presence = CanonicalXml.read(pidf);
    if (isEncrypted(presence)) {
      return pidf;
    }
    if (!Envelope.fits(presence)) {
      Fix fix = READER.read(pidf, now).orElse(null);
      byte[] own =
          PidfWriter.write(presence.getAttribute("entity"), fix, LocationType.GEODETIC, now);
      if (fix == null) {
        return own;
      }
      presence = CanonicalXml.read(own);
    }
    try {
      Envelope envelope = Envelope.around(presence, reason, event);
      Element data = encryptedData(presence.getOwnerDocument(), envelope.content());
      envelope.locationInfo().appendChild(data);
      return CanonicalXml.write(envelope.root());
    } catch (IllegalArgumentException e) {
      throw new InvalidDocumentException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * For a list server, which has only the B-TID (6.2.4): the document untouched if it is encrypted,
   * and otherwise one without a location.
   */
  public static byte[] withholdIfClear(byte[] pidf, Instant now) throws InvalidDocumentException {
    Element presence = CanonicalXml.read(pidf);
    return isEncrypted(presence)
        ? pidf
        : PidfWriter.write(presence.getAttribute("entity"), null, LocationType.GEODETIC, now);
  }

  /**
   * Warms up, by encrypting once with a dummy key. Loading Santuario and the ciphers would
   * otherwise hold up the first watcher's thread, and a Java without these algorithms would be
   * noticed only then.
   */
  public static void prepare(Suite suite) {
    try {
      BigInteger modulus = BigInteger.ONE.shiftLeft(2047).setBit(0);
      RSAPublicKeySpec nobody = new RSAPublicKeySpec(modulus, RSAKeyGenParameterSpec.F4);
      Recipient recipient = Recipient.of(KeyFactory.getInstance("RSA").generatePublic(nobody));
      Element root = CanonicalXml.read("<nothing/>".getBytes(UTF_8));
      CanonicalXml.write(
          to(List.of(recipient), suite).encryptedData(root.getOwnerDocument(), new byte[1]));
    } catch (GeneralSecurityException | InvalidDocumentException e) {
      throw new IllegalStateException("cannot encrypt with " + suite, e);
    }
  }

  private static boolean isEncrypted(Element presence) {
    List<Element> content =
        Dom.descendants(presence, GEOPRIV, "location-info").stream()
            .flatMap(info -> Dom.children(info).stream())
            .toList();
    return !content.isEmpty()
        && content.stream().allMatch(child -> Dom.is(child, EncryptionSpecNS, "EncryptedData"));
  }

  private Element encryptedData(Document document, byte[] content) {
    try {
      KeyInfo info = new KeyInfo(document);
      XMLCipher cipher = suite.contentCipher();
      cipher.init(XMLCipher.ENCRYPT_MODE, keying.keyFor(info));
      EncryptedData data =
          cipher.encryptData(document, TYPE_CONTENT, new ByteArrayInputStream(content));
      data.setKeyInfo(info);
      Element element = cipher.martial(document, data);
      removeLineBreaks(element);
      return element;
    } catch (Exception e) { // Santuario declares no narrower kind.
      throw new IllegalStateException("cannot encrypt with " + suite, e);
    }
  }

  private static SecretKey transported(List<Recipient> recipients, Suite suite, KeyInfo info)
      throws XMLEncryptionException {
    byte[] bytes = new byte[Lek.BYTES];
    RANDOM.nextBytes(bytes);
    SecretKey lek = new SecretKeySpec(bytes, "AES");
    Document document = info.getDocument();
    int count = 0;
    for (Recipient recipient : recipients) {
      XMLCipher cipher = suite.keyCipher();
      cipher.init(XMLCipher.WRAP_MODE, recipient.key());
      EncryptedKey key = cipher.encryptKey(document, lek);
      KeyInfo name = new KeyInfo(document);
      name.addKeyName(recipient.keyName());
      key.setKeyInfo(name);
      key.setId("lek" + ++count);
      info.getElement().appendChild(cipher.martial(document, key));
    }
    return lek;
  }

  /** Santuario folds base64 with CRLF, and XML would spell each CR as a character reference. */
  private static void removeLineBreaks(Node parent) {
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node.getNodeType() == Node.TEXT_NODE) {
        node.setNodeValue(node.getNodeValue().replace("\r", "").replace("\n", ""));
      }
      removeLineBreaks(node);
    }
  }
}
