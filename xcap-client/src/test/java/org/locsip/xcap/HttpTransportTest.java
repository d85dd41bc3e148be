package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.RULES;
import static org.locsip.xcap.Samples.failure;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient;
import org.apache.hc.client5.http.impl.async.HttpAsyncClients;
import org.apache.hc.client5.http.impl.nio.PoolingAsyncClientConnectionManagerBuilder;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Servers that are slow, down or nonsensical, over real sockets. */
@Timeout(60)
class HttpTransportTest {
  @AutoClose private final FakeXdms xdms = new FakeXdms();

  private HttpTransport transport(HttpLimits limits) {
    return HttpTransport.to(Samples.outside(xdms.root()), limits);
  }

  private CompletableFuture<HttpResult> get(HttpTransport transport) {
    return transport.get(RULES.under(xdms.root()), ALICE, null);
  }

  @Test
  void aServerThatIsDownFails() throws IOException {
    try (Socket notListening = new Socket();
        HttpTransport transport = transport(LIMITS)) {
      notListening.bind(FakeXdms.freePort());
      URI url = URI.create("http://127.0.0.1:" + notListening.getLocalPort() + "/");
      assertThat(failure(transport.get(url, ALICE, null)))
          .isInstanceOf(XcapException.class)
          .hasMessageContaining("Connect");
    }
  }

  @Test
  void aSilentServerTimesOut() {
    xdms.holdNextGet(RULES);
    try (HttpTransport transport = transport(LIMITS.withTimeout(Duration.ofMillis(200)))) {
      assertThat(failure(get(transport)))
          .isInstanceOf(XcapException.class)
          .hasMessageContaining("no answer");
    }
  }

  @Test
  void aTricklingServerTimesOutAndLosesItsConnection() throws Exception {
    CountDownLatch dropped = new CountDownLatch(1);
    xdms.behaviour =
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          try {
            while (true) {
              exchange.getResponseBody().write(' ');
              exchange.getResponseBody().flush();
              Thread.sleep(20);
            }
          } catch (IOException closed) {
            dropped.countDown();
          }
        };
    try (HttpTransport transport = transport(LIMITS.withTimeout(Duration.ofSeconds(2)))) {
      assertThat(failure(get(transport))).hasMessage("no answer within 2000 ms");
      assertThat(dropped.await(20, TimeUnit.SECONDS)).isTrue();
    }
  }

  @Test
  void anEndlessBodyIsCutOff() {
    xdms.behaviour =
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          while (true) {
            exchange.getResponseBody().write(new byte[8192]);
          }
        };
    try (HttpTransport transport = transport(LIMITS.withMaxBytes(100_000))) {
      assertThat(failure(get(transport))).hasMessageContaining("over the limit of 100000 bytes");
      xdms.always(200, "x".repeat(100_000));
      assertThat(get(transport).join().resource().body()).hasSize(100_000);
    }
  }

  static Stream<String> nonsense() {
    return Stream.of(
        "",
        "SIP/2.0 200 OK\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\ncut short",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n",
        "HTTP/1.1 404 Not Found\r\nX: " + "x".repeat(20_000) + "\r\nContent-Length: 0\r\n\r\n",
        "HTTP/1.1 404 Not Found\r\n" + "X: x\r\n".repeat(200) + "Content-Length: 0\r\n\r\n");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("nonsense")
  void whatIsNotAWholeHttpAnswerFails(String answer) throws IOException {
    try (ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        HttpTransport transport = transport(LIMITS)) {
      CompletableFuture.runAsync(
          () -> answerEach(server, answer), task -> new Thread(task).start());
      URI url = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/");
      assertThat(failure(transport.get(url, ALICE, null)))
          .isInstanceOf(XcapException.class)
          .hasMessageStartingWith("no answer: ");
    }
  }

  private static void answerEach(ServerSocket server, String answer) {
    while (!server.isClosed()) {
      try (Socket socket = server.accept()) {
        socket.getInputStream().read(new byte[4096]);
        socket.getOutputStream().write(answer.getBytes(UTF_8));
      } catch (IOException closed) {
        return;
      }
    }
  }

  @Test
  void aGetIsRepeatedOnceWhenItsConnectionIsClosed() {
    xdms.behaviour = exchange -> xdms.behaviour = xdms::serve;
    try (HttpTransport transport = transport(LIMITS)) {
      assertThat(get(transport).join().status()).isEqualTo(404);
    }
    assertThat(xdms.requests).hasSize(2);
  }

  @Test
  void requestsShareConnectionsAndQueueOnlyUpToTheLimit() throws Exception {
    Set<Object> peers = new HashSet<>();
    xdms.behaviour =
        exchange -> {
          synchronized (peers) {
            peers.add(exchange.getRemoteAddress());
          }
          xdms.serve(exchange);
        };
    FakeXdms.Hold hold = xdms.holdNextGet(RULES);
    try (HttpTransport transport = transport(new HttpLimits(LIMITS.timeout(), 100, 1, 3))) {
      List<CompletableFuture<HttpResult>> queued =
          List.of(get(transport), get(transport), get(transport));
      assertThat(failure(get(transport))).hasMessage("over the limit of 3 waiting requests");
      hold.release();
      queued.forEach(CompletableFuture::join);
      assertThat(get(transport).join().status()).isEqualTo(404);
    }
    assertThat(peers).hasSize(1);
  }

  @Test
  void theCallerDoesNotWaitForDns() {
    CloseableHttpAsyncClient stuck =
        HttpAsyncClients.custom()
            .setConnectionManager(
                PoolingAsyncClientConnectionManagerBuilder.create()
                    .setDnsResolver(new NeverResolves())
                    .build())
            .build();
    stuck.start();
    try (HttpTransport transport =
        new HttpTransport(stuck, null, LIMITS.withTimeout(Duration.ofMillis(200)))) {
      assertThat(failure(get(transport))).hasMessage("no answer within 200 ms");
    }
  }

  private static final class NeverResolves extends SystemDefaultDnsResolver {
    @Override
    public InetAddress[] resolve(String host) throws UnknownHostException {
      try {
        new CountDownLatch(1).await();
      } catch (InterruptedException closing) {
        Thread.currentThread().interrupt();
      }
      throw new UnknownHostException(host);
    }
  }

  @Test
  void closingFailsWhatIsUnderWayAndWhatFollows() throws Exception {
    FakeXdms.Hold hold = xdms.holdNextGet(RULES);
    HttpTransport transport = transport(LIMITS);
    CompletableFuture<HttpResult> underWay = get(transport);
    hold.awaitRequest();
    transport.close();
    assertThat(failure(underWay)).hasMessage("the client is closed");
    assertThat(failure(get(transport))).hasMessage("the client is closed");
  }

  @Test
  void aPasswordIsNeverSentAsBasic() {
    xdms.behaviour =
        exchange -> {
          exchange.getResponseHeaders().set("WWW-Authenticate", "Basic realm=\"r\"");
          xdms.send(exchange, 401, "");
        };
    Xdms access = new Xdms(xdms.root(), false, new Xdms.Login("server", "secret"), null);
    try (HttpTransport transport = HttpTransport.to(access, LIMITS)) {
      assertThat(get(transport).join().status()).isEqualTo(401);
    }
    assertThat(xdms.requests).allMatch(request -> request.header("Authorization") == null);
    assertThat(access.toString()).doesNotContain("secret");
  }
}
