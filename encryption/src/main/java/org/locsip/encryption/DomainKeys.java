package org.locsip.encryption;

import java.security.PrivateKey;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * This server's private keys, for what other Location Servers encrypt for its domain (LOCSIP
 * 6.2.3). Thread-safe.
 */
public final class DomainKeys {
  private final Map<String, Decryptor> byName = new LinkedHashMap<>();

  public DomainKeys(List<PrivateKey> keys) {
    keys.forEach(key -> byName.put(Decryptor.keyName(key), Decryptor.with(key)));
  }

  /** Empty for a document in the clear, and for one that is damaged or for the watcher's key. */
  public Optional<Decrypted> decrypt(byte[] pidf) {
    List<String> names = keyNames(pidf);
    // A server of another make may name a key in any way, so each of ours has to be tried.
    boolean unnamed = !names.stream().allMatch(Recipient::isKeyName);
    return byName.entrySet().stream()
        .filter(key -> unnamed || names.contains(key.getKey()))
        .flatMap(key -> decrypt(key.getValue(), pidf).stream())
        .findFirst();
  }

  private static List<String> keyNames(byte[] pidf) {
    try {
      return Decryptor.keyNames(pidf);
    } catch (InvalidDocumentException e) {
      return List.of();
    }
  }

  private static Optional<Decrypted> decrypt(Decryptor decryptor, byte[] pidf) {
    try {
      return Optional.of(decryptor.decrypt(pidf));
    } catch (InvalidDocumentException e) {
      return Optional.empty();
    }
  }
}
