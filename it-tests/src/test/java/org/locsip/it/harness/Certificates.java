package org.locsip.it.harness;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;

/** A throwaway certificate authority, whose PEM files go under the build folder. */
public final class Certificates {
  private final Path folder =
      unchecked(() -> Files.createTempDirectory(WildFly.PROJECT.resolve("it-tests/target"), "pem"));
  private final X509Bundle authority =
      unchecked(() -> builder("authority").setIsCertificateAuthority(true).buildSelfSigned());

  /** One server's PEM files, and the same as a context for a test's own sockets. */
  public record Identity(
      Path certificate, Path key, Path authority, KeyManager[] keys, Certificates issuer) {

    public SSLContext context() {
      return trusting(issuer);
    }

    public SSLContext trusting(Certificates trusted) {
      return trusted.context(keys);
    }

    /** The properties that make a server listen for TLS on this port, as this identity. */
    public List<String> settings(int tlsPort) {
      return List.of(
          "locsip.sip.tls.port=" + tlsPort,
          "locsip.sip.tls.certificate=" + certificate,
          "locsip.sip.tls.key=" + key,
          "locsip.sip.tls.ca.file=" + authority);
    }
  }

  /** A certificate that names this SIP domain and 127.0.0.1. */
  public Identity issue(String domain) {
    return issue(domain, "127.0.0.1");
  }

  public Identity issue(String domain, String address) {
    return unchecked(
        () -> {
          X509Bundle own =
              builder(domain)
                  .addSanUriName("sip:" + domain)
                  .addSanDnsName(domain)
                  .addSanIpAddress(address)
                  .buildIssuedBy(authority);
          KeyManager[] keys = own.toKeyManagerFactory().getKeyManagers();
          return new Identity(
              write(own.getCertificatePEM()),
              write(own.getPrivateKeyPEM()),
              write(authority.getCertificatePEM()),
              keys,
              this);
        });
  }

  /** For a socket that believes this authority, and shows these keys or none. */
  public SSLContext context(KeyManager... keys) {
    return unchecked(
        () -> {
          SSLContext context = SSLContext.getInstance("TLS");
          context.init(keys, authority.toTrustManagerFactory().getTrustManagers(), null);
          return context;
        });
  }

  /** The authority's own key and self-signed certificate in one file, as a cluster shares them. */
  public Path ownKeyFile() {
    return write(authority.getPrivateKeyPEM() + authority.getCertificatePEM());
  }

  /** For a socket that has that file. */
  public SSLContext ownContext() {
    return context(unchecked(authority::toKeyManagerFactory).getKeyManagers());
  }

  private Path write(String pem) {
    return unchecked(() -> Files.writeString(Files.createTempFile(folder, "", ".pem"), pem));
  }

  private static CertificateBuilder builder(String name) {
    return new CertificateBuilder()
        .subject("CN=" + name)
        .notBefore(Instant.now().minus(Duration.ofHours(1)))
        .notAfter(Instant.now().plus(Duration.ofDays(1)));
  }

  private static <T> T unchecked(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception e) {
      throw new IllegalStateException("cannot make a certificate", e);
    }
  }
}
