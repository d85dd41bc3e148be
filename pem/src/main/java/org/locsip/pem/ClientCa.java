package org.locsip.pem;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** The CAs of one PEM file, which client certificates are checked against. */
public final class ClientCa {
  private final X509TrustManager trust;

  public ClientCa(List<X509Certificate> certificates) throws IOException {
    try {
      KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
      anchors.load(null, null);
      for (X509Certificate certificate : certificates) {
        anchors.setCertificateEntry(Integer.toString(anchors.size()), certificate);
      }
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(anchors);
      trust = (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot use a CA's certificate: " + e.getMessage());
    }
  }

  /** Fails with one line that names the file and what is wrong with it. */
  public static ClientCa read(Path file) throws IOException {
    return new ClientCa(new Pem(file).certificates());
  }

  public X509TrustManager trustManager() {
    return trust;
  }

  /** Whether a TLS client's chain, with its own certificate first, is valid now and leads here. */
  public boolean hasIssued(X509Certificate[] chain) {
    try {
      trust.checkClientTrusted(chain, chain[0].getPublicKey().getAlgorithm());
      return true;
    } catch (CertificateException e) {
      return false;
    }
  }
}
