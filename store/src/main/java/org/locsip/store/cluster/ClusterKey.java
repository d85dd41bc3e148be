package org.locsip.store.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.locsip.pem.CertifiedKey;

/**
 * Mutual TLS between nodes that share one PEM file. Each presents that certificate, and trusts no
 * other.
 */
public final class ClusterKey {
  private ClusterKey() {}

  /** Reads the file. An exception says in one line what is wrong with it. */
  public static SSLContext read(Path file) throws IOException {
    CertifiedKey node = CertifiedKey.read(file, file);
    X509Certificate certificate = node.certificate();
    // A TLS client shows only a certificate whose issuer the server trusts, so none would connect.
    if (!certificate.getIssuerX500Principal().equals(certificate.getSubjectX500Principal())) {
      throw new IOException(file + " holds a certificate that is not self-signed");
    }
    try {
      return context(node.key(), certificate);
    } catch (GeneralSecurityException e) {
      throw new IOException(file + " holds a key that TLS cannot use", e);
    }
  }

  private static SSLContext context(PrivateKey key, Certificate certificate)
      throws GeneralSecurityException, IOException {
    char[] none = new char[0];
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setKeyEntry("node", key, none, new Certificate[] {certificate});
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, none);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLSv1.3");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }
}
