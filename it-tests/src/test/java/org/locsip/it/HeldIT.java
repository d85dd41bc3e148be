package org.locsip.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.enablers.held.Held;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Certificates.Identity;
import org.locsip.it.harness.Curl;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.TlsLine;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.SafeXml;
import org.locsip.qos.Qos;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;
import org.locsip.xcap.Xdms;

/** HELD and location URIs, on a server that is started as an operator starts one. */
@Timeout(240)
class HeldIT {
  private static final int HTTPS_PORT = Ports.free();
  private static final int TLS_PORT = Ports.free();
  private static final Certificates OPERATOR = new Certificates();
  private static final Identity OWN = OPERATOR.issue("example.com");

  /** Its certificate also names a peer domain, which the emergency CA may not vouch for. */
  private static final Identity PSAP = new Certificates().issue("psap.example");

  private static final String BOB = "sip:bob@example.com";
  private static final String EXACT = "48.2 16.4";
  private static final String CIVIC = Xml.civic("<country>AT</country><A3>Wien</A3>");
  private static final String REFERENCE = "<locationType exact='true'>locationURI</locationType>";
  private static final AtomicInteger USERS = new AtomicInteger();
  private static final List<byte[]> ANSWERS = new ArrayList<>();

  @TempDir static Path folder;
  private static OtherServer server;
  private static Curl curl;
  private static Applications applications;
  private static String token;

  private final String alice = "sip:secret" + USERS.incrementAndGet() + "@example.com";
  private final Peer core = Peer.udpTo(server.sipPort);
  private final Peer stranger = Peer.udpFrom("127.0.0.3", server.sipPort);
  private final Publisher phone = new Publisher(core, alice);

  @BeforeAll
  static void start() throws Exception {
    applications = new Applications(folder.resolve("data"), null);
    token = addApplication("gateway");
    List<String> settings = new ArrayList<>(OWN.settings(TLS_PORT));
    settings.addAll(
        List.of(
            "locsip.data=" + folder.resolve("data"),
            "locsip.https.port=" + HTTPS_PORT,
            "locsip.https.certificate=" + OWN.certificate(),
            "locsip.https.key=" + OWN.key(),
            "locsip.emergency.ca.file=" + PSAP.authority(),
            "locsip.local.domains=example.com",
            "locsip.peer.domains=psap.example=sips:127.0.0.1:" + Ports.free(),
            "locsip.held.default.route=sip:112@example.com",
            "locsip.limit.user.location.uris=1"));
    server = new OtherServer(settings);
    curl = new Curl("https://127.0.0.1:" + HTTPS_PORT, OWN.authority(), folder);
  }

  /** Every answer of every test is held against the RFCs' schemas. */
  @AfterAll
  static void stop() throws Exception {
    if (server != null) {
      server.close();
    }
    Path schemas = WildFly.PROJECT.resolveSibling("shared/schemas");
    if (!ANSWERS.isEmpty() && Files.exists(schemas)) {
      String imports =
          """
          <schema xmlns='http://www.w3.org/2001/XMLSchema'>
            <import namespace='urn:ietf:params:xml:ns:geopriv:held' schemaLocation='%1$s/held.xsd'/>
            <import namespace='urn:ietf:params:xml:ns:geopriv:held:id' schemaLocation='%1$s/held-id.xsd'/>
            <include schemaLocation='%1$s/pidf-lo-all.xsd'/>
          </schema>""";
      Tools.assertValid(
          Files.writeString(folder.resolve("all.xsd"), imports.formatted(schemas)),
          ANSWERS,
          folder);
    }
  }

  @BeforeEach
  void place() {
    rules(Xml.allow(BOB));
    phone.publish(
        Xml.pidf(
            Xml.point(48.2, 16.4) + CIVIC, "<x:note xmlns:x='urn:x'>" + alice + "</x:note>", ""));
  }

  @AfterEach
  void close() throws IOException {
    core.close();
    stranger.close();
  }

  @Test
  void theTypesAskedForComeByValueAndByReference() throws Exception {
    String any = ask("");
    assertThat(any)
        .contains(EXACT, "Wien", "<uri>" + alice + "</uri>", "Cache-Control: no-store")
        .containsOnlyOnce("secret");
    assertThat(uris(any))
        .map(uri -> URI.create(uri).getScheme())
        .containsExactly("https", "sip", "sips");
    assertThat(ask("<locationType>civic</locationType>"))
        .contains("Wien")
        .doesNotContain(EXACT, "locationURI");
    assertThat(ask("<locationType>civic geodetic</locationType>"))
        .containsSubsequence("Wien", EXACT);
    assertThat(ask(REFERENCE)).contains("expires=").doesNotContain("presence");
    assertThat(ask("<requestRoutingInformation xmlns='urn:ietf:params:xml:ns:geopriv:held:ri'/>"))
        .contains("defaultRoute=\"true\"", "<dest>sip:112@example.com</dest>");

    phone.at(Xml.point(48.2, 16.4));
    assertThat(ask("<locationType>civic</locationType>")).contains(EXACT);
    assertThat(ask("<locationType exact='1'>civic</locationType>"))
        .contains("\"cannotProvideLiType\"");
  }

