package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.accounts.Accounts;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The console's API and the metrics, as a script uses them. */
class ConsoleApiIT extends OnTheWire {
  private static final String ALLOW_CAROL = "{'watcher':'carol@example.com','sees':'exact'}";

  private final String rules = "targets/" + alice + "/rules";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeEach
  void addOperator() throws IOException {
    new Accounts(WildFly.DATA).add("admin", "sesame", true);
  }

  @ParameterizedTest
  @CsvSource({
    "GET, session",
    "GET, overview",
    "GET, backlogs",
    "GET, applications",
    "GET, collections",
    "GET, collections/sites?watcher=b@example.com",
    "GET, targets",
    "GET, targets/a@example.com",
    "GET, targets/a@example.com/preview?watcher=b@example.com",
    "GET, targets/a@example.com/rules",
    "GET, targets/a@example.com/trace",
    "POST, targets/a@example.com/rules",
    "DELETE, targets/a@example.com/rules/r",
    "DELETE, targets/a@example.com/subscriptions/s",
    "GET, unknown"
  })
  void aTrustedPeerIsNoOperator(String method, String path) {
    HttpRequest.Builder request = api(method, path, "").header("X-XCAP-Asserted-Identity", alice);
    assertThat(Http.send(request).statusCode()).isEqualTo(401);
  }

  @Test
  void aUsersAccountDoesNotOpenTheConsole() throws IOException {
    new Accounts(WildFly.DATA).add("erin@example.com", "sesame", false);
    HttpRequest.Builder request = api("GET", "targets", "");
    request.header("Authorization", basic("erin@example.com:sesame"));
    assertThat(Http.send(request).statusCode()).isEqualTo(401);
  }

  @Test
  void aCookieServesUntilTheLogoutAndNotForAnotherSite() {
    String setCookie =
        Http.send(api("POST", "session", "{'name':'admin','password':'sesame'}"))
            .headers()
            .firstValue("Set-Cookie")
            .orElseThrow();
    assertThat(setCookie).contains("HttpOnly", "SameSite=Strict");
    String cookie = setCookie.split(";")[0];
    HttpRequest.Builder change = api("POST", rules, ALLOW_CAROL).header("Cookie", cookie);

    assertThat(status(change.copy().header("Origin", "http://127.0.0.1:1"))).isEqualTo(403);
    assertThat(status(change.copy().header("Sec-Fetch-Site", "same-site"))).isEqualTo(403);
    assertThat(status(change.copy().setHeader("Content-Type", "text/plain"))).isEqualTo(415);
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(403);

    assertThat(status(change.copy().header("Origin", Http.BASE))).isEqualTo(200);
    peer.fetch(Request.subscribe(alice, CAROL));
    assertThat(status(api("DELETE", "session", "").header("Cookie", cookie))).isEqualTo(200);
    assertThat(status(change)).isEqualTo(401);
  }

  @Test
  void failedLoginsAreSlowed() throws IOException {
    String wrong = "Authorization: " + basic("nobody:wrong") + "\r\n";
    String answer = getFrom("127.0.0.3", "/console/api/targets", wrong);
    assertThat(answer).contains(" 401 ", "WWW-Authenticate: Basic");
    for (int i = 0; i < 25 && answer.contains(" 401 "); i++) {
      answer = getFrom("127.0.0.3", "/console/api/targets", wrong);
    }
    assertThat(answer).contains(" 429 ", "Retry-After: ");

    String path = "/xcap-root/xcap-caps/global/index";
    String nonce = getFrom("127.0.0.3", path, "").replaceFirst("(?s).*(nonce=\".*?\").*", "$1");
    String digest = "Authorization: Digest username=\"somebody\", realm=\"locsip\", " + nonce;
    assertThat(getFrom("127.0.0.3", path, digest + "\r\n"))
        .as("XCAP shares the count")
        .contains(" 429 ");
  }

