package org.locsip.pem;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;

/**
 * A private key and its certificate, from two PEM files or from one that holds both. Each failure
 * is one line that names the file.
 *
 * @param chain the key's own certificate, then those of its issuers
 */
public record CertifiedKey(List<X509Certificate> chain, PrivateKey key) {

  /** Also refuses a certificate that is not valid at that time. */
  public static CertifiedKey read(Path certificate, Path key, Instant now) throws IOException {
    CertifiedKey read = read(certificate, key);
    Instant from = read.certificate().getNotBefore().toInstant();
    if (now.isBefore(from) || now.isAfter(read.expiry())) {
      throw new IOException(
          "%s is valid only from %s to %s".formatted(certificate, from, read.expiry()));
    }
    return read;
  }

  public static CertifiedKey read(Path certificate, Path key) throws IOException {
    List<X509Certificate> chain = open(certificate).certificates();
    PublicKey certified = chain.get(0).getPublicKey();
    Pem keyFile = open(key);
    String mismatch = "is not the key of the certificate in " + certificate;
    try {
      PrivateKey found = PrivateKeys.like(certified, keyFile);
      if (!arePair(found, certified)) {
        throw keyFile.fault(mismatch);
      }
      return new CertifiedKey(chain, found);
    } catch (GeneralSecurityException e) {
      throw keyFile.fault(mismatch);
    }
  }

  public X509Certificate certificate() {
    return chain.get(0);
  }

  public Instant expiry() {
    return certificate().getNotAfter().toInstant();
  }

  /** Leaves out the key. */
  @Override
  public String toString() {
    return "certificate %X for \"%s\", valid until %s"
        .formatted(
            certificate().getSerialNumber(), certificate().getSubjectX500Principal(), expiry());
  }

  /** Opening a pipe would wait for ever. */
  private static Pem open(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(file + " is not a file that can be read");
    }
    return new Pem(file);
  }

  /** Otherwise the mistake would show only as failed handshakes. */
  private static boolean arePair(PrivateKey key, PublicKey certified)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    signature.update(certified.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(certified);
    signature.update(certified.getEncoded());
    return signature.verify(signed);
  }
}