  @Test
  void eachFaultHasItsCode() throws Exception {
    String device = "<device xmlns='urn:ietf:params:xml:ns:geopriv:held:id'>%s</device>";
    assertThat(post("/held", "", bearer(token)).text()).contains("\"requestError\"");
    assertThat(post("/held", "<a", bearer(token)).text()).contains("\"xmlError\"");
    assertThat(post("/held", "<a/>", bearer(token)).text()).contains("\"unsupportedMessage\"");
    assertThat(ask("<locationType>postal</locationType>")).contains("\"xmlError\"");
    assertThat(
            post("/held", request("", device.formatted("<ip v='4'>192.0.2.1</ip>")), bearer(token))
                .text())
        .contains("\"badIdentifier\"", ">uri</requiredIdentifiers>");
    assertThat(post("/held", request("", ""), bearer("wrong")).status()).isEqualTo(401);
    assertThat(curl.send("/held", "-d", "x", "-u", "gateway:" + token).status()).isEqualTo(406);

    phone.remove();
    String geodetic = "<locationType>geodetic</locationType>";
    assertThat(ask(geodetic)).contains("\"locationUnknown\"");
    assertThat(
            post("/held", request("responseTime='50'", geodetic + device()), bearer(token)).text())
        .contains("\"timeout\"");

    rules(Xml.block(BOB));
    String nobody =
        post("/held", request("", device.formatted("<msisdn>15550100</msisdn>")), bearer(token))
            .text();
    assertThat(body(ask(""))).contains("\"notLocatable\"").isEqualTo(body(nobody));
  }

  @Test
  void aSubscriberAsksOnlyForItselfAndWithinItsLimit() throws Exception {
    Accounts accounts = new Accounts(folder.resolve("data"));
    String name = alice.substring("sip:".length());
    accounts.add(name, "sesame", false);
    String[] login = {"--digest", "-u", name + ":sesame"};

    String own = post("/held", request("", ""), login).text();
    assertThat(own).contains(EXACT).doesNotContain("secret");
    assertThat(post("/held", request("", REFERENCE), login).text())
        .contains("\"generalLisError\"", "limit of 1");
    assertThat(post("/held", request("", ""), login).text())
        .contains(EXACT)
        .doesNotContain("locationURI");
    assertThat(post("/held", request("", device().replace(alice, BOB)), login).text())
        .contains("\"badIdentifier\"");
    assertThat(get(uris(own).get(0)).text()).contains(EXACT);

    accounts.remove(name);
    assertThat(get(uris(own).get(0)).status()).isEqualTo(404);
  }

  @Test
  void aUriShowsWhatItsRequesterMaySeeNow() throws Exception {
    List<String> uris = uris(ask(REFERENCE));
    String path = URI.create(uris.get(0)).getPath();
    assertThat(get(uris.get(0)).text())
        .contains("locationResponse", EXACT)
        .doesNotContain("secret", "locationURI");
    assertThat(get(uris.get(0), "-H", "Accept: application/pidf+xml").text())
        .contains(EXACT)
        .doesNotContain("locationResponse");
    assertThat(post(path, request("", "<locationType>civic</locationType>")).text())
        .contains("Wien")
        .doesNotContain(EXACT);
    assertThat(post(path, request("", REFERENCE)).text()).contains("\"cannotProvideLiType\"");
    assertThat(post(path, request("", device())).text()).contains("\"requestError\"");
    Watch watch = stranger.subscribe(subscribe(uris.get(1))).started();

    rules(Xml.allow(BOB, Xml.within(5000)));
    assertThat(get(uris.get(0)).text()).contains("Circle").doesNotContain(EXACT + "<");
    assertThat(watch.next().text()).contains("Circle");

    rules(Xml.block(BOB));
    assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
    Curl.Answer guess = get(guessed(uris.get(0)));
    assertThat(guess.status()).isEqualTo(404);
    assertThat(body(get(uris.get(0)).text())).isEqualTo(body(guess.text()));
    Message refusal = stranger.send(subscribe(guessed(uris.get(1))));
    assertThat(refusal.status()).isEqualTo(404);
    assertThat(stranger.send(subscribe(uris.get(1))).header("Warning"))
        .isEqualTo(refusal.header("Warning"));
  }