  @Test
  void aBlockHoldsUnderBothOfATargetsUris() {
    String number = "tel:+15550179";
    Http.putRules(alice, Xml.allow(CAROL));
    Http.putRules(number, Xml.allow(CAROL));
    peer.ok(
        Request.publish(alice, Xml.pidf(Xml.point(48.2, 16.37)))
            .with("P-Asserted-Identity", "<" + alice + ">, <" + number + ">"));
    peer.fetch(Request.subscribe(number, CAROL));
    assertThat(asAdmin("POST", rules, "{'watcher':'carol@example.com','sees':'blocked'}").body())
        .contains("\"inForce\":true")
        .doesNotContain("obstacle");
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(403);
    assertThat(peer.send(Request.subscribe(number, CAROL)).status()).isEqualTo(403);
  }

  @Test
  void aChangeKeepsWhatTheFormDoesNotUnderstand() {
    String unknown = "<x:weather xmlns:x=\"urn:example:weather\">rain</x:weather>";
    Http.putRules(alice, "<!-- by hand -->", Xml.rule("odd", Xml.one(BOB) + unknown, "allow", ""));
    assertThat(asAdmin("POST", rules, ALLOW_CAROL).body()).contains("\"odd\"", CAROL);
    assertThat(Http.send(Http.xcap(alice, Http.rulesPath(alice))).body())
        .contains("<!-- by hand -->", unknown, CAROL);
  }

  @Test
  void aChangeToRulesThatHaveMovedOnIsRefused() {
    String shown = '"' + Http.putRules(alice, Xml.allow(BOB)) + '"';
    String latest = '"' + Http.putRules(alice, Xml.block(CAROL)) + '"';
    HttpRequest.Builder change =
        api("POST", rules, ALLOW_CAROL).header("Authorization", basic("admin:sesame"));
    assertThat(status(change.copy().header("If-Match", shown))).isEqualTo(412);
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(403);
    assertThat(status(change.header("If-Match", latest))).isEqualTo(200);
  }

  @Test
  void looksAndChangesAreAuditedOnceAndWithoutCoordinates() throws IOException {
    Http.putRules(alice, Xml.rule("bob", Xml.one(BOB), "allow", Xml.EVERYTHING));
    phone.at(Xml.point(48.2, 16.37));
    peer.subscribe(subscribe()).started();
    String target = "targets/" + alice;
    assertThat(asAdmin("GET", "targets?search=" + alice, "").body())
        .contains(alice)
        .doesNotContain("48.2,");
    asAdmin("GET", target, "");
    String report = asAdmin("GET", target, "").body();
    String id = report.replaceAll("(?s).*\"id\":\"(.*?)\".*", "$1");
    assertThat(asAdmin("GET", target + "/preview?watcher=" + CAROL, "").body())
        .doesNotContain("48.2");
    asAdmin("DELETE", target + "/subscriptions/" + id, "");
    asAdmin("POST", rules, "{'watcher':'carol@example.com','sees':'less','radius':500}");
    asAdmin("POST", rules, "{'watcher':'+15550100','sees':'blocked'}");
    asAdmin("DELETE", rules + "/bob", "");
    assertThat(asAdmin("DELETE", rules + "/bob", "").statusCode()).isEqualTo(404);

    String by = " operator=admin from=127.0.0.1";
    assertThat(Files.readAllLines(WildFly.DATA.resolve("log/audit.log")))
        .filteredOn(line -> line.contains(alice) && line.endsWith(by))
        .map(line -> line.split(" ", 2)[1].replace(by, "").replace(" target=" + alice, ""))
        .containsExactly(
            "viewed",
            "previewed watcher=" + CAROL,
            "ended watcher=" + BOB,
            "rule-allow watcher=" + CAROL + " radius=500 civic=NONE",
            "rule-block watcher=tel:+15550100",
            "rule-remove rule=bob");
  }

