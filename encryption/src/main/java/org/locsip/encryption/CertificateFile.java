package org.locsip.encryption;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.locsip.location.identity.Users;
import org.locsip.pem.Pem;

/** Finds the watchers' certificates in one file: PEM or DER, alone, in a chain or in PKCS #7. */
final class CertificateFile {
  private static final String CERTIFICATES = "(?:X509 |TRUSTED )?CERTIFICATE|PKCS7";
  private static final String KEYS_AND_REQUESTS = "[A-Z ]*(?:PRIVATE KEY|REQUEST)|X509 CRL";
  private static final Pattern NAME =
      Pattern.compile("(?i).*\\.(pem|crt|cert?|der|p7[bc]|p12|pfx)");
  private static final int KEY_CERT_SIGN = 5;

  private CertificateFile() {}

  /**
   * Empty for a file that is plainly something else, or that holds only CA certificates.
   *
   * @throws IOException if it may be meant to list a watcher, who would otherwise get clear text
   */
  static List<WatcherCertificate> read(Path file, Users users) throws IOException {
    boolean named = NAME.matcher(file.getFileName().toString()).matches();
    Pem pem = new Pem(file);
    if (!pem.has(CERTIFICATES) && (!named || pem.has(KEYS_AND_REQUESTS))) {
      return List.of();
    }
    try {
      List<X509Certificate> all = certificates(pem);
      List<WatcherCertificate> found = new ArrayList<>();
      for (X509Certificate certificate : all) {
        WatcherCertificate read = WatcherCertificate.of(certificate, all, users);
        if (!read.watchers().isEmpty()) {
          found.add(read);
        } else if (!isCa(certificate, all)) {
          throw pem.fault("holds a certificate with no sip or tel URI in its subjectAltName");
        }
      }
      return found;
    } catch (CertificateException e) {
      throw pem.fault("holds no certificate in PEM or DER, or a damaged one");
    }
  }

  private static List<X509Certificate> certificates(Pem pem)
      throws IOException, CertificateException {
    CertificateFactory factory = CertificateFactory.getInstance("X.509");
    List<X509Certificate> all = new ArrayList<>();
    for (byte[] der : pem.has(CERTIFICATES) ? pem.blocks(CERTIFICATES) : List.of(pem.bytes())) {
      int before = all.size();
      for (Certificate one : factory.generateCertificates(new ByteArrayInputStream(der))) {
        all.add((X509Certificate) one);
      }
      if (all.size() == before) {
        throw new CertificateException("empty");
      }
    }
    return all;
  }

  /** Being marked as a CA is not enough: {@code openssl req -x509} marks every certificate so. */
  private static boolean isCa(X509Certificate certificate, List<X509Certificate> chain) {
    boolean[] usage = certificate.getKeyUsage();
    return (usage != null && usage[KEY_CERT_SIGN])
        || chain.stream()
            .filter(
                other -> !other.getIssuerX500Principal().equals(other.getSubjectX500Principal()))
            .anyMatch(
                other ->
                    other.getIssuerX500Principal().equals(certificate.getSubjectX500Principal()));
  }
}
