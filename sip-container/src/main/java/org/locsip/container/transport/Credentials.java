package org.locsip.container.transport;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;

/** This server's certificate and key, and the authorities whose certificates it believes. */
public final class Credentials {
  private static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");
  private static final int MAX_FILE_BYTES = 4 << 20;

  final SslContext asServer;
  final SslContext asClient;

  private Credentials(List<X509Certificate> chain, PrivateKey key, List<X509Certificate> trusted)
      throws SSLException {
    asServer =
        SslContextBuilder.forServer(key, chain)
            .sslProvider(SslProvider.JDK)
            .protocols(PROTOCOLS)
            .trustManager(trusted)
            .clientAuth(ClientAuth.REQUIRE)
            .build();
    // The web's rules for names do not fit SIP's. The endpoint checks CertifiedNames instead.
    asClient =
        SslContextBuilder.forClient()
            .sslProvider(SslProvider.JDK)
            .protocols(PROTOCOLS)
            .keyManager(key, chain)
            .trustManager(trusted)
            .endpointIdentificationAlgorithm(null)
            .build();
  }

  /** For a client socket outside the container, which must check the peer's name itself. */
  public SSLContext clientContext() {
    return ((JdkSslContext) asClient).context();
  }

  /**
   * Reads three PEM files.
   *
   * @throws IOException with one line that names the file and what is wrong with it, and no cause,
   *     since a failed start shows only the innermost
   */
  public static Credentials load(Path certificate, Path key, Path authorities) throws IOException {
    List<X509Certificate> chain = certificates(certificate);
    X509Certificate own = chain.get(0);
    try {
      own.checkValidity();
    } catch (CertificateException e) {
      throw new IOException(
          "%s is valid only from %s to %s"
              .formatted(
                  certificate, own.getNotBefore().toInstant(), own.getNotAfter().toInstant()));
    }
    return new Credentials(chain, key(key, own.getPublicKey()), certificates(authorities));
  }

  private static List<X509Certificate> certificates(Path file) throws IOException {
    List<X509Certificate> found = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks(file, "CERTIFICATE")) {
        found.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (CertificateException | IllegalArgumentException e) {
      throw new IOException(file + " holds a damaged certificate");
    }
    if (found.isEmpty()) {
      throw new IOException(file + " holds no PEM certificate");
    }
    return found;
  }

  private static PrivateKey key(Path file, PublicKey certified) throws IOException {
    String mismatch = file + " is not the key of the certificate";
    try {
      List<byte[]> blocks = blocks(file, "PRIVATE KEY");
      if (blocks.isEmpty()) {
        throw new IOException(
            file + " holds no unencrypted PKCS #8 key, as `openssl pkey -in FILE` writes it");
      }
      PrivateKey key =
          KeyFactory.getInstance(certified.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(blocks.get(0)));
      if (!arePair(key, certified)) {
        throw new IOException(mismatch);
      }
      return key;
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(mismatch);
    }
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

  /** RFC 7468. PEM is ASCII, so without its zero bytes a UTF-16 file reads like any other. */
  private static List<byte[]> blocks(Path file, String label) throws IOException {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new IOException(file + " is not a file that can be read");
    }
    if (Files.size(file) > MAX_FILE_BYTES) {
      throw new IOException(file + " is too large for a PEM file");
    }
    return Pattern.compile("-----BEGIN " + label + "-----([^-]*+)-----END ")
        .matcher(Files.readString(file, StandardCharsets.ISO_8859_1).replace("\0", ""))
        .results()
        .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
        .toList();
  }
}
