package org.locsip.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.encryption.Decrypted;
import org.locsip.encryption.Decryptor;
import org.locsip.encryption.GbaKeyId;
import org.locsip.encryption.Lek;
import org.locsip.location.Fix;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/**
 * Reads one Target's PIDF-LO, and decrypts it if need be (LOCSIP 6.2).
 *
 * @param decryptors the newest first
 * @param keyId the part of a SUBSCRIBE that names a GBA key
 */
record LocationDocumentReader(List<Decryptor> decryptors, @Nullable MimePart keyId) {
  static final String PIDF = "application/pidf+xml";
  static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  static final LocationDocumentReader CLEAR = new LocationDocumentReader(List.of(), null);

  private static final PidfReader READER = new PidfReader(XML, Integer.MAX_VALUE);

  /** With a GBA key. The one before is kept, for the NOTIFYs that are on their way. */
  LocationDocumentReader withKey(String btid, byte[] ksNaf) {
    Decryptor next = Decryptor.with(Lek.derive(btid, ksNaf));
    return new LocationDocumentReader(
        Stream.concat(Stream.of(next), decryptors.stream().limit(1)).toList(),
        new MimePart(GbaKeyId.CONTENT_TYPE, GbaKeyId.write(btid)));
  }

  /** Completes what was said of the Target outside its document. */
  Notice read(MimePart document, Notice outside, String why) {
    String target = outside.target();
    try {
      if (!document.type().equals(PIDF)) {
        throw new InvalidDocumentException(
            "the body is " + InvalidDocumentException.excerpt(document.type()) + ", not PIDF");
      }
      Decrypted clear = decrypted(document.content());
      Optional<Fix> fix = READER.read(clear.pidf(), Instant.now());
      String reason = Objects.requireNonNullElse(clear.reason(), why);
      LocationEvent state =
          fix.isEmpty()
              ? new LocationEvent.Unknown(target)
              : LocsipReason.located(target, fix.get(), reason);
      return outside.with(state).with(outside.event().withCrossingsOf(clear.event()));
    } catch (InvalidDocumentException e) {
      return outside.with(new LocationEvent.Unreadable(target, String.valueOf(e.getMessage())));
    }
  }

  private Decrypted decrypted(byte[] pidf) throws InvalidDocumentException {
    for (int i = 0; i < decryptors.size(); i++) {
      try {
        return decryptors.get(i).decrypt(pidf);
      } catch (InvalidDocumentException e) {
        if (i == decryptors.size() - 1) {
          throw e;
        }
      }
    }
    // The text search avoids a second parse of a clear document.
    if (new String(pidf, ISO_8859_1).contains("EncryptedData") && Decryptor.isEncrypted(pidf)) {
      throw new InvalidDocumentException("the location is encrypted, and no key was given");
    }
    return new Decrypted(pidf, null, null, false);
  }
}
