package org.locsip.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.Accounts;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Certificates.Identity;
import org.locsip.it.harness.Curl;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.HttpsRoutes;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;

/**
 * The server's own listeners, with no trusted HTTP peer. LOCSIP_BIND is a second loopback address.
 */
class HttpsIT {
  private static final String BIND = "127.0.0.2";
  private static final int PORT = Ports.free();
  private static final Certificates AUTHORITY = new Certificates();
  private static final String ALICE = "sip:alice@example.com";
  private static final String REQUEST_LINE = "GET /health/live HTTP/1.1\r\n";

  /** A proxy that reads a request's end differently would pass this on unseen. */
  private static final String SECOND_REQUEST =
      "GET /xcap-root/%s HTTP/1.1\r\nHost: localhost\r\nX-XCAP-Asserted-Identity: %s\r\n"
              .formatted(Http.rulesPath(ALICE), ALICE)
          + "Connection: close\r\n\r\n";

  @TempDir static Path folder;
  private static OtherServer server;
  private static HttpsRoutes routes;
  private static Path authority;

  @BeforeAll
  static void start() throws Exception {
    Identity first = AUTHORITY.issue("first.example", BIND);
    authority = first.authority();
    link("fullchain.pem", first.certificate());
    link("privkey.pem", first.key());
    Path data = folder.resolve("data");
    server =
        new OtherServer(
            List.of(
                "locsip.data=" + data,
                "locsip.bind=" + BIND,
                "locsip.http.trusted.peers=",
                "locsip.https.port=" + PORT,
                "locsip.https.certificate=" + folder.resolve("fullchain.pem"),
                "locsip.https.key=" + folder.resolve("privkey.pem")));
    routes =
        new HttpsRoutes(new Curl("https://" + BIND + ":" + PORT, first.authority(), folder), data);
  }

  @AfterAll
  static void stop() {
    if (server != null) {
      server.close();
    }
  }

  @Test
  void plainHttpDoesNotFollowTheAddressOfSipAndHttps() {
    assertThat(Http.isReady(server.httpPort)).isTrue();
    assertThatThrownBy(() -> new Socket(BIND, server.httpPort).close())
        .isInstanceOf(ConnectException.class);
    assertThatThrownBy(() -> new Socket("127.0.0.1", PORT).close())
        .isInstanceOf(ConnectException.class);
  }

  @Test
  void theConsolesCookieIsSecureAndItsOriginIsHttps() throws Exception {
    routes.assertConsoleWorks();
    routes.assertSubscriberPageWorks();
    assertThat(routes.logIn().text()).as("without Origin").contains("; Secure");
    assertThat(routes.logIn("-H", "Origin: http://" + BIND + ":" + PORT).status()).isEqualTo(403);
  }

  @Test
  void theConsolesOverviewWorksInABrowser() throws IOException {
    new Accounts(folder.resolve("data")).add("browser-admin", "sesame", true);
    try (Browser browser = new Browser()) {
      browser.logIn("https://" + BIND + ":" + PORT + "/", "browser-admin", "sesame");
      browser.find(".health", "Serving");
      browser.find("#overview", "% of");
      browser.find("#pages a", "Backlogs").click();
      browser.find("#page-body", "Nobody is behind");
      browser.find("#logout").click();
      browser.find("#login-form");
      assertThat(browser.url()).startsWith("https://");
      assertThat(browser.complaints()).allMatch(line -> line.contains("status of 401"));
    }
  }

  @Test
  void xcapAndTrackersWork() throws Exception {
    routes.assertXcapWorksWithDigestAndRawSelectors();
    routes.assertTrackerWorks();
    routes.assertApiWorks();
  }

  @Test
  void anOperatorsCommandsWorkWithoutTheDataFolder(@TempDir Path elsewhere) throws Exception {
    Accounts accounts = new Accounts(folder.resolve("data"));
    accounts.add("remote", "sésame", true);
    Files.writeString(elsewhere.resolve("password"), "sésame\r\n");
    Files.write(elsewhere.resolve("vans"), List.of("van1@example.com", "van2@example.com"));
    String script =
        """
        export LOCSIP_NO_BUILD=1 LOCSIP_SERVER_URL=$1 LOCSIP_SERVER_CA_FILE=$2 \\
          LOCSIP_SERVER_USER=remote LOCSIP_SERVER_PASSWORD_FILE=password
        "$0" users add clerk@example.com < password
        "$0" subscriber pair van2@example.com +15550102
        "$0" rules allow --targets vans office@example.com
        "$0" publish van1@example.com --at=48.2,16.37
        "$0" locate van1@example.com --as office@example.com
        ! LOCSIP_SERVER_USER=clerk@example.com "$0" users list
        """;
    String command = WildFly.PROJECT.resolve("bin/locsip").toString();
    String base = routes.curl().base();

    assertThat(Tools.run(elsewhere, List.of("sh", "-ec", script, command, base, "" + authority)))
        .contains(
            "may watch sip:van1@example.com, sip:van2@example.com",
            "For sip:van2@example.com: This Target is also tel:+15550102",
            "is at 48.20000, 16.37000",
            "clerk@example.com is no operator");
    assertThat(elsewhere.resolve("data")).doesNotExist();
    assertThat(folder.resolve("data/log/audit.log"))
        .content()
        .contains(
            "account-add account=clerk@example.com role=user operator=remote from=",
            "documents-write target=sip:van1@example.com",
            "sip-login as=sip:office@example.com operator=remote");
    String[] clerk = {
      "--digest",
      "-u",
      "user@example.com:sesame",
      "-H",
      "Content-Type: application/json",
      "-d",
      "[]"
    };
    accounts.add("user@example.com", "sesame", false);
    assertThat(routes.curl().send("/xcap-root/bulk/export", clerk).status()).isEqualTo(403);
  }

