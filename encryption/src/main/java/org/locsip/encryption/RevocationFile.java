package org.locsip.encryption;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.pem.Pem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The operator's file of certificate revocation lists (RFC 5280 5): one in DER, or any number in
 * PEM. One thread calls {@link #rescan}; the other methods are for any thread, and never touch the
 * disk.
 */
public final class RevocationFile {
  private static final Logger LOG = LoggerFactory.getLogger(RevocationFile.class);
  private static final String CRL = "X509 CRL";

  private final Path file;
  private byte[] parsed = new byte[0];
  private boolean failedBefore;
  private @Nullable String logged;
  private volatile List<X509CRL> lists = List.of();
  private volatile @Nullable String unreadable;

  /**
   * Reads the file for the first time.
   *
   * @throws IOException with one line that names what cannot be read
   */
  public RevocationFile(Path file, Instant now) throws IOException {
    this.file = file;
    read();
    logNewFault(now);
  }

  /** Follows a change of the file, and logs each new fault once. */
  public void rescan(Instant now) {
    try {
      read();
      failedBefore = false;
      unreadable = null;
    } catch (IOException e) {
      // The file may be half copied, so a fault counts when it is seen twice.
      unreadable = failedBefore ? e.getMessage() : null;
      failedBefore = true;
    }
    logNewFault(now);
  }

  /** What the operator has to mend, or null. */
  public @Nullable String fault(Instant now) {
    String cause = unreadable;
    if (cause != null) {
      return cause + ". No certificate is used for encryption until it is mended";
    }
    return lists.stream()
        .filter(list -> isOutdated(list, now))
        .findFirst()
        .map(
            list ->
                "%s has a CRL of %s that expired at %s. No certificate of that issuer is used for encryption until it is renewed"
                    .formatted(
                        file, list.getIssuerX500Principal(), list.getNextUpdate().toInstant()))
        .orElse(null);
  }

  /** Whether the lists that were last read name one of these certificates. */
  boolean revokesAny(List<X509Certificate> chain) {
    return lists.stream().anyMatch(list -> chain.stream().anyMatch(list::isRevoked));
  }

  /** Why one of them may be revoked without our knowledge, as the end of a sentence; or null. */
  @Nullable String doubt(List<X509Certificate> chain, Instant now) {
    if (unreadable != null) {
      return "cannot be checked, as the server cannot read its CRL";
    }
    boolean outdated =
        lists.stream()
            .anyMatch(
                list ->
                    isOutdated(list, now)
                        && chain.stream()
                            .map(X509Certificate::getIssuerX500Principal)
                            .anyMatch(list.getIssuerX500Principal()::equals));
    return outdated ? "cannot be checked, as its issuer's CRL has expired" : null;
  }

  private static boolean isOutdated(X509CRL list, Instant now) {
    return list.getNextUpdate() != null && now.isAfter(list.getNextUpdate().toInstant());
  }

  private void logNewFault(Instant now) {
    String fault = fault(now);
    if (fault != null && !fault.equals(logged)) {
      LOG.error(fault);
    } else if (fault == null && logged != null) {
      LOG.info("{} is in order again", file);
    }
    logged = fault;
  }

  private void read() throws IOException {
    Pem pem = new Pem(file);
    byte[] bytes = pem.bytes();
    if (lists.isEmpty() || !Arrays.equals(bytes, parsed)) {
      lists = parse(pem);
      parsed = bytes;
      LOG.info("Read {} certificate revocation list(s) from {}", lists.size(), file);
    }
  }

  private static List<X509CRL> parse(Pem pem) throws IOException {
    List<X509CRL> found = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] der : pem.has(CRL) ? pem.blocks(CRL) : List.of(pem.bytes())) {
        found.add((X509CRL) factory.generateCRL(new ByteArrayInputStream(der)));
      }
    } catch (GeneralSecurityException e) {
      throw pem.fault("holds no CRL in PEM or DER, or a damaged one");
    }
    if (pem.has("CERTIFICATE")) {
      List<X509Certificate> issuers = pem.certificates();
      for (X509CRL list : found) {
        if (issuers.stream().noneMatch(issuer -> isSignedBy(issuer, list))) {
          throw pem.fault("holds a CRL that none of its certificates has signed");
        }
      }
    }
    return List.copyOf(found);
  }

  private static boolean isSignedBy(X509Certificate issuer, X509CRL list) {
    try {
      list.verify(issuer.getPublicKey());
      return true;
    } catch (GeneralSecurityException e) {
      return false;
    }
  }
}
