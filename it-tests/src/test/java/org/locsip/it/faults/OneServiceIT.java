package org.locsip.it.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.DigestAlgorithm;
import org.locsip.it.harness.AlertRules;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Login;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.sql.Postgresql;
import org.locsip.sql.Sql;
import org.locsip.xdms.store.PostgresqlCluster;

/** Three nodes on one PostgreSQL, as their users and their operator see them. */
class OneServiceIT {
  private static final List<Server> NODES = new ArrayList<>();
  private static final int LIMIT = 3;
  private static final String JSON = "application/json";

  /** The nodes trust this address, and challenge 127.0.0.1. */
  private static final String CORE = "127.0.0.2";

  private static final Certificates.Identity SINK = new Certificates().issue("shop.example");

  private static PostgresqlCluster database;

  @BeforeAll
  static void start(@TempDir Path cluster) throws Exception {
    database = new PostgresqlCluster(cluster);
    Path folder = Files.createTempDirectory(WildFly.PROJECT.resolve("it-tests/target"), "service");
    List<Integer> ports = List.of(Ports.free(), Ports.free(), Ports.free());
    Map<String, String> settings = new HashMap<>();
    settings.put(
        "LOCSIP_CLUSTER_PEERS",
        ports.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(",")));
    settings.put("LOCSIP_CLUSTER_KEY_FILE", new Certificates().ownKeyFile().toString());
    settings.put("LOCSIP_XDMS_JDBC_URL", database.url());
    settings.put("LOCSIP_XDMS_JDBC_USER", PostgresqlCluster.USER);
    settings.put("LOCSIP_XDMS_JDBC_PASSWORD", PostgresqlCluster.PASSWORD);
    settings.put("LOCSIP_TRUSTED_PEERS", CORE);
    settings.put("LOCSIP_POLICY_DEFAULT", "allow");
    settings.put("LOCSIP_SINK_CA_FILE", SINK.authority().toString());
    settings.put("LOCSIP_LIMIT_USER_SUBSCRIPTIONS", "" + LIMIT);
    for (int port : ports) {
      settings.put("LOCSIP_CLUSTER_PORT", "" + port);
      NODES.add(new Server(folder.resolve("node" + NODES.size()), settings));
    }
    // An earlier release's file, on one node only.
    Path accounts = Files.createDirectories(NODES.get(2).folder.resolve("data/accounts"));
    String md5 = DigestAlgorithm.MD5.hash("admin", "locsip", "sesame");
    Files.writeString(accounts.resolve("admin"), "name=admin\noperator=true\nmd5=" + md5);
    Path keys = Files.createDirectories(NODES.get(2).folder.resolve("data/keys"));
    Files.writeString(keys.resolve("encrypted-watchers"), "sip:frank@example.com\n");
    for (Server node : NODES) {
      node.start();
    }
    for (Server node : NODES) {
      node.awaitReady();
    }
    for (Server node : NODES) {
      await(() -> get(node, "/metrics").body().contains("locsip_cluster_nodes 3"));
      await(() -> get(node, "/metrics").body().contains("locsip_cluster_balanced 1"));
    }
  }

  @AfterAll
  static void stop() throws Exception {
    NODES.forEach(Server::kill);
    if (database != null) {
      database.stop();
    }
  }

  /** The database is as a node leaves it that dies between its commit and its announcement. */
  @Test
  void aBlockThatNoNodeAnnouncedComesIntoForce() throws Exception {
    String target = "sip:dora@example.com";
    String watcher = "sip:eve@example.com";
    NODES.get(0).command("sesame", "users", "add", "eve@example.com");
    Login eve = new Login("eve", "sesame", "SHA-256");
    try (Peer peer = Peer.udpTo(NODES.get(0).sipPort);
        Connection connection =
            new Postgresql(database.url(), PostgresqlCluster.USER, PostgresqlCluster.PASSWORD)
                .connect()) {
      Watch watch = peer.subscribe(eve.sign(peer, Request.subscribe(target, watcher))).started();
      String document = "?, 'org.openmobilealliance.loc-rules', 'loc-rules'";
      byte[] rules = Xml.ruleset(Xml.block(watcher)).getBytes(StandardCharsets.UTF_8);
      Sql sql = new Sql(connection);
      sql.update(
          "INSERT INTO xcap_document VALUES (" + document + ", 'a', now(), ?)", target, rules);
      sql.update("INSERT INTO pending_change VALUES (" + document + ", '', 'a')", target);

      await(() -> sql.select("SELECT xui FROM pending_change", row -> row.getString(1)).isEmpty());
      assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
    }
  }

  @Test
  void aRegistrationThatOneNodeIsToldOfPairsOnEveryNode() throws Exception {
    String target = "sip:nora@example.com";
    String number = "tel:+15550142";
    for (int i = 0; i < NODES.size(); i++) {
      try (Peer core = Peer.udpFrom(CORE, NODES.get(i).sipPort);
          Peer watcher = Peer.udpFrom(CORE, NODES.get((i + 1) % NODES.size()).sipPort)) {
        core.ok(Request.publish(target, Xml.pidf(Xml.point(i, 2))));
        core.ok(Request.thirdPartyRegister(target, number, 600));
        assertThat(watcher.fetch(Request.subscribe(number, number)).latitude()).isEqualTo(i);
        watcher.ok(Request.thirdPartyRegister(target, number, 0));
        assertThat(core.fetch(Request.subscribe(number, number)).hasLocation()).isFalse();
      }
    }
  }

  @Test
  void anErasureOnOneNodeReachesEveryNode() throws Exception {
    String person = "sip:zelda@example.com";
    String number = "tel:+15550178";
    String token = NODES.get(1).command("", "trackers", "issue", number, "--token-only");
    assertThat(report(NODES.get(2), token, 1)).isEqualTo(200);
    try (Peer core = Peer.udpFrom(CORE, NODES.get(2).sipPort)) {
      core.ok(Request.thirdPartyRegister(person, number, 600));
      List<Watch> watches = new ArrayList<>();
      for (int i = 0; i < 8; i++) {
        watches.add(
            core.subscribe(Request.subscribe("sip:taxi" + i + "@example.com", person)).started());
      }
      watches.add(core.subscribe(Request.subscribe(number, "sip:otto@example.com")).started());
      JsonObject export =
          JsonParser.parseString(
                  get(NODES.get(1), "/console/api/targets/" + person + "/export").body())
              .getAsJsonObject();
      assertThat(export.getAsJsonArray("watching")).hasSize(8);
      assertThat(export.getAsJsonArray("auditLog"))
          .filteredOn(it -> it.toString().contains("admitted"))
          .hasSize(9);

      assertThat(NODES.get(0).command("", "subscriber", "erase", person, "--yes"))
          .contains(number, "fixes: 1", "watching: 8", "PostgreSQL")
          .doesNotContain("Other watchers'");

      for (Watch watch : watches) {
        assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
      }
      for (Server node : NODES) {
        assertThat(report(node, token, 2)).isEqualTo(401);
        assertThat(node.folder.resolve("data/log/audit.log"))
            .content()
            .doesNotContain("zelda", "15550178");
      }
      assertThat(core.fetch(Request.subscribe(number, number)).hasLocation()).isFalse();
    }
  }

  @Test
  void anAccountAndATokenHoldOnEveryNodeUntilTheyAreEnded() throws Exception {
    String alice = "sip:alice@example.com";
    Login bob = new Login("bob", "sesame", "SHA-256");
    NODES.get(0).command("sesame", "users", "add", "bob@example.com");
    String token = NODES.get(0).command("", "trackers", "issue", alice, "--token-only");
    assertThat(report(NODES.get(1), token, 1)).isEqualTo(200);

    try (Peer one = Peer.udpTo(NODES.get(1).sipPort);
        Peer other = Peer.udpTo(NODES.get(2).sipPort)) {
      Request subscribe = Request.subscribe(alice, "sip:bob@example.com");
      Message stale = other.send(bob.sign(one, subscribe));
      assertThat(stale.headers("WWW-Authenticate"))
          .isNotEmpty()
          .allMatch(it -> it.contains("stale=true"));
      Watch watch = other.subscribe(bob.sign(stale, subscribe));
      assertThat(watch.next().latitude()).isEqualTo(1);

      NODES.get(1).command("", "users", "remove", "bob@example.com");
      assertThat(report(NODES.get(2), token, 2)).isEqualTo(200);
      Message last = watch.next();
      assertThat(last.state()).isEqualTo("terminated;reason=deactivated");
      assertThat(last.body()).isEmpty();
    }

    NODES.get(2).command("", "trackers", "revoke", alice);
    for (Server node : NODES) {
      await(() -> report(node, token, 3) == 401);
    }
    assertThat(NODES.get(0).command("", "backup", "b.zip")).startsWith("Saved");
    assertThat(Files.readString(NODES.get(0).folder.resolve("b.zip"), ISO_8859_1))
        .contains("accounts/table.mv.db", "trackers/table.mv.db");
  }

  @Test
  void aLocationUriWorksOnEveryNode() throws Exception {
    String token =
        NODES.get(0).command("", "apps", "add", "lis", "--as", "lis@example.com", "--token-only");
    String request =
        """
        <locationRequest xmlns='urn:ietf:params:xml:ns:geopriv:held'>
          <device xmlns='urn:ietf:params:xml:ns:geopriv:held:id'><uri>sip:hanna@example.com</uri></device>
        </locationRequest>""";
    String answer =
        send(NODES.get(1), "POST", "/held", token, "application/held+xml", request).body();
    String secret = answer.replaceFirst("(?s).*?/held/(\\w+).*", "$1");

    try (Peer core = Peer.udpFrom(CORE, NODES.get(0).sipPort)) {
      core.ok(Request.publish("sip:hanna@example.com", Xml.pidf(Xml.point(7, 2))));
    }
    for (Server node : NODES) {
      assertThat(Http.send(HttpRequest.newBuilder(url(node, "/held/" + secret))).body())
          .contains("7 2");
      try (Peer psap = Peer.udpTo(node.sipPort)) {
        Watch watch =
            psap.subscribe(
                Request.subscribe("sip:loc-" + secret + "@127.0.0.1", "sip:anybody@psap.example")
                    .without("Accept-Contact")
                    .without("P-Asserted-Identity"));
        assertThat(watch.next().latitude()).isEqualTo(7);
        psap.ok(watch.refresh().with("Expires", "0"));
        assertThat(watch.next().state()).startsWith("terminated");
      }
    }
  }

  @Test
  void aCamaraSubscriptionIsServedByEveryNode() throws Exception {
    BlockingQueue<String> events = new LinkedBlockingQueue<>();
    HttpsServer sink = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    sink.setHttpsConfigurator(new HttpsConfigurator(SINK.context()));
    sink.createContext(
        "/",
        exchange -> {
          events.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    sink.start();
    try (Peer core = Peer.udpFrom(CORE, NODES.get(2).sipPort)) {
      String hook = "https://127.0.0.1:" + sink.getAddress().getPort();
      String token =
          NODES
              .get(0)
              .command(
                  "",
                  "apps",
                  "add",
                  "shop",
                  "--as",
                  "shop@example.com",
                  "--sink",
                  hook,
                  "--token-only");
      String request =
          """
          {"protocol": "HTTP", "sink": "%s",
           "types": ["org.camaraproject.geofencing-subscriptions.v0.area-entered"],
           "config": {"subscriptionDetail": {"device": {"phoneNumber": "+15550177"}, "area":
             {"areaType": "CIRCLE", "center": {"latitude": 1, "longitude": 2}, "radius": 900}}}}"""
              .formatted(hook);
      core.ok(Request.publish("tel:+15550177", Xml.pidf(Xml.point(5, 2))));
      String path =
          send(
                  NODES.get(0),
                  "POST",
                  "/geofencing-subscriptions/v0.5/subscriptions",
                  token,
                  JSON,
                  request)
              .headers()
              .firstValue("Location")
              .orElseThrow();
      assertThat(events.poll(20, TimeUnit.SECONDS)).contains("subscription-started");
      for (Server node : NODES) {
        assertThat(send(node, "GET", path, token, JSON, "").body()).contains("\"ACTIVE\"");
      }

      core.ok(Request.publish("tel:+15550177", Xml.pidf(Xml.point(1, 2))));
      assertThat(events.poll(20, TimeUnit.SECONDS)).contains("v0.area-entered");
      assertThat(send(NODES.get(1), "DELETE", path, token, JSON, "").statusCode()).isEqualTo(204);
      assertThat(events.poll(20, TimeUnit.SECONDS)).contains("SUBSCRIPTION_DELETED");
    } finally {
      sink.stop(0);
    }
  }

  @Test
  void whileTheAccountsCannotBeReadNobodyLogsInAndNoSubscriptionEnds() throws Exception {
    String target = "sip:dave@example.com";
    Login carol = new Login("carol", "sesame", "MD5");
    Server node = NODES.get(0);
    node.command("sesame", "users", "add", "carol@example.com");
    String token = node.command("", "trackers", "issue", target, "--token-only");
    Postgresql direct =
        new Postgresql(database.url(), PostgresqlCluster.USER, PostgresqlCluster.PASSWORD);
    try (Peer peer = Peer.udpTo(node.sipPort);
        Connection blocker = direct.connect()) {
      Request subscribe = Request.subscribe(target, "sip:carol@example.com");
      Watch watch = peer.subscribe(carol.sign(peer, subscribe)).started();
      blocker.setAutoCommit(false);
      new Sql(blocker).update("LOCK TABLE accounts");
      for (Server each : NODES) {
        await(() -> get(each, "/console/api/session").statusCode() == 503);
      }

      assertThat(report(node, token, 4)).isEqualTo(200);
      Message refused =
          peer.send(carol.sign(peer, Request.subscribe(target, "sip:carol@example.com")));
      assertThat(refused.status()).isEqualTo(500);
      assertThat(refused.header("Retry-After")).isNotNull();
      assertThat(peer.requestCount()).isEqualTo(1);

      blocker.rollback();
      assertThat(watch.next().latitude()).isEqualTo(4);
    } finally {
      for (Server each : NODES) {
        await(() -> get(each, "/console/api/session").statusCode() == 200);
      }
    }
  }

  @Test
  void aUsersSubscriptionsCountAcrossNodes() throws Exception {
    try (Peer one = Peer.udpFrom(CORE, NODES.get(0).sipPort);
        Peer other = Peer.udpFrom(CORE, NODES.get(1).sipPort)) {
      List<Watch> watches = new ArrayList<>();
      for (int n = 0; n < LIMIT; n++) {
        watches.add(one.subscribe(originating(n)).started());
      }
      for (int n = 10; n < 30; n++) {
        assertThat(other.send(originating(n)).status()).isEqualTo(486);
      }

      for (Watch watch : watches) {
        one.ok(watch.refresh().with("Expires", "0"));
        await(() -> other.send(originating(30)).status() == 200);
      }
      assertThat(one.send(originating(31)).status()).isEqualTo(486);
    }
  }

  @Test
  void aWatcherWhomOneNodeListsGetsClearTextFromNone() throws IOException {
    try (Peer core = Peer.udpFrom(CORE, NODES.get(0).sipPort)) {
      for (int n = 0; n < 20; n++) {
        Request subscribe =
            Request.subscribe("sip:car-" + n + "@example.com", "sip:frank@example.com");
        assertThat(core.send(subscribe).status()).isEqualTo(403);
      }
    }
  }

  @Test
  void theConsoleShowsAllNodes() throws Exception {
    try (Peer core = Peer.udpFrom(CORE, NODES.get(0).sipPort)) {
      for (int n = 10; n < 40; n++) {
        core.subscribe(Request.subscribe("sip:van-" + n + "@example.com", "sip:fleet@example.com"));
      }
      for (Server node : NODES) {
        assertThat(
                get(node, "/console/api/targets?search=van&after=sip:van-11@example.com&limit=3")
                    .body()
                    .replaceAll("\\s", ""))
            .containsSubsequence(
                "van-12",
                "van-13",
                "van-14",
                "\"matches\":30",
                "\"more\":true",
                "\"complete\":true")
            .doesNotContain("van-11", "van-15");
      }
    }
    try (Browser browser = new Browser();
        Peer absent = Peer.udpFrom(CORE, NODES.get(0).sipPort)) {
      List<String> buses =
          IntStream.range(0, 12).mapToObj("sip:bus-%d@example.com"::formatted).toList();
      buses.forEach(
          it -> absent.subscribe(Request.subscribe(it, "sip:away@example.com")).started());
      absent.answerAutomatically(false);
      buses.forEach(it -> absent.ok(Request.publish(it, Xml.pidf(Xml.point(1, 2)))));
      browser.logIn("http://127.0.0.1:" + NODES.get(1).httpPort + "/console/", "admin", "sesame");
      browser.find(".health", "3 nodes");
      browser.find("#nodes td", "%");
      assertThat(browser.all("#nodes tbody tr")).hasSize(3);
      browser.await(
          """
          const numbers = (selector) => [...document.querySelectorAll(selector)].map((it) => Number(it.innerText));
          const ofNodes = numbers('#nodes td:nth-child(4)');
          return ofNodes.every((n) => n > 0) && numbers('.tile p')[1] === ofNodes.reduce((a, b) => a + b);""");
      browser.screenshot("cluster");
      browser.find("#pages a", "Backlogs").click();
      assertThat(browser.find("#page tr", "and 11 more subscriptions").getText())
          .contains("away@example.com");
    }
  }

  @Test
  void theAlertRulesNameMetricsThatExist() throws Exception {
    AlertRules.assertMetricsExist("locsip", NODES.get(0).httpPort);
    AlertRules.assertMetricsExist("locsip-cluster", NODES.get(0).httpPort);
  }

  @Test
  void aTraceOnOneNodeShowsWhatEachNodeDoesOnce() throws Exception {
    String watcher = "sip:tracy@example.com";
    String path = "/console/api/targets/" + watcher + "/trace";
    String cursor =
        get(NODES.get(0), path).body().replaceFirst("(?s).*\"cursor\":\"(.*?)\".*", "$1");
    int count = 12;
    for (int n = 0; n < count; n++) {
      try (Peer core = Peer.udpFrom(CORE, NODES.get(n % NODES.size()).sipPort)) {
        core.fetch(Request.subscribe("sip:bus-" + n + "@example.com", watcher));
      }
    }
    Callable<String> lines = () -> get(NODES.get(1), path + "?after=" + cursor).body();
    await(() -> lines.call().split("answered 200, delivered", -1).length > count);
    assertThat(lines.call().split("SUBSCRIBE from UDP", -1)).hasSize(count + 1);
    assertThat(lines.call()).doesNotContain("\"note\"");
  }

  private static Request originating(int target) {
    String user = "sip:erin@example.com";
    return Request.subscribe("sip:bike-" + target + "@example.com", user)
        .with("P-Served-User", "<" + user + ">;sescase=orig");
  }

  private static int report(Server node, String token, int latitude) {
    URI url = url(node, "/trackers/osmand?lon=1&lat=" + latitude + "&id=" + token);
    return Http.send(HttpRequest.newBuilder(url)).statusCode();
  }

  private static HttpResponse<String> get(Server node, String path) {
    String login = Base64.getEncoder().encodeToString("admin:sesame".getBytes(UTF_8));
    return Http.send(
        HttpRequest.newBuilder(url(node, path)).header("Authorization", "Basic " + login));
  }

  private static HttpResponse<String> send(
      Server node, String method, String path, String token, String type, String body) {
    return Http.send(
        HttpRequest.newBuilder(url(node, path))
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", type)
            .method(method, HttpRequest.BodyPublishers.ofString(body)));
  }

  private static URI url(Server node, String path) {
    return URI.create("http://127.0.0.1:" + node.httpPort + path);
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    for (int tries = 0; !condition.call(); tries++) {
      assertThat(tries).as("tries, 100 ms apart").isLessThan(900);
      Thread.sleep(100);
    }
  }
}