  @ParameterizedTest
  @CsvSource({
    "tel:+15550177, targets/+15550177",
    "tel:+15550178, targets/tel%3A%2B15550178",
    "sip:a/b;c?d@example.com, targets/sip:a%2Fb%3Bc%3Fd@example.com",
    "sip:a%20b@example.com, targets/sip:a%2520b@example.com"
  })
  void aNameInAPathIsDecodedOnce(String target, String path) {
    new Publisher(peer, target).at(Xml.point(48.2, 16.37));
    assertThat(asAdmin("GET", path, "").body()).contains("\"latitude\":48.2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "GET  | targets/alice                 | ''    | names no user",
        "GET  | targets?limit=0               | ''    | from 1 to 1000",
        "GET  | targets/a@example.com/preview | ''    | Name a watcher",
        "POST | targets/a@example.com/rules   | ''    | empty",
        "POST | targets/a@example.com/rules   | [1,   | not a JSON object",
        "POST | session                       | {}    | needs a name and a password"
      })
  void aBadCallIsToldWhatIsWrong(String method, String path, String body, String cause) {
    HttpResponse<String> answer = asAdmin(method, path, body);
    assertThat(answer.statusCode()).isEqualTo(400);
    assertThat(answer.body()).contains(cause);
  }

  @Test
  void thePageMayLoadNothingFromAnotherHost() {
    HttpResponse<String> page =
        Http.send(HttpRequest.newBuilder(URI.create(Http.BASE + "/console/")));
    assertThat(page.body()).contains("<title>locsip</title>");
    assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
        .startsWith("default-src 'none';")
        .doesNotContain("//", "*", "unsafe");
  }

  @Test
  void metricsAreForTrustedPeersAndNameNobody() throws IOException {
    allowBob();
    phone.at(Xml.point(48.2, 16.37));
    peer.subscribe(subscribe()).started();
    assertThat(getFrom("127.0.0.1", "/metrics", ""))
        .containsPattern("(?m)^locsip_subscriptions [1-9]")
        .containsPattern("(?m)^locsip_notifications_total [1-9]")
        .containsPattern("(?m)^locsip_sip_requests_total.method=.PUBLISH.,status=.200.. [1-9]")
        .containsPattern("(?m)^locsip_sip_latency_seconds_count.method=.SUBSCRIBE.. [1-9]")
        .contains("locsip_sip_unanswered{", "locsip_targets_queue ", "locsip_targets_storing ")
        .doesNotContain("example.com");
    assertThat(getFrom("127.0.0.2", "/metrics", "Forwarded: for=192.0.2.1\r\n"))
        .contains(" 403 ")
        .doesNotContain("locsip_");
  }

  @Test
  void theManualsScriptsWork(@TempDir Path scratch) throws Exception {
    Tools.require("curl");
    phone.at(Xml.point(48.2, 16.37));
    String page = Files.readString(WildFly.PROJECT.resolve("docs/console.md"));
    String script =
        Pattern.compile("(?s)```sh\n(API=.*?)```")
            .matcher(page)
            .results()
            .map(block -> block.group(1).replace("http://127.0.0.1:8080", Http.BASE))
            .collect(Collectors.joining())
            .replace("sip:alice@example.com", alice);
    assertThat(Tools.run(scratch, List.of("sh", "-ec", "PASSWORD=sesame\n" + script)))
        .contains("\"latitude\":48.2", "\"admitted\":true");
  }

  private static HttpResponse<String> asAdmin(String method, String path, String json) {
    return Http.send(api(method, path, json).header("Authorization", basic("admin:sesame")));
  }

  private static HttpRequest.Builder api(String method, String path, String json) {
    return HttpRequest.newBuilder(URI.create(Http.BASE + "/console/api/" + path))
        .header("Content-Type", "application/json")
        .method(method, BodyPublishers.ofString(json.replace('\'', '"')));
  }

  private static int status(HttpRequest.Builder request) {
    return Http.send(request).statusCode();
  }

  private static String basic(String nameAndPassword) {
    return "Basic " + Base64.getEncoder().encodeToString(nameAndPassword.getBytes(UTF_8));
  }

  /** The whole answer to a GET from this loopback address, which Java's client cannot choose. */
  private static String getFrom(String address, String path, String headers) throws IOException {
    try (Socket socket =
        new Socket("127.0.0.1", WildFly.HTTP_PORT, InetAddress.getByName(address), 0)) {
      socket.setSoTimeout(30_000);
      socket
          .getOutputStream()
          .write(("GET " + path + " HTTP/1.0\r\n" + headers + "\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
