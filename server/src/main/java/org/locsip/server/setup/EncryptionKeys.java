package org.locsip.server.setup;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Clock;
import java.time.Instant;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.encryption.CertificateFolder;
import org.locsip.encryption.Encryptor;
import org.locsip.encryption.Lek;
import org.locsip.encryption.Suite;
import org.locsip.encryption.UnusableCertificateException;
import org.locsip.location.LocationType;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.SharedKey;
import org.locsip.policy.Watcher;
import org.locsip.sip.GbaKeys;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses a watcher's key for the notifier, and counts what is encrypted. */
final class EncryptionKeys implements Encryption {
  private static final Logger LOG = LoggerFactory.getLogger(EncryptionKeys.class);

  private final @Nullable CertificateFolder certificates;

  /** Whether any of these identities has had a certificate. */
  private final Predicate<Set<UserId>> wasCertified;

  private final Suite suite;
  private final Clock clock;
  private final Timer withCertificate;
  private final Timer withGba;
  private final Counter withoutKey;

  EncryptionKeys(
      @Nullable CertificateFolder certificates,
      Predicate<Set<UserId>> wasCertified,
      Suite suite,
      Clock clock,
      MeterRegistry meters) {
    Encryptor.prepare(suite);
    this.certificates = certificates;
    this.wasCertified = wasCertified;
    this.suite = suite;
    this.clock = clock;
    withCertificate = timer("certificate", meters);
    withGba = timer("gba", meters);
    withoutKey =
        Counter.builder("locsip.encryption.no.key")
            .description("Times that a watcher who must get encryption had no usable key")
            .register(meters);
  }

  /** {@code Privacy: id} hides a watcher from the Target, and must not get it clear text. */
  @Override
  public boolean covers(Watcher watcher) {
    return (certificates != null && certificates.lists(watcher.identities()))
        || wasCertified.test(watcher.identities());
  }

  @Override
  public WatcherCipher cipherFor(Watcher watcher, @Nullable SharedKey key, Instant now)
      throws NoKeyException {
    if (key != null) {
      if (!now.isBefore(key.expires())) {
        throw noKey(GbaKeys.EXPIRED);
      }
      return seal(Encryptor.with(new Lek(key.id(), key.bytes()), suite), withGba);
    }
    if (certificates == null) {
      throw noKey("the watcher needs encryption, and this server has no certificates");
    }
    try {
      return seal(
          Encryptor.to(certificates.recipients(watcher.identities(), now), suite), withCertificate);
    } catch (UnusableCertificateException e) {
      throw noKey(String.valueOf(e.getMessage()));
    }
  }

  private WatcherCipher seal(Encryptor encryptor, Timer timer) {
    return (pidf, reason, event) -> {
      Timer.Sample sample = Timer.start();
      try {
        byte[] encrypted = encryptor.encrypt(pidf, reason, event, clock.instant());
        sample.stop(timer);
        return encrypted;
      } catch (InvalidDocumentException e) {
        LOG.warn("Another server's location is withheld, not encrypted: {}", e.getMessage());
        return PidfWriter.write("", null, LocationType.GEODETIC, clock.instant());
      }
    };
  }

  private NoKeyException noKey(String cause) {
    withoutKey.increment();
    return new NoKeyException(cause);
  }

  private static Timer timer(String key, MeterRegistry meters) {
    return Timer.builder("locsip.encryption")
        .description("Documents encrypted, and the time that it took")
        .tag("key", key)
        .register(meters);
  }
}
