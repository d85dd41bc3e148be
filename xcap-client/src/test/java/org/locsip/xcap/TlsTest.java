package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.RULES;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.apache.hc.core5.ssl.SSLContexts;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class TlsTest {
  private static final String PASSWORD = "for-tests";

  @TempDir static Path folder;
  @AutoClose private static FakeXdms xdms;
  private static Path caFile;

  @BeforeAll
  static void startWithACertificateForTheAddressOnly() throws Exception {
    Path store = folder.resolve("server.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool.addAll(
        List.of(
            "-genkeypair -alias xdms -keyalg EC -dname CN=xdms -ext san=ip:127.0.0.1".split(" ")));
    keytool.addAll(List.of("-storepass", PASSWORD, "-keystore", store.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();

    KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
    String encoded =
        Base64.getMimeEncoder().encodeToString(keys.getCertificate("xdms").getEncoded());
    caFile =
        Files.writeString(
            folder.resolve("ca.pem"),
            "\uFEFF# Our CA\r\n-----BEGIN CERTIFICATE-----\r\n"
                + encoded
                + "\r\n-----END CERTIFICATE-----\r\n\r\n");

    HttpsServer server = HttpsServer.create(FakeXdms.freePort(), 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(
            SSLContexts.custom().loadKeyMaterial(keys, PASSWORD.toCharArray()).build()));
    xdms = new FakeXdms(server);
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
}
