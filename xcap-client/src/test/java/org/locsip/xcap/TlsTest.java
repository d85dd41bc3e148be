package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.RULES;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class TlsTest {
  @TempDir static Path folder;
  @AutoClose private static FakeXdms xdms;
  private static Path caFile;
  private static TestCertificate certificate;

  @BeforeAll
  static void startWithACertificateForTheAddressOnly() throws Exception {
    certificate = TestCertificate.in(folder);
    caFile = certificate.caFile();
    xdms = new FakeXdms(certificate.server());
    xdms.store(RULES, "over TLS");
  }

  private static String get(String host, Path trusted) {
    URI root = URI.create("https://" + host + ":" + xdms.port() + "/xcap-root");
    try (XcapClient client = new XcapClient(new Xdms(root, false, null, trusted), LIMITS)) {
      return client.get(RULES, ALICE).join().orElseThrow().text();
    }
  }

  @Test
  void trustsTheCaFile() {
    assertThat(get("127.0.0.1", caFile)).isEqualTo("over TLS");
  }

  @Test
  void refusesAnUnknownIssuer() {
    assertThatThrownBy(() -> get("127.0.0.1", null)).hasMessageContaining("SSL");
  }

  @Test
  void refusesACertificateForAnotherName() {
    assertThatThrownBy(() -> get("localhost", caFile)).hasMessageContaining("SSL");
  }

  @Test
  void aBadCaFileStopsTheStart() throws IOException {
    for (Path file :
        List.of(
            folder.resolve("absent.pem"),
            Files.writeString(folder.resolve("empty.pem"), ""),
            Files.writeString(folder.resolve("text.pem"), "no certificate"))) {
      assertThatThrownBy(() -> get("127.0.0.1", file))
          .hasMessage("cannot read PEM certificates from " + file);
    }
  }

  @Test
  void aNotifierMustHaveACertificateForItsName() throws IOException {
    ServerSocket socket =
        certificate
            .context()
            .getServerSocketFactory()
            .createServerSocket(0, 2, InetAddress.getLoopbackAddress());
    try (FakeNotifier notifier = new FakeNotifier(socket);
        XcapClient client = new XcapClient(new Xdms(xdms.root(), false, null, caFile), LIMITS)) {
      var refused =
          client.follow(
              URI.create("sips:localhost:" + notifier.port()), ALICE, Set.of(RULES), (a, b) -> {});
      assertThatThrownBy(notifier::accept).isInstanceOf(IOException.class);
      assertThat(Samples.failure(refused)).hasCauseInstanceOf(SSLHandshakeException.class);

      var unused =
          client.follow(
              URI.create("sips:127.0.0.1:" + notifier.port()), ALICE, Set.of(RULES), (a, b) -> {});
      assertThat(notifier.accept()).contains("Via: SIP/2.0/TLS", "transport=tls");
    }
  }
}
