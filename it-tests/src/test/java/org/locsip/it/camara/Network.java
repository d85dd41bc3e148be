package org.locsip.it.camara;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.locsip.accounts.Applications;
import org.locsip.enablers.oauth.FakeIssuer;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.it.harness.XmlService;
import org.locsip.location.identity.UserId;

/**
 * What surrounds the server: an issuer, a HELD server, phones, and applications with their sink.
 */
final class Network implements AutoCloseable {
  static final String WATCHER = "sip:shop@example.com";
  static final String RETRIEVE = "/location-retrieval/v0.5/retrieve";
  static final String VERIFY = "/location-verification/v3/verify";
  static final String SUBSCRIPTIONS = "/geofencing-subscriptions/v0.5/subscriptions";
  static final String TYPE = "org.camaraproject.geofencing-subscriptions.v0.";
  static final String SINK_TOKEN = "sink-token";
  static final String ALL_SCOPES =
      ("location-retrieval:read location-verification:verify %1$s:read %1$s:delete"
              + " %1$s:%2$sarea-entered:create %1$s:%2$sarea-left:create")
          .formatted("geofencing-subscriptions", TYPE);

  /** Latitudes, for {@link #AREA}. */
  static final double INSIDE = 48.2;

  static final double OUTSIDE = 48.4;
  static final String AREA =
      "{'areaType': 'CIRCLE', 'center': {'latitude': 48.2, 'longitude': 16.4}, 'radius': 2000}";

  /** An event at the sink. */
  record Post(Headers headers, Json event) {
    String type() {
      return event.get("$.type").replace(TYPE, "");
    }
  }

  final FakeIssuer issuer = new FakeIssuer();
  private final int heldPort = Ports.free();
  final XmlService held = new XmlService(heldPort);
  final Applications applications = new Applications(WildFly.DATA, null);

  private final Certificates.Identity identity = new Certificates().issue("shop.example");
  private final Map<String, BlockingQueue<Post>> posts = new ConcurrentHashMap<>();
  private final Map<String, String> tokens = new ConcurrentHashMap<>();
  private final AtomicInteger numbers = new AtomicInteger(1_000_000);
  private final Peer peer = Peer.udp();
  private final HttpsServer sink;

  Network() {
    try {
      sink = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    sink.setHttpsConfigurator(new HttpsConfigurator(identity.context()));
    sink.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
          postsTo(exchange.getRequestURI().getPath())
              .add(new Post(exchange.getRequestHeaders(), Json.of(body)));
        });
    sink.start();
  }

  String[] settings() {
    return new String[] {
      "locsip.oauth.issuer=" + issuer.url(),
      "locsip.sink.ca.file=" + identity.authority(),
      "locsip.positioning.held.url=http://127.0.0.1:" + heldPort + "/held",
      "locsip.local.numbers=+1555",
      "locsip.camara.coverage=40,10,50,20",
      "locsip.camara.min.radius=100",
      "locsip.limit.app.subscriptions=30"
    };
  }

  /** The own token of the application of that name, which is made at its first use. */
  String application(String name) {
    return tokens.computeIfAbsent(
        name,
        absent -> {
          try {
            return applications.add(
                name, new UserId(WATCHER), List.of(), List.of(sinkUrl("/hooks")), Instant.now());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  /** An access token of that application, with every scope unless the changes say otherwise. */
  String accessToken(String name, Object... changes) {
    application(name);
    return issuer.token(name, ALL_SCOPES, changes);
  }

  String sinkUrl(String path) {
    return "https://127.0.0.1:" + sink.getAddress().getPort() + path;
  }

  private BlockingQueue<Post> postsTo(String path) {
    return posts.computeIfAbsent(path, first -> new LinkedBlockingQueue<>());
  }

  /** Every answer is held against its YAML file. A null token or body is left out. */
  static HttpResponse<String> send(
      String method, String path, String token, Object body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(Http.BASE + path))
            .header("Content-Type", "application/json")
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(body.toString()));
    if (token != null) {
      request.header("Authorization", ("Bearer " + token).strip());
    }
    if (headers.length > 0) {
      request.headers(headers);
    }
    HttpResponse<String> answer = Http.send(request);
    Yaml.assertDescribes(answer);
    return answer;
  }

  /** A phone that nobody has used. It has no rules and no location yet. */
  final class Phone {
    final String number = "+1555" + numbers.incrementAndGet();
    final String uri = "tel:" + number;
    final Publisher publisher = new Publisher(peer, uri);
    private final String hook = "/hooks/" + number.substring(1);

    Phone admitting() {
      Http.putRules(uri, Xml.allow(WATCHER));
      return this;
    }

    Phone at(double latitude) {
      publisher.at(Xml.circle(latitude, 16.4, 50));
      return this;
    }

    Json retrieval() {
      return Json.of("{'device': {'phoneNumber': '%s'}}", number);
    }

    Json verification() {
      return retrieval().set("$.area", AREA);
    }

    Json subscription(String type) {
      return Json.of(
          """
          {'protocol': 'HTTP', 'sink': '%s', 'types': ['%s'], 'config': {'subscriptionDetail': %s},
           'sinkCredential': {'credentialType': 'ACCESSTOKEN', 'accessTokenType': 'bearer',
                              'accessToken': '%s', 'accessTokenExpiresUtc': '%s'}}""",
          sinkUrl(hook), TYPE + type, verification(), SINK_TOKEN, Instant.now().plusSeconds(3600));
    }

    /** The next event at its subscriptions' sink, held against the YAML file. */
    Post next() throws InterruptedException {
      Post post = postsTo(hook).poll(20, TimeUnit.SECONDS);
      assertThat(post).as("an event at the sink").isNotNull();
      assertThat(post.headers().getFirst("Content-Type")).isEqualTo("application/cloudevents+json");
      Yaml.assertValid(
          "geofencing-subscriptions", "/components/schemas/CloudEvent", post.event().toString());
      return post;
    }

    boolean hasEvents() {
      return !postsTo(hook).isEmpty();
    }
  }

  @Override
  public void close() throws IOException {
    sink.stop(0);
    held.close();
    issuer.close();
    peer.close();
  }
}