  @Test
  void aStrangerGetsFiltersAndRatesAtItsOwnAddressAndNoName() throws Exception {
    String uri = uris(ask(REFERENCE)).get(1);
    String filter = Xml.triggers(Xml.moved(1000)).replace("id='f'", "id='f' uri='" + uri + "'");
    Watch watch =
        stranger.subscribe(
            subscribe(uri)
                .with("Contact", core.contact())
                .with("Event", "presence;max-rate=20")
                .asking(filter));
    Message first = watch.next();
    assertThat(first.state()).contains("max-rate=20");
    assertThat(first.toString() + watch.accepted()).contains(EXACT).doesNotContain("secret", "bob");

    phone.at(Xml.point(48.2001, 16.4));
    phone.at(Xml.point(48.3, 16.4));
    assertThat(watch.next().latitude()).isEqualTo(48.3);
    assertThat(core.requestCount()).isZero();

    String near =
        Xml.events("<inRange><entry uri='sip:carol@example.com'/><distance>9</distance></inRange>");
    assertThat(stranger.send(subscribe(uri).asking(near)).status()).isEqualTo(488);
    assertThat(stranger.send(watch.refresh().asking(near)).status()).isEqualTo(488);
    stranger.ok(watch.refresh().with("Expires", "0"));
    assertThat(watch.next().state()).startsWith("terminated");
  }

  @Test
  void onlyAnEmergencyCertificateGetsPastTheRules() throws Exception {
    List<String> uris = uris(ask(REFERENCE));
    rules(Xml.block(BOB));

    assertThat(get(uris.get(0), certificate(PSAP)).text()).contains(EXACT).doesNotContain("secret");
    assertThat(get(guessed(uris.get(0)), certificate(PSAP)).status()).isEqualTo(404);
    String own = post("/held", request("", device()), certificate(PSAP)).text();
    assertThat(own).contains(EXACT);
    assertThat(get(uris(own).get(0)).status()).isEqualTo(404);
    try (TlsLine line = TlsLine.connect(PSAP.trusting(OPERATOR), "127.0.0.3", TLS_PORT)) {
      assertThat(line.send(subscribe(uris.get(2))).status()).isEqualTo(200);
      assertThat(line.take().text()).contains(EXACT).doesNotContain("secret");
      assertThat(line.send(Request.subscribe(alice, "sip:eve@psap.example")).status())
          .isEqualTo(401);
    }
    try (TlsLine line =
        TlsLine.connect(OPERATOR.issue("other.example").context(), "127.0.0.3", TLS_PORT)) {
      assertThat(line.send(subscribe(uris.get(2)).with("Priority", "emergency")).status())
          .isEqualTo(404);
    }
    assertThat(Files.readAllLines(folder.resolve("data/log/audit.log")))
        .filteredOn(
            line -> line.contains("emergency target=" + alice + " watcher=x509:CN=psap.example"))
        .hasSize(3);
  }

  @Test
  void aUriAndItsSubscriptionOutliveAKillAndEndWithTheirApplication() throws Exception {
    List<String> uris =
        uris(
            post("/held", request("", REFERENCE + device()), bearer(addApplication("brief")))
                .text());
    Watch watch = stranger.subscribe(subscribe(uris.get(1))).started();
    String secret = uris.get(0).substring(uris.get(0).lastIndexOf('/') + 1);
    try (Stream<Path> files = Files.walk(folder.resolve("data"))) {
      for (Path file : files.filter(it -> it.toString().endsWith(".log")).toList()) {
        assertThat(Files.readString(file, ISO_8859_1).contains(secret)).as("%s", file).isFalse();
      }
    }

    server.restart();
    phone.at(Xml.point(47, 15));
    assertThat(get(uris.get(0)).text()).contains("47 15");
    applications.remove("brief", Instant.now());

    Message notify = watch.next();
    while (notify.state().startsWith("active")) {
      assertThat(notify.toString()).doesNotContain("secret");
      notify = watch.next();
    }
    assertThat(notify.state()).isEqualTo("terminated;reason=noresource");
    assertThat(notify.body()).isEmpty();
    assertThat(get(uris.get(0)).status()).isEqualTo(404);
  }

  @Test
  void ourOwnClientGetsAFix() throws Exception {
    SafeXml xml = new SafeXml(64);
    Held held = new Held(xml, new PidfReader(xml, 100));
    Duration patience = Duration.ofSeconds(10);
    PositioningQuery query = new PositioningQuery(new UserId(alice), Qos.NONE, false, patience);
    QueryClient.Address address =
        new QueryClient.Address(
            URI.create(curl.base() + "/held"), new Xdms.Login("", token), OWN.authority());
    try (QueryClient client = new QueryClient(address, HttpLimits.DEFAULT.withTimeout(patience))) {
      byte[] question = held.request(query, Instant.now()).getBytes(UTF_8);
      byte[] answer = client.post(held.mediaType(), question, patience).get().content().body();
      ANSWERS.add(answer);
      assertThat(held.read(answer, query, Instant.now()).shape())
          .isEqualTo(new Shape.Point(new Position(48.2, 16.4)));
    }
  }

