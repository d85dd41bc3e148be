package org.locsip.enablers.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.filters.Filter;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Rates;
import org.locsip.qos.Qos;

class WebhookSenderTest {
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");
  private static final String SECRET = WebhookSecrets.generate();
  private static final FeedEvent EVENT =
      FeedEvent.of(FeedEvent.Type.UNKNOWN, new UserId("tel:+1"), NOW);

  private record Post(Headers headers, String body) {}

  private final List<Post> posts = new CopyOnWriteArrayList<>();
  private volatile int status = 204;
  private volatile List<String> prefixes;
  private final WebhookSender sender =
      new WebhookSender(application -> prefixes, null, () -> NOW, new SimpleMeterRegistry());
  private HttpServer receiver;
  private String base;

  @BeforeEach
  void listen() throws IOException {
    receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    receiver.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          posts.add(new Post(exchange.getRequestHeaders(), body));
          exchange.getResponseHeaders().add("Location", "/hooks/moved");
          exchange.getResponseHeaders().add("Retry-After", "7");
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    receiver.start();
    base = "http://127.0.0.1:" + receiver.getAddress().getPort();
    prefixes = List.of(base + "/hooks");
  }

  @AfterEach
  void close() {
    sender.close();
    receiver.stop(0);
  }

  /** The values with which the Standard Webhooks project tests its own libraries. */
  @Test
  void theSignatureIsThatOfTheReferenceExample() {
    assertThat(
            WebhookSecrets.sign(
                "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
                "msg_p5jXN8AQM9LWM0D4loKWxJek",
                Instant.ofEpochSecond(1614265330),
                "{\"test\": 2432232314}".getBytes(UTF_8)))
        .containsEntry("webhook-signature", "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=");
  }

  @Test
  void oneEventIsAnObjectAndABatchAnArray() {
    assertThat(post(1, () -> true, EVENT.withId(5)).kind()).isEqualTo(SendResult.Kind.ACCEPTED);
    post(9, () -> true, EVENT.withId(6), EVENT.withId(7));

    assertThat(posts.get(0).body()).startsWith("{\"specversion\":\"1.0\",\"id\":\"5\"");
    assertThat(posts.get(1).body()).startsWith("[{").contains("\"id\":\"7\"");
    WebhookSecrets.sign(SECRET, "feed_6_7", NOW, posts.get(1).body().getBytes(UTF_8))
        .forEach((name, value) -> assertThat(posts.get(1).headers().get(name)).containsOnly(value));
  }

  @ParameterizedTest
  @CsvSource({"307, BUSY", "302, BUSY", "400, BUSY", "503, BUSY", "410, GONE"})
  void noErrorLosesAnEventAndNoRedirectIsFollowed(int answer, SendResult.Kind kind) {
    status = answer;
    SendResult result = post(1, () -> true, EVENT);

    assertThat(result.kind()).isEqualTo(kind);
    assertThat(result.retryAfter()).isEqualTo(answer == 410 ? null : Duration.ofSeconds(7));
    assertThat(posts).hasSize(1);
  }

  @Test
  void aPrefixThatWasTakenAwayStopsThePosts() {
    prefixes = List.of(base + "/other");

    assertThat(post(1, () -> true, EVENT).kind()).isEqualTo(SendResult.Kind.BUSY);
    assertThat(posts).isEmpty();
  }

  @Test
  void anEventThatIsTakenBackWhileTheConnectionIsMadeStaysHere() {
    AtomicBoolean firstAsking = new AtomicBoolean(true);

    assertThat(post(1, () -> firstAsking.getAndSet(false), EVENT).kind())
        .isEqualTo(SendResult.Kind.CANCELLED);
    assertThat(posts).allSatisfy(post -> assertThat(post.body()).isEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "HTTPS://Shop.example:443/hooks/1?key=2, true",
    "https://shop.example/hooks-private, false",
    "https://shop.example/hooks/%2e%2e/admin, false",
    "https://shop.example.other.example/hooks, false",
    "https://shop.example@other.example/hooks, false",
    "https://shop.example:8443/hooks, false",
    "http://shop.example/hooks, false"
  })
  void aSinkIsComparedAsAParsedUrl(String url, boolean allowed) {
    assertThat(WebhookSender.allowed(url, List.of("https://shop.example/hooks/")).isPresent())
        .isEqualTo(allowed);
  }

  private SendResult post(int batch, BooleanSupplier mayTransmit, FeedEvent... events) {
    FeedSettings.Webhook webhook = new FeedSettings.Webhook(base + "/hooks/1", SECRET, batch);
    FeedSettings settings = new FeedSettings(Filter.NONE, Qos.NONE, Rates.NONE, null, webhook, "");
    return sender
        .post("application", "feed", settings, List.of(events), mayTransmit)
        .toCompletableFuture()
        .join();
  }
}
