package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** TLS between nodes that share one PEM file: each shows its certificate, and trusts only that. */
public final class ClusterKey {
  private ClusterKey() {}

  /** A refusal says in one line what is wrong with the file. */
  public static SSLContext read(Path file) throws IOException {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new IOException("there is no such file, or it cannot be read");
    }
    // PEM is ASCII, so without zero bytes UTF-16 reads like any other encoding.
    String pem = Files.readString(file, ISO_8859_1).replace("\0", "");
    try {
      Certificate certificate =
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(block(pem, "CERTIFICATE")));
      PrivateKey key =
          KeyFactory.getInstance(certificate.getPublicKey().getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(block(pem, "PRIVATE KEY")));
      requirePair(key, certificate);
      return context(key, certificate);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException("its key or certificate is damaged, or they do not belong together", e);
    }
  }

  private static byte[] block(String pem, String label) throws IOException {
    Matcher found = Pattern.compile("-----BEGIN " + label + "-----([^-]+)-----END").matcher(pem);
    if (!found.find()) {
      throw new IOException("it has no block that begins -----BEGIN " + label + "-----");
    }
    return Base64.getMimeDecoder().decode(found.group(1));
  }

  private static void requirePair(PrivateKey key, Certificate certificate)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "EC" -> "SHA256withECDSA";
              case "RSA" -> "SHA256withRSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    if (!signature.verify(signed)) {
      throw new GeneralSecurityException("the certificate is for another key");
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