  @Test
  void tls12And13AreSpokenWithStrongSuitesOnly() throws IOException {
    for (String protocol : List.of("TLSv1.2", "TLSv1.3")) {
      try (SSLSocket socket = connect()) {
        socket.setEnabledProtocols(new String[] {protocol});
        assertThat(socket.getSession().getProtocol()).isEqualTo(protocol);
      }
    }
    try (SSLSocket socket = connect()) {
      socket.setEnabledCipherSuites(new String[] {"TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA"});
      assertThatThrownBy(socket::startHandshake).isInstanceOf(SSLException.class);
    }
  }

  @Test
  void aRenewalIsServedWithoutARestartOnceItIsWhole() throws Exception {
    Identity renewed = AUTHORITY.issue("renewed.example", BIND);
    link("fullchain.pem", renewed.certificate());
    awaitLog("privkey.pem is not the key of the certificate");
    assertThat(servedName()).isEqualTo("CN=first.example");

    link("privkey.pem", renewed.key());
    awaitLog("\"CN=renewed.example\"");
    assertThat(servedName()).isEqualTo("CN=renewed.example");
  }

  @Test
  void theKeyIsCopiedNowhereInTheDataFolder() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("data"))) {
      assertThat(files.map(Path::toString))
          .anyMatch(name -> name.endsWith("standalone.xml"))
          .noneMatch(name -> name.matches(".*\\.(pem|p12|pfx|jks|keystore)"));
    }
  }

  @Test
  void anIdentityAssertedInASecondRequestIsChallenged() throws IOException {
    assertStatuses(REQUEST_LINE + "Host: localhost\r\n\r\n" + SECOND_REQUEST, "200", "401");
  }

  /** Undertow 2.3.23 serves each of these, and the request after it (CVE-2026-28367 to 28369). */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Host: localhost\r\r\r",
        " Content-Length: 0\r\nHost: localhost\r\n\r\n",
        "Host: localhost\r\nName : 0\r\n\r\n",
        "Host: localhost\r\nTwo words: 0\r\n\r\n",
        "Host: localhost\r\nNo-Colon\r\n\r\n",
        "Host: localhost\n\n"
      })
  void malformedHeadersAreRefusedAndNothingAfterThemIsRead(String headers) throws IOException {
    assertStatuses(REQUEST_LINE + headers + SECOND_REQUEST, "400");
  }

  private static void assertStatuses(String requests, String... expected) throws IOException {
    try (Socket plain = new Socket("127.0.0.1", server.httpPort);
        Socket secure = connect()) {
      for (Socket socket : List.of(plain, secure)) {
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(requests.getBytes(ISO_8859_1));
        String answers = new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        assertThat(
                Pattern.compile("HTTP/1.1 (\\d+)")
                    .matcher(answers)
                    .results()
                    .map(status -> status.group(1)))
            .as(answers)
            .containsExactly(expected);
      }
    }
  }

  /** With a context of its own, so that no session is resumed. */
  private static SSLSocket connect() throws IOException {
    Socket socket = AUTHORITY.context().getSocketFactory().createSocket(BIND, PORT);
    socket.setSoTimeout(30_000);
    return (SSLSocket) socket;
  }

  private static String servedName() throws IOException {
    try (SSLSocket socket = connect()) {
      return socket.getSession().getPeerPrincipal().getName();
    }
  }

  private static void link(String name, Path target) throws IOException {
    Path draft = Files.createSymbolicLink(folder.resolve("draft"), target);
    Files.move(draft, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  private static void awaitLog(String text) throws Exception {
    Path log = folder.resolve("data/log/server.log");
    Instant deadline = Instant.now().plusSeconds(60);
    while (!Files.readString(log).contains(text) && Instant.now().isBefore(deadline)) {
      Thread.sleep(100);
    }
    assertThat(log).content().contains(text);
  }
}
