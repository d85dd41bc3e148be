package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.accounts.Accounts;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** An operator's other choices: rules in another XDMS, open by default, with a maximum rate. */
class OutsideXdmsIT extends OnTheWire {
  private static final int PORT = Ports.free();

  private final List<HttpExchange> asked = new CopyOnWriteArrayList<>();
  private HttpServer xdms;
  private volatile int status = 404;
  private volatile String rules = "";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.xcap.root=http://127.0.0.1:" + PORT + "/root",
        "locsip.policy.default=allow",
        "locsip.require.feature.tag=false",
        "locsip.max.rate=5");
  }

  @BeforeEach
  void startXdms() throws IOException {
    xdms = HttpServer.create(new InetSocketAddress("127.0.0.1", PORT), 0);
    xdms.createContext("/", this::answer);
    xdms.start();
  }

  @AfterEach
  void stopXdms() {
    xdms.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    if (exchange.getRequestURI().getPath().contains(alice)) {
      asked.add(exchange);
    }
    if (exchange.getRequestMethod().equals("PUT")) {
      store(exchange);
      return;
    }
    byte[] body = rules.getBytes(UTF_8);
    String tag = "\"" + rules.hashCode() + "\"";
    boolean same =
        status == 200 && tag.equals(exchange.getRequestHeaders().getFirst("If-None-Match"));
    exchange.getResponseHeaders().add("ETag", tag);
    exchange.getResponseHeaders().add("Connection", "close");
    exchange.getResponseHeaders().add("Content-Type", "application/auth-policy+xml");
    exchange.sendResponseHeaders(same ? 304 : status, same || body.length == 0 ? -1 : body.length);
    if (!same) {
      exchange.getResponseBody().write(body);
    }
    exchange.close();
  }

  private void store(HttpExchange exchange) throws IOException {
    String document = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    String expected = exchange.getRequestHeaders().getFirst("If-Match");
    int answer = status == 404 ? 201 : 200;
    if (status == 404 ? expected != null : !("\"" + rules.hashCode() + "\"").equals(expected)) {
      answer = 412;
    } else {
      rules = document;
      status = 200;
    }
    exchange.getResponseHeaders().add("ETag", "\"" + rules.hashCode() + "\"");
    exchange.getResponseHeaders().add("Connection", "close");
    exchange.sendResponseHeaders(answer, -1);
    exchange.close();
  }

  @Test
  void theConsoleEditsTheseRulesAndNamesTheOperatorsRate() throws Exception {
    new Accounts(WildFly.DATA).add("admin", "sesame", true);
    Watch bob = peer.subscribe(subscribe()).started();
    ScheduledExecutorService walker = Executors.newSingleThreadScheduledExecutor();
    try (Browser browser = new Browser()) {
      browser.logIn(Http.BASE + "/console/#target=" + alice, "admin", "sesame");
      AtomicInteger step = new AtomicInteger();
      Runnable walk = () -> phone.at(Xml.point(1, step.incrementAndGet() / 1e3));
      var unused = walker.scheduleWithFixedDelay(walk, 0, 40, TimeUnit.MILLISECONDS);
      browser.find(".decision", "waits for the server's maximum rate");
      walker.shutdown();

      browser.find("#rules-tab").click();
      browser.find("#rule-list", "There are no rules");
      browser.find("#rule-form [name=watcher]").sendKeys("bob@example.com");
      browser.find("[value=blocked]").click();
      browser.find("#rule-form button").click();
      browser.find(".rule", "block-bob");
      assertThat(rules).contains("block-bob");
      Message last = bob.next();
      while (last.state().startsWith("active")) {
        last = bob.next();
      }
      assertThat(last.state()).isEqualTo("terminated;reason=rejected");

      rules = Xml.ruleset(Xml.allow(CAROL));
      browser.find("#rule-form button").click();
      browser.find("#rule-outcome", "Somebody has changed these rules");
      browser.find(".rule", "carol@example.com");
      browser.find("#rule-form button").click();
      browser.find(".rule", "block-bob");
      assertThat(rules).contains("block-bob", CAROL);

      status = 500;
      browser.find("#rule-form button").click();
      browser.find("#rule-outcome .problem", "The rules cannot be read");
    } finally {
      walker.shutdownNow();
    }
  }

  @Test
  void rulesAreFetchedAsTheTargetAndRevalidatedAtEachSubscribe() {
    status = 200;
    rules = Xml.ruleset(Xml.allow(BOB));
    Watch watch = peer.subscribe(subscribe()).started();
    peer.fetch(subscribe());
    assertThat(asked.get(0).getRequestURI().getPath()).isEqualTo("/root/" + Http.rulesPath(alice));
    assertThat(asked.get(0).getRequestHeaders().getFirst("X-XCAP-Asserted-Identity"))
        .contains(alice);
    assertThat(asked.get(0).getRequestHeaders()).doesNotContainKey("X-locsip-server");
    assertThat(asked.get(1).getRequestHeaders()).containsKey("If-none-match");

    rules = Xml.ruleset(Xml.block(BOB));
    assertRefused(peer.send(subscribe()), 403, "do not admit");
    assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
  }

  @Test
  void theDefaultAdmitsAnyoneWithANameAtTheOperatorsRate() {
    phone.at(Xml.point(1, 2));
    Message first = peer.subscribe(subscribe().without("Accept-Contact")).next();
    assertThat(first.latitude()).isEqualTo(1);
    assertThat(first.state()).endsWith(";max-rate=5");
    assertRefused(peer.send(subscribe().without("P-Asserted-Identity")), 403, "do not admit");
  }

  @Test
  void aFailingXdmsGives503AndNeverTheDefault() {
    status = 500;
    assertRefused(peer.send(subscribe()), 503, "cannot be fetched");
    status = 200;
    rules = "<html>Maintenance</html>";
    assertRefused(peer.send(subscribe()), 503, "cannot be fetched");
    xdms.stop(0);
    Message down = peer.send(Request.subscribe(alice, CAROL));
    assertRefused(down, 503, "cannot be fetched");
    assertThat(down.header("Retry-After")).isEqualTo("5");
    URI ready = URI.create(Http.BASE + "/health/ready");
    assertThat(Http.send(HttpRequest.newBuilder(ready)).statusCode()).isEqualTo(200);
  }
}