  @Test
  void kamailioGetsAValueAndAReferenceAndDereferencesIt() throws Exception {
    Tools.require("kamailio");
    int port = Ports.free();
    Path log = folder.resolve("kamailio.log");
    Process kamailio =
        new ProcessBuilder(
                "kamailio",
                "-DD",
                "-Y",
                folder.toString(),
                "-f",
                WildFly.PROJECT.resolve("docs/examples/kamailio-held.cfg").toString(),
                "-A",
                "PORT=" + port,
                "-A",
                "HELD_CONNECTION=\"lis=>http://gateway:%s@127.0.0.1:%d/held\""
                    .formatted(token, server.httpPort))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try (Peer caller = Peer.udpTo(port)) {
      Tools.getsReady(kamailio, 30, () -> Files.readString(log).contains("Listening on"));
      Message answer = caller.send(new Request("MESSAGE", "sip:112@example.com", alice));

      assertThat(answer.header("Held-Results")).as(Files.readString(log)).matches("20\\d 20\\d");
      assertThat(answer.header("Geolocation")).contains("/held/");
      assertThat(answer.text()).containsSubsequence(EXACT, "<?xml", EXACT);
    } finally {
      kamailio.destroy();
      kamailio.waitFor();
    }
  }

  private static String addApplication(String name) throws IOException {
    return applications.add(name, new UserId(BOB), List.of(), List.of(), Instant.now());
  }

  private void rules(String rule) {
    URI document =
        URI.create(
            "http://127.0.0.1:%d/xcap-root/%s".formatted(server.httpPort, Http.rulesPath(alice)));
    HttpRequest.Builder put =
        Http.xcap(alice, Http.rulesPath(alice))
            .uri(document)
            .header("Content-Type", "application/auth-policy+xml")
            .PUT(HttpRequest.BodyPublishers.ofString(Xml.ruleset(rule)));
    assertThat(Http.send(put).statusCode()).isIn(200, 201);
  }

  /** As a PSAP sends it, without the feature tag or an identity. */
  private static Request subscribe(String uri) {
    return Request.subscribe(uri, "sip:anybody@psap.example")
        .without("Accept-Contact")
        .without("P-Asserted-Identity");
  }

  private String ask(String parameters) throws Exception {
    return post("/held", request("", parameters + device()), bearer(token)).text();
  }

  private String device() {
    return "<device xmlns='urn:ietf:params:xml:ns:geopriv:held:id'><uri>"
        + alice
        + "</uri></device>";
  }

  private static String request(String attributes, String content) {
    return "<locationRequest xmlns='urn:ietf:params:xml:ns:geopriv:held' %s>%s</locationRequest>"
        .formatted(attributes, content);
  }

  private static Curl.Answer post(String path, String body, String... options) throws Exception {
    List<String> all =
        new ArrayList<>(List.of("-H", "Content-Type: application/held+xml", "-d", body));
    all.addAll(List.of(options));
    return kept(curl.send(path, all.toArray(String[]::new)));
  }

  private static Curl.Answer get(String uri, String... options) throws Exception {
    assertThat(uri).startsWith(curl.base());
    return kept(curl.send(URI.create(uri).getPath(), options));
  }

  private static Curl.Answer kept(Curl.Answer answer) {
    if (answer.text().contains("<?xml")) {
      assertThat(answer.status()).isEqualTo(200);
      ANSWERS.add(body(answer.text()).getBytes(UTF_8));
    }
    return answer;
  }

  private static String body(String response) {
    return response.substring(response.lastIndexOf("\r\n\r\n") + 4);
  }

  private static List<String> uris(String answer) {
    assertThat(answer).contains("<locationURI>");
    return Pattern.compile("<locationURI>(.*?)<")
        .matcher(answer)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static String guessed(String uri) {
    return uri.replaceFirst("[0-9a-f]{34}", "0".repeat(34));
  }

  private static String[] bearer(String secret) {
    return new String[] {"-H", "Authorization: Bearer " + secret};
  }

  /**
   * With its own CA, or curl would complete the chain with the server's, which has the same name.
   */
  private static String[] certificate(Identity client) throws IOException {
    String chain = Files.readString(client.certificate()) + Files.readString(client.authority());
    Path file = Files.writeString(folder.resolve("chain.pem"), chain);
    return new String[] {"--cert", file.toString(), "--key", client.key().toString()};
  }
}
