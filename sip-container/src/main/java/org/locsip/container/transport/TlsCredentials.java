package org.locsip.container.transport;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.locsip.pem.CertifiedKey;
import org.locsip.pem.ClientCa;
import org.locsip.pem.Pem;

/**
 * This server's certificate and key, and the CAs that it trusts.
 *
 * @param peers the CAs that vouch for domains and hosts
 * @param emergency the CAs that vouch for emergency clients, and for no domain or host
 */
public record TlsCredentials(
    SslContext asServer, SslContext asClient, ClientCa peers, @Nullable ClientCa emergency) {
  private static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");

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
  public static TlsCredentials load(Path certificate, Path key, Path caFile) throws IOException {
    return load(certificate, key, caFile, null);
  }

  /** The same, for a listener that also admits emergency clients. */
  public static TlsCredentials load(
      Path certificate, Path key, Path caFile, @Nullable Path emergencyCaFile) throws IOException {
    CertifiedKey own = CertifiedKey.read(certificate, key, Instant.now());
    List<X509Certificate> trusted = new Pem(caFile).certificates();
    SslContextBuilder server =
        SslContextBuilder.forServer(own.key(), own.chain()).clientAuth(ClientAuth.REQUIRE);
    // The web's rules for names do not fit SIP's. The endpoint checks CertifiedNames instead.
    SslContextBuilder client =
        SslContextBuilder.forClient()
            .keyManager(own.key(), own.chain())
            .endpointIdentificationAlgorithm(null);
    List<X509Certificate> emergency =
        emergencyCaFile == null ? List.of() : new Pem(emergencyCaFile).certificates();
    return new TlsCredentials(
        build(server, Stream.concat(trusted.stream(), emergency.stream()).toList()),
        build(client, trusted),
        new ClientCa(trusted),
        emergency.isEmpty() ? null : new ClientCa(emergency));
  }

  /** What a chain proves that has passed the handshake. */
  CertifiedNames provedBy(X509Certificate[] chain) throws CertificateParsingException {
    CertifiedNames names = CertifiedNames.of(chain[0]);
    if (emergency == null) {
      return names;
    }
    CertifiedNames asPeer = peers.hasIssued(chain) ? names : CertifiedNames.NONE;
    String subject = chain[0].getSubjectX500Principal().getName();
    return new CertifiedNames(
        asPeer.domains(), asPeer.hosts(), emergency.hasIssued(chain) ? subject : null);
  }

  private static SslContext build(SslContextBuilder side, List<X509Certificate> trusted)
      throws IOException {
    return side.sslProvider(SslProvider.JDK).protocols(PROTOCOLS).trustManager(trusted).build();
  }
}
