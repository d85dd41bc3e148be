package org.locsip.server.setup;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.encryption.CertificateFolder;
import org.locsip.encryption.Encryptor;
import org.locsip.encryption.Lek;
import org.locsip.encryption.Recipient;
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

  /** Whether a domain has a Location Server of its own. */
  private final Predicate<String> isOtherDomain;

  private final Suite suite;
  private final Clock clock;
  private final Timer withCertificate;
  private final Timer withGba;
  private final Counter withoutKey;

  EncryptionKeys(
      @Nullable CertificateFolder certificates,
      Predicate<Set<UserId>> wasCertified,
      Predicate<String> isOtherDomain,
      Suite suite,
      Clock clock,
      MeterRegistry meters) {
    Encryptor.prepare(suite);
    this.certificates = certificates;
    this.wasCertified = wasCertified;
    this.isOtherDomain = isOtherDomain;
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
    return covers(watcher.identities()) || covers(domainsOf(watcher));
  }

  /** The watcher's own key comes first, so that its Location Server need not read the location. */
  @Override
  public WatcherCipher cipherFor(Watcher watcher, @Nullable SharedKey key, Instant now)
      throws NoKeyException {
    Set<UserId> domains = domainsOf(watcher);
    // Even with the watcher's key, nothing goes to a server whose certificate is revoked.
    List<Recipient> ofDomain = covers(domains) ? recipients(domains, now) : List.of();
    if (key == null) {
      boolean forDomain = !ofDomain.isEmpty() && !covers(watcher.identities());
      return seal(
          Encryptor.to(forDomain ? ofDomain : recipients(watcher.identities(), now), suite),
          withCertificate);
    } else if (key.isPassedOn()) {
      return (pidf, reason, event) -> passOn(pidf);
    } else if (!now.isBefore(key.expires())) {
      throw noKey(GbaKeys.EXPIRED, false);
    }
    return seal(Encryptor.with(new Lek(key.id(), key.bytes()), suite), withGba);
  }

  /** Whether neither this watcher nor its domain is listed, but may be in an unreadable file. */
  boolean mayHaveUnreadCertificate(Watcher watcher) {
    return certificates != null
        && !certificates.isComplete()
        && !certificates.lists(watcher.identities())
        && !certificates.lists(domainsOf(watcher));
  }

  private boolean covers(Set<UserId> identities) {
    return (certificates != null && certificates.lists(identities))
        || wasCertified.test(identities);
  }

  /** A domain's certificate names it as {@code sip:example.net} (LOCSIP 6.2.3, RFC 5922 7.1). */
  private Set<UserId> domainsOf(Watcher watcher) {
    return watcher.identities().stream()
        .flatMap(identity -> Stream.ofNullable(identity.domain()))
        .filter(isOtherDomain)
        .map(domain -> new UserId("sip:" + domain))
        .collect(Collectors.toSet());
  }

  private List<Recipient> recipients(Set<UserId> identities, Instant now) throws NoKeyException {
    if (certificates == null) {
      throw noKey("the watcher needs encryption, and this server has no certificates", false);
    }
    try {
      return certificates.recipients(identities, now);
    } catch (UnusableCertificateException e) {
      throw noKey(String.valueOf(e.getMessage()), e.isTemporary());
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
        return withheld(e);
      }
    };
  }

  private byte[] passOn(byte[] pidf) {
    try {
      return Encryptor.withholdIfClear(pidf, clock.instant());
    } catch (InvalidDocumentException e) {
      return withheld(e);
    }
  }

  private byte[] withheld(InvalidDocumentException fault) {
    LOG.warn("Another server's location is withheld, not encrypted: {}", fault.getMessage());
    return PidfWriter.write("", null, LocationType.GEODETIC, clock.instant());
  }

  private NoKeyException noKey(String cause, boolean temporary) {
    withoutKey.increment();
    return new NoKeyException(cause, temporary);
  }

  private static Timer timer(String key, MeterRegistry meters) {
    return Timer.builder("locsip.encryption")
        .description("Documents encrypted, and the time that it took")
        .tag("key", key)
        .register(meters);
  }
}
