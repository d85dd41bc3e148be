package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.Accounts;
import org.locsip.client.Filter;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.Query;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Login;
import org.locsip.it.harness.Manual;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** A server that trusts no address, as by default: everybody logs in. */
@Timeout(value = 4, unit = TimeUnit.MINUTES)
class LoginIT extends OnTheWire {
  private static final String RESCUE = "sip:rescue@example.com";
  private static final String PASSWORD = "open sesame";

  private final Accounts accounts = new Accounts(WildFly.DATA);
  private final String watcher = newUser().replace("alice", "bob");
  private Login asAlice;
  private Login asWatcher;
  @TempDir private Path scratch;

  /** baresip cannot send the feature tag. */
  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.earWithOnly(
        "locsip.emergency.clients=" + RESCUE, "locsip.require.feature.tag=false");
  }

  @BeforeEach
  void aliceAllowsTheWatcherAndPublishes() throws Exception {
    asAlice = account(alice);
    asWatcher = account(watcher);
    assertThat(
            curl(
                asAlice.user(),
                Http.rulesPath(alice),
                "-XPUT",
                "-HContent-Type: application/auth-policy+xml",
                "-d" + Xml.ruleset(Xml.allow(watcher))))
        .isEqualTo("201");
    moveTo(1);
  }

  @Test
  void anAssertionFromLoopbackIsChallengedAndTheSettingIsNamed() throws IOException {
    for (int i = 0; i < 2; i++) {
      Message answer = peer.send(Request.subscribe(alice, watcher));
      assertRefused(answer, 401, "LOCSIP_TRUSTED_PEERS");
      assertThat(answer.headers("WWW-Authenticate"))
          .map(line -> line.replaceFirst(".*algorithm=", ""))
          .containsExactly("SHA-256", "MD5");
      HttpResponse<String> xcap = Http.send(Http.xcap(alice, Http.rulesPath(alice)));
      assertThat(xcap.statusCode()).isEqualTo(401);
      assertThat(xcap.body()).contains("LOCSIP_HTTP_TRUSTED_PEERS");
    }
    for (String method : List.of("OPTIONS", "REGISTER", "PUBLISH", "MESSAGE")) {
      assertThat(peer.send(new Request(method, alice, alice).with("Event", "presence")).status())
          .isEqualTo(401);
    }

    assertThat(peer.requestCount()).isZero();
    assertThat(Files.readString(WildFly.DATA.resolve("log/server.log")))
        .containsOnlyOnce("127.0.0.1 is not in LOCSIP_TRUSTED_PEERS")
        .containsOnlyOnce("127.0.0.1 is not in LOCSIP_HTTP_TRUSTED_PEERS");
  }

  @ParameterizedTest
  @ValueSource(strings = {"SHA-256", "MD5"})
  void anAccountWatchesAndRefreshes(String algorithm) {
    Login login = new Login(watcher.substring("sip:".length()), PASSWORD, algorithm);
    Watch watch = peer.subscribe(login.sign(peer, subscription()));
    assertThat(watch.next().startLine())
        .isEqualTo("NOTIFY sip:watcher@" + peer.hostPort() + " SIP/2.0");
    moveTo(2);
    assertThat(watch.next().latitude()).isEqualTo(2);

    assertThat(peer.send(asAlice.sign(peer, watch.refresh())).status()).isEqualTo(403);
    peer.ok(login.sign(peer, watch.refresh().with("Expires", "0")));
    assertThat(watch.next().state()).startsWith("terminated");
  }

  @Test
  void anAccountIsItselfWhateverItAsserts() throws IOException {
    Login eve = account("sip:eve@example.com");
    assertRefused(peer.send(eve.sign(peer, subscription())), 403, "do not admit");
    assertRefused(
        peer.send(eve.sign(peer, Request.publish(alice, Xml.pidf(point(5, 5))))), 403, "publish");

    accounts.add("admin-only", PASSWORD, true);
    Request anonymous = Request.subscribe(alice, "sip:anonymous@anonymous.invalid");
    Login operator = new Login("admin-only", PASSWORD, "MD5");
    assertRefused(peer.send(operator.sign(peer, anonymous)), 403, "no SIP or tel identity");
  }

  @Test
  void credentialsServeOnceButARetransmissionGetsTheSameAnswer() {
    Request fetch = asWatcher.sign(peer, subscription().with("Expires", "0"));
    byte[] datagram = peer.encode(fetch);
    for (int copy = 0; copy < 2; copy++) {
      peer.write(datagram);
      assertThat(peer.response(fetch).status()).isEqualTo(200);
    }
    Message replayed = peer.send(fetch.with("Call-ID", "replayed"));

    assertThat(replayed.status()).isEqualTo(401);
    assertThat(replayed.header("WWW-Authenticate")).contains("stale=true");
  }

  @Test
  void guessingIsThrottledAndAudited() throws IOException {
    Login guess = new Login(asWatcher.user(), "guess", "MD5");
    try (Peer guesser = Peer.udpAt("127.0.0.3")) {
      assertRefused(guesser.send(guess.sign(guesser, subscription())), 401, "password is wrong");
      Message last =
          guesser.sendWhile(() -> guess.sign(guesser, subscription()), it -> it.status() == 401);
      assertRefused(last, 486, "too many logins");
      assertThat(last.header("Retry-After")).isNotNull();
    }
    assertThat(peer.fetch(asWatcher.sign(peer, subscription())).hasLocation()).isTrue();
    assertThat(WildFly.DATA.resolve("log/audit.log"))
        .content()
        .contains("login-failed from=127.0.0.3 via=sip");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void notifiesGoOnlyToWhereTheRequestCameFrom(boolean tcp) throws IOException {
    try (Peer sender = tcp ? Peer.tcp() : Peer.udp();
        Peer other = Peer.udp().listeningOnTcp()) {
      String route = "<sip:" + other.hostPort() + ";lr>";
      Request request =
          subscription()
              .with("Contact", other.contact())
              .with("Record-Route", route)
              .with("Route", "<sip:127.0.0.1:" + WildFly.SIP_PORT + ";lr;orig>, " + route)
              .with("P-Served-User", "<" + watcher + ">;sescase=orig");
      Watch watch = sender.subscribe(asWatcher.sign(sender, request));
      assertThat(watch.accepted().header("Record-Route")).isNull();
      assertThat(watch.next().latitude()).isEqualTo(1);

      sender.ok(asWatcher.sign(sender, watch.refresh().with("Contact", other.contact())));
      assertThat(watch.next().latitude()).isEqualTo(1);
      assertThat(other.requestCount()).isZero();
    }
  }

  @Test
  void aLargeNotifyDoesNotGoToWhoeverHasThatTcpPort() throws IOException {
    try (Peer sender = Peer.udp().listeningOnTcp()) {
      Request list = Request.subscribeToList(watcher).asking(Xml.list(alice, CAROL, RESCUE));
      Message notify = sender.fetch(asWatcher.sign(sender, list));

      assertThat(notify.body()).hasSizeGreaterThan(1_300);
      assertThat(notify.transport()).isEqualTo("UDP");
    }
  }

  @Test
  void aDigestMayBeForTheServersUriButNotForAnotherUsers() {
    Request request = new Request("OPTIONS", "sip:127.0.0.1:" + WildFly.SIP_PORT, watcher);
    String forTheServer = asWatcher.sign(peer, request).header("Authorization");
    peer.ok(new Request("OPTIONS", alice, watcher).with("Authorization", forTheServer));

    String forCarol =
        asWatcher.sign(peer, new Request("OPTIONS", CAROL, watcher)).header("Authorization");
    assertRefused(
        peer.send(new Request("OPTIONS", alice, watcher).with("Authorization", forCarol)),
        401,
        "another URI");
  }

  @Test
  void aProxyThatIsNotTrustedStaysInTheDialog() {
    String route = "<sip:" + peer.hostPort() + ";lr>";
    Request request =
        subscription().with("Record-Route", route).with("Contact", "<sip:bob@phone.invalid>");
    Message notify = peer.fetch(asWatcher.sign(peer, request));

    assertThat(notify.startLine()).isEqualTo("NOTIFY sip:bob@phone.invalid SIP/2.0");
    assertThat(notify.header("Route")).isEqualTo(route);
  }

  @Test
  void priorityCountsOnlyForAnEmergencyClient() throws IOException {
    Message ordinary =
        peer.fetch(asWatcher.sign(peer, subscription().with("Priority", "emergency")));
    assertThat(ordinary.header("Priority")).isNull();

    Request urgent = Request.subscribe(alice, RESCUE).with("Priority", "emergency");
    assertRefused(
        peer.send(account("sip:eve@example.com").sign(peer, urgent)), 403, "do not admit");
    assertThat(peer.fetch(account(RESCUE).sign(peer, urgent)).latitude()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSubscriptionEndsWithItsAccountOrPassword(boolean removed) throws IOException {
    Watch watch = peer.subscribe(asWatcher.sign(peer, subscription())).started();
    String name = watcher.substring("sip:".length());
    if (removed) {
      accounts.remove(name);
    } else {
      accounts.add(name, "another", false);
    }
    moveTo(2);

    Message last = watch.next();
    assertThat(last.state()).isEqualTo("terminated;reason=deactivated");
    assertThat(last.body()).isEmpty();
  }

  @Test
  void aNotifyIsNotRepeatedToARemovedAccount() throws IOException {
    Watch watch = peer.subscribe(asWatcher.sign(peer, subscription())).started();
    peer.answerAutomatically(false);
    moveTo(2);
    assertThat(watch.next().latitude()).isEqualTo(2);

    accounts.remove(watcher.substring("sip:".length()));

    // Its retransmissions would otherwise go on for 32 s, and hold this one back.
    assertThat(watch.next().state()).isEqualTo("terminated;reason=deactivated");
  }

  @Test
  void metricsAreForThisMachineButNotForAProxysClients() {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(Http.BASE + "/metrics"));
    assertThat(Http.send(request).statusCode()).isEqualTo(200);
    assertThat(Http.send(request.header("X-Forwarded-For", "192.0.2.1")).statusCode())
        .isEqualTo(403);
  }

  @Test
  void onlyABackupGetsTheDatabaseCopied() throws Exception {
    assertThat(curl("nobody", "database-copy", "-XPOST")).isEqualTo("401");
    assertThat(curl(alice.substring("sip:".length()), "database-copy", "-XPOST")).isEqualTo("403");
    try (Manual manual = new Manual(scratch)) {
      assertThat(manual.start("bin/locsip backup " + scratch.resolve("backup.zip")).outputAtEnd(0))
          .startsWith("Saved");
    }
  }

  @Test
  void baresipSubscribesWithNoProxy() throws Exception {
    Tools.require("baresip");
    String port = Integer.toString(Ports.free());
    Files.writeString(
        scratch.resolve("config"),
        """
        sip_listen 127.0.0.1:%s
        net_interface 127.0.0.1
        dns_server 127.0.0.1:%1$s
        module_path /usr/lib/baresip/modules
        module_tmp account.so
        module_app contact.so
        module_app presence.so
        """
            .formatted(port));
    accounts.add(watcher.substring("sip:".length()), "sesame", false);
    Files.writeString(
        scratch.resolve("accounts"),
        "<%s>;auth_pass=sesame;outbound=\"sip:127.0.0.1:%s\";pubint=0\n"
            .formatted(watcher, WildFly.SIP_PORT));
    Files.writeString(scratch.resolve("contacts"), "<" + alice + ">;presence=p2p\n");

    try (Manual manual = new Manual(scratch)) {
      Manual.Running baresip = manual.start("stdbuf -o0 baresip -4 -s -f '" + scratch + "'");
      baresip.awaitText("[1 binding]");
      baresip.awaitText("<gml:pos>1 ");
      moveTo(2);
      baresip.awaitText("<gml:pos>2 ");
    }
  }

  @Test
  void theCommandsPageRunsWithNoSetting() throws Exception {
    try (Manual manual = new Manual(scratch)) {
      assertThat(manual.runTranscripts("commands.md")).isGreaterThan(10);
    }
  }

  @Test
  void aCommandLogsInWithAPasswordOrSaysWhereItLookedForTheSecret() throws Exception {
    Path password = Files.writeString(scratch.resolve("password"), PASSWORD + "\r\n");
    String locate =
        "env LOCSIP_DATA='%s' bin/locsip locate %s --as %s".formatted(scratch, alice, watcher);
    try (Manual manual = new Manual(scratch)) {
      assertThat(manual.start(locate + " --password-file " + password).outputAtEnd(0))
          .contains("is at 1.0");
      assertThat(manual.start(locate).outputAtEnd(1))
          .contains("cannot read the server's secret in " + scratch.resolve("keys/local"));

      Files.writeString(
          Files.createDirectory(scratch.resolve("keys")).resolve("local"), "0".repeat(64));
      assertThat(manual.start(locate).outputAtEnd(1)).contains("is not this server's");
    }
  }

  /** Its connection, which is the server's only way to it, ends with the server. */
  @Test
  void theLibraryOverTcpHearsACrossingAfterARestart() throws Exception {
    new Accounts(scratch).add("+15550100", PASSWORD, false);
    List<String> settings =
        List.of(
            "locsip.data=" + scratch,
            "locsip.trusted.peers=127.0.0.2",
            "locsip.policy.default=allow");
    Filter fence = Filter.empty().fence("home", new Shape.Circle(new Position(2, 0), 900));
    BlockingQueue<LocationEvent> events = new LinkedBlockingQueue<>();
    try (OtherServer server = new OtherServer(settings);
        Peer core = Peer.udpFrom("127.0.0.2", server.sipPort);
        LocationClient client =
            LocationClient.builder(
                    "sip:127.0.0.1:" + server.sipPort + ";transport=tcp", "tel:+15550100")
                .credentials("+15550100", PASSWORD)
                .expires(Duration.ofHours(1))
                .open()) {
      core.ok(Request.publish(alice, Xml.pidf(point(1, 0))));
      client.watch(Query.of(alice).filter(fence), events::add);
      assertThat(events.take()).isInstanceOf(LocationEvent.Located.class);

      server.restart();
      core.ok(Request.publish(alice, Xml.pidf(point(2, 0))));

      LocationEvent event;
      do {
        event = events.poll(90, TimeUnit.SECONDS);
      } while (event != null && !(event instanceof LocationEvent.Entered));
      assertThat(event).isInstanceOf(LocationEvent.Entered.class);
    }
  }

  private Request subscription() {
    return Request.subscribe(alice, watcher);
  }

  private Login account(String user) throws IOException {
    String name = user.substring("sip:".length());
    accounts.add(name, PASSWORD, false);
    return new Login(name.replaceFirst("@.*", ""), PASSWORD, "SHA-256");
  }

  private void moveTo(double latitude) {
    peer.ok(asAlice.sign(peer, Request.publish(alice, Xml.pidf(point(latitude, 0)))));
  }

  /** Returns the status. */
  private String curl(String user, String path, String... options) throws Exception {
    Tools.require("curl");
    List<String> line =
        new ArrayList<>(List.of("curl", "-sS", "--noproxy", "*", "-o/dev/null", "--digest"));
    line.addAll(
        List.of("-u" + user + ":" + PASSWORD, "-w%{http_code}", Http.XCAP_ROOT + "/" + path));
    line.addAll(List.of(options));
    return Tools.run(scratch, line);
  }
}
