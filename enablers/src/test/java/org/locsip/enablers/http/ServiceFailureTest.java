package org.locsip.enablers.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.http.FakeXmlService.send;
import static org.locsip.enablers.http.Samples.ALICE;
import static org.locsip.enablers.http.Samples.NUMBER;
import static org.locsip.enablers.http.Samples.PIDF;
import static org.locsip.enablers.http.Samples.XML;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.enablers.gpm.Gpm;
import org.locsip.enablers.held.Held;
import org.locsip.enablers.mlp.Mlp;
import org.locsip.enablers.positioning.Locator;
import org.locsip.enablers.positioning.PositioningProtocol;
import org.locsip.enablers.positioning.PositioningSource;
import org.locsip.enablers.positioning.QueryLimiter;
import org.locsip.location.identity.Users;
import org.locsip.policy.RulesReader;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;

/** Each HTTP service over real sockets, when it is slow, down or sends malformed answers. */
@Timeout(120)
class ServiceFailureTest {
  private static final Duration PATIENT = Duration.ofSeconds(30);
  private static final Duration BRIEF = Duration.ofMillis(100);

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private PositioningSource source;
  @AutoClose private final FakeXmlService neighbour = new FakeXmlService();
  @AutoClose private QueryClient client;

  /** One query at a time, so that a permit that is never released would show. */
  private final QueryLimiter limiter = new QueryLimiter(1000, 1);

  /** One connection that never times out by itself, so that one which is not given up shows. */
  private void connect(URI url) {
    client =
        new QueryClient(
            new QueryClient.Address(url, null, null),
            new HttpLimits(Duration.ofHours(1), 4096, 1, 8));
  }

  /** Whether it gave a fix, or a grant. */
  private CompletableFuture<Boolean> ask(String name, Duration timeout) {
    Clock clock = Clock.systemUTC();
    if (name.equals("gpm")) {
      XmlService gpm = new XmlService(client, new QueryMonitor(name, meters, clock));
      return new Gpm(gpm, new RulesReader(XML, Users.ALL_LOCAL, 100), timeout)
          .ask(NUMBER, Watcher.of(ALICE))
          .handle((decision, failure) -> failure == null && decision.admitted())
          .toCompletableFuture();
    }
    PositioningProtocol protocol =
        name.equals("held")
            ? new Held(XML, PIDF)
            : new Mlp(new Mlp.Client("ls", "", ""), "3.4.0", XML, PIDF);
    if (source == null) {
      source = new PositioningSource(name, protocol, client, limiter, meters, clock);
    }
    return new Locator(List.of(source), timeout, PATIENT)
        .locate(NUMBER, Qos.NONE, false)
        .thenApply(Optional::isPresent)
        .toCompletableFuture();
  }

  private static String goodAnswer(String name) {
    return switch (name) {
      case "held" -> Samples.heldAnswer("<gml:Point><gml:pos>48 16</gml:pos></gml:Point>");
      case "mlp" ->
          Samples.mlpAnswer("<shape><Point><coord><X>48</X><Y>16</Y></coord></Point></shape>");
      default -> "<permissionsResult decision='GRANT'/>";
    };
  }

  private long count(String name, String outcome) {
    return meters
        .get("locsip.neighbour.queries")
        .tags("neighbour", name, "outcome", outcome)
        .timer()
        .count();
  }

  private void assertRecovers(String name) {
    neighbour.answer(goodAnswer(name));
    assertThat(ask(name, PATIENT).join()).isTrue();
    assertThat(count(name, "answered")).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"held", "mlp", "gpm"})
  void slow(String name) {
    connect(neighbour.url());
    neighbour.handle(exchange -> {});
    assertThat(ask(name, BRIEF).join()).isFalse();
    neighbour.handle(exchange -> exchange.sendResponseHeaders(200, 1000));
    assertThat(ask(name, BRIEF).join()).isFalse();
    assertThat(count(name, "unreachable")).isEqualTo(2);
    assertRecovers(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"held", "mlp", "gpm"})
  void down(String name) throws IOException {
    try (ServerSocket gone = listen()) {
      connect(urlOf(gone));
    }
    assertThat(ask(name, PATIENT).join()).isFalse();
    assertThat(count(name, "unreachable")).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"held", "mlp", "gpm"})
  void nonsense(String name) {
    connect(neighbour.url());
    String good = goodAnswer(name);
    List<String> bodies =
        List.of(
            "",
            "\u0000\u0001 no XML",
            "<html><body>It works</body></html>",
            good.substring(0, good.length() - 2),
            "<a>".repeat(100) + "</a>".repeat(100));
    for (String body : bodies) {
      neighbour.answer(body);
      assertThat(ask(name, PATIENT).join()).as(body).isFalse();
    }
    assertThat(count(name, "invalid")).isEqualTo(bodies.size());

    neighbour.answer(good + " ".repeat(4096));
    assertThat(ask(name, PATIENT).join()).as("over the limit").isFalse();
    assertRecovers(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"held", "mlp", "gpm"})
  void anHttpErrorOrARedirectIsNoAnswerWhateverItsBody(String name) {
    connect(neighbour.url());
    for (int status : List.of(307, 404, 503)) {
      neighbour.handle(
          exchange -> {
            exchange.getResponseHeaders().add("Location", neighbour.url() + "/elsewhere");
            send(exchange, status, goodAnswer(name));
          });
      assertThat(ask(name, PATIENT).join()).isFalse();
    }
    assertThat(count(name, "error")).isEqualTo(3);
    assertThat(neighbour.asked).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"held", "mlp", "gpm"})
  void notHttp(String name) throws IOException {
    try (ServerSocket server = listen()) {
      connect(urlOf(server));
      CompletableFuture<Boolean> answer = ask(name, PATIENT);
      server.setSoTimeout((int) PATIENT.toMillis());
      try (Socket socket = server.accept()) {
        socket.getOutputStream().write("220 mail.example.com ready\r\n\r\n".getBytes(UTF_8));
        assertThat(answer.join()).isFalse();
      }
    }
    assertThat(count(name, "unreachable")).isOne();
  }

  /** Otherwise a GPM that closes idle connections would deny now and then. */
  @Test
  void aQueryWhoseConnectionClosesIsTriedOnceMore() {
    String name = "gpm";
    connect(neighbour.url());
    neighbour.handle(
        exchange -> {
          if (neighbour.asked.size() == 1) {
            exchange.close();
          } else {
            send(exchange, 200, goodAnswer(name));
          }
        });
    assertThat(ask(name, PATIENT).join()).isTrue();
    assertThat(neighbour.last().body()).isEqualTo(neighbour.asked.get(0).body());
  }

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
  }

  private static URI urlOf(ServerSocket server) {
    return URI.create("http://127.0.0.1:" + server.getLocalPort() + "/");
  }
}
