package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.net.ssl.SSLContext;

/** An application's HTTPS endpoint for webhooks. */
public final class WebhookReceiver implements AutoCloseable {
  private record Post(Headers headers, String body) {}

  private final HttpsServer server;
  private final BlockingQueue<Post> posts = new LinkedBlockingQueue<>();

  /** It answers with these statuses first, and then with 204. */
  public WebhookReceiver(SSLContext tls, Integer... statuses) throws IOException {
    Queue<Integer> answers = new ConcurrentLinkedQueue<>(List.of(statuses));
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          exchange.sendResponseHeaders(answers.isEmpty() ? 204 : answers.remove(), -1);
          exchange.close();
          posts.add(new Post(exchange.getRequestHeaders(), body));
        });
    server.start();
  }

  public String url(String path) {
    return "https://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  /** The next body. It must be signed with this secret, and be as the OpenAPI file says. */
  public String next(String secret) throws InterruptedException, GeneralSecurityException {
    Post post = posts.poll(30, TimeUnit.SECONDS);
    assertThat(post).as("a webhook's request").isNotNull();
    Headers headers = post.headers();
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(Base64.getDecoder().decode(secret.substring(6)), "HmacSHA256"));
    String signed =
        String.join(
            ".",
            headers.getFirst("webhook-id"),
            headers.getFirst("webhook-timestamp"),
            post.body());
    assertThat(headers.getFirst("webhook-signature"))
        .isEqualTo("v1," + Base64.getEncoder().encodeToString(mac.doFinal(signed.getBytes(UTF_8))));
    OpenApi.assertWebhook(headers.getFirst("Content-Type"), post.body());
    return post.body();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
