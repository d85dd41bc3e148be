package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.xcap.Samples.LIMITS;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.xcap.QueryClient.Address;
import org.locsip.xcap.QueryClient.Answer;

@Timeout(60)
class QueryClientTest {
  private static final Xdms.Login LOGIN = new Xdms.Login("ls", "secret");

  @TempDir static Path folder;
  private static TestCertificate certificate;

  private HttpServer server;
  private volatile String challenge = "Basic realm=\"lis\"";
  private volatile String authorization;

  @BeforeAll
  static void makeACertificate() throws Exception {
    certificate = TestCertificate.in(folder);
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  /** Echoes the question to whoever offers any credentials. */
  private void answer(HttpExchange exchange) throws IOException {
    byte[] question = exchange.getRequestBody().readAllBytes();
    authorization = exchange.getRequestHeaders().getFirst("Authorization");
    exchange.getResponseHeaders().add("WWW-Authenticate", challenge);
    exchange.sendResponseHeaders(authorization == null ? 401 : 200, question.length);
    try (exchange) {
      exchange.getResponseBody().write(question);
    }
  }

  private Answer post(HttpServer to, Path caFile) {
    server = to;
    server.createContext("/", this::answer);
    server.start();
    String scheme = server instanceof HttpsServer ? "https" : "http";
    URI url = URI.create(scheme + "://127.0.0.1:" + server.getAddress().getPort() + "/");
    try (QueryClient client = new QueryClient(new Address(url, LOGIN, caFile), LIMITS)) {
      return client.post("application/xml", "<q/>".getBytes(UTF_8), LIMITS.timeout()).join();
    }
  }

  @Test
  void answersDigestAndSendsTheQuestionAgain() throws IOException {
    challenge = "Digest realm=\"lis\", nonce=\"n\", qop=\"auth\"";
    Answer answer = post(HttpServer.create(FakeXdms.freePort(), 0), null);
    assertThat(answer.status()).isEqualTo(200);
    assertThat(answer.content().text()).isEqualTo("<q/>");
    assertThat(authorization).startsWith("Digest username=\"ls\"").doesNotContain("secret");
  }

  @Test
  void questionsShareAConnection() throws IOException {
    Set<Integer> ports = ConcurrentHashMap.newKeySet();
    server = HttpServer.create(FakeXdms.freePort(), 0);
    server.createContext(
        "/",
        exchange -> {
          ports.add(exchange.getRemoteAddress().getPort());
          answer(exchange);
        });
    server.start();
    URI url = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
    HttpLimits one = new HttpLimits(LIMITS.timeout(), 100, 1, 8);
    try (QueryClient client = new QueryClient(new Address(url, null, null), one)) {
      for (int i = 0; i < 5; i++) {
        client.post("application/xml", "<q/>".getBytes(UTF_8), one.timeout()).join();
      }
    }
    assertThat(ports).hasSize(1);
  }

  @Test
  void neverAnswersBasicInTheClear() throws IOException {
    assertThat(post(HttpServer.create(FakeXdms.freePort(), 0), null).status()).isEqualTo(401);
    assertThat(authorization).isNull();
  }

  @Test
  void answersBasicOverTlsToAServerOfTheOperatorsCa() throws IOException {
    assertThat(post(certificate.server(), certificate.caFile()).status()).isEqualTo(200);
    assertThat(authorization)
        .isEqualTo("Basic " + Base64.getEncoder().encodeToString("ls:secret".getBytes(UTF_8)));
  }

  @Test
  void sendsNothingToAServerOfAnotherCa() {
    assertThatThrownBy(() -> post(certificate.server(), null)).hasMessageContaining("SSL");
    assertThat(authorization).isNull();
  }
}
