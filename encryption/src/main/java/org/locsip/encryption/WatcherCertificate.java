package org.locsip.encryption;

import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * What we need of a certificate. Its issuer is not checked: the operator vouches for it by putting
 * it in the folder (LOCSIP 6.2.6.3).
 *
 * @param watchers those that its subjectAltName URIs name
 * @param defect why it can never be encrypted to
 * @param chain itself, and those of its issuers that are in its file
 */
record WatcherCertificate(
    Set<UserId> watchers,
    Recipient recipient,
    Instant notBefore,
    Instant notAfter,
    @Nullable String defect,
    List<X509Certificate> chain) {

  private static final Integer URI_NAME = 6;
  private static final int KEY_ENCIPHERMENT = 2;
  private static final int LEAST_BITS = 2048;

  static WatcherCertificate of(
      X509Certificate certificate, List<X509Certificate> inFile, Users users)
      throws CertificateParsingException {
    Collection<List<?>> names = certificate.getSubjectAlternativeNames();
    Set<UserId> watchers =
        names == null
            ? Set.of()
            : names.stream()
                .filter(name -> URI_NAME.equals(name.get(0)))
                .flatMap(name -> users.parse(String.valueOf(name.get(1))).stream())
                .collect(Collectors.toUnmodifiableSet());
    return new WatcherCertificate(
        watchers,
        Recipient.of(certificate.getPublicKey()),
        certificate.getNotBefore().toInstant(),
        certificate.getNotAfter().toInstant(),
        defect(certificate),
        chain(certificate, inFile));
  }

  private static List<X509Certificate> chain(X509Certificate first, List<X509Certificate> inFile) {
    List<X509Certificate> chain = new ArrayList<>(List.of(first));
    for (int i = 0; i < chain.size(); i++) {
      X500Principal issuer = chain.get(i).getIssuerX500Principal();
      if (!issuer.equals(chain.get(i).getSubjectX500Principal())) {
        inFile.stream()
            .filter(
                other -> issuer.equals(other.getSubjectX500Principal()) && !chain.contains(other))
            .forEach(chain::add);
      }
    }
    return List.copyOf(chain);
  }

  /** Why it cannot be used now, as the end of a sentence about it; null if it can. */
  @Nullable String problem(@Nullable RevocationFile revocations, Instant now) {
    if (defect != null) {
      return defect;
    } else if (revocations != null && revocations.revokesAny(chain)) {
      return "has been revoked";
    } else if (now.isBefore(notBefore)) {
      return "is not valid before " + notBefore;
    }
    return now.isAfter(notAfter) ? "expired at " + notAfter : null;
  }

  /** Why it is not known whether it has been revoked, likewise. */
  @Nullable String doubt(@Nullable RevocationFile revocations, Instant now) {
    return revocations == null ? null : revocations.doubt(chain, now);
  }

  private static @Nullable String defect(X509Certificate certificate) {
    if (!(certificate.getPublicKey() instanceof RSAPublicKey key)
        || !key.getAlgorithm().equals("RSA")) {
      return "has a key of type " + certificate.getPublicKey().getAlgorithm() + ", not RSA";
    }
    if (key.getModulus().bitLength() < LEAST_BITS) {
      return "has an RSA key of fewer than " + LEAST_BITS + " bits";
    }
    boolean[] usage = certificate.getKeyUsage();
    return usage == null || usage[KEY_ENCIPHERMENT]
        ? null
        : "has no keyEncipherment in its keyUsage";
  }
}
