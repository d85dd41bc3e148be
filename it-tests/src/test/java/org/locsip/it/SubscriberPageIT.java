package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.zxing.BinaryBitmap;
import com.google.zxing.RGBLuminanceSource;
import com.google.zxing.common.HybridBinarizer;
import com.google.zxing.qrcode.QRCodeReader;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.imageio.ImageIO;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;

/** A subscriber uses {@code /me/} in Chromium, at a phone's width. */
class SubscriberPageIT extends OnTheWire {
  private static final String ME = Http.BASE + "/me/";
  private static final String DAVE = "sip:dave@example.com";
  private static final String ERIN = "sip:erin@example.com";
  private static final String ASSERTED = "X-3GPP-Asserted-Identity";

  private static Browser browser;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeAll
  static void startBrowser() throws IOException {
    browser = new Browser();
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @AfterEach
  void theBrowserHasNoComplaint() {
    assertThat(browser.complaints())
        .allMatch(line -> line.matches(".*/api/.* status of 4\\d\\d .*"));
  }

  @Test
  void sheSeesWhoMayWhoDoesAndWhoDidButNotTheirFilters() throws IOException {
    String lists = "resource-lists/users/" + alice + "/index";
    Http.put(
        alice,
        lists,
        "application/resource-lists+xml",
        Xml.resourceLists("<list name='family'>" + Xml.entries(CAROL, ERIN) + "</list>"));
    String family =
        "<oma:external-list><oma:entry anc='%s/%s/~~/resource-lists/list%%5B@name=%%22family%%22%%5D'/></oma:external-list>"
            .formatted(Http.XCAP_ROOT, lists);
    Http.putRules(
        alice,
        Xml.allow(BOB),
        Xml.allow(DAVE),
        Xml.rule("family", family, "allow", Xml.within(2_000)),
        Xml.rule("unnamed", "<oma:anonymous-request/>", "allow", Xml.within(50_000)));
    phone.at(Xml.circle(48.2, 16.37, 20));
    String fence = Xml.enterOrExit(Xml.circle(47.123, 15.456, 200));
    peer.subscribe(subscribe().asking(Xml.triggers(fence))).started();
    peer.subscribe(Request.subscribeToList(CAROL).asking(Xml.list(alice, "sip:other@example.com")));
    peer.subscribe(Request.subscribe(alice, "sip:shy@example.com").with("Privacy", "id")).started();
    String near = "<inRange><entry uri='" + alice + "'/><distance>1000</distance></inRange>";
    peer.subscribe(Request.subscribe(DAVE, DAVE).asking(Xml.events(near))).started();
    String token =
        new Applications(WildFly.DATA, null)
            .add("family-app", new UserId(ERIN), List.of(), List.of(), Instant.now());
    new ApiClient(Http.BASE, token)
        .expect(201, "POST", "/subscriptions", "{'targets':['" + alice + "']}");
    assertThat(peer.send(Request.subscribe(alice, "sip:eve@example.org")).status()).isEqualTo(403);

    logIn();
    browser.find("#status", "5 watchers see you");
    assertThat(browser.find("#watchers li", "carol@").getText()).contains("by a list", "2 km");
    assertThat(browser.find("#watchers li", "erin@").getText()).contains("application");
    assertThat(browser.find("#watchers li", "dave@").getText()).contains("exact");
    assertThat(browser.find("#watchers li", "anonymous").getText()).contains("50 km");
    assertThat(browser.find("#looks li", "eve@example.org").getText()).contains("refused once");
    tap(browser.find("#watchers .person", "bob@"));
    browser.find("#map .label", "bob sees this");
    tap(browser.find("#watchers .person", "carol@"));
    browser.find("#map .view");
    browser.screenshot("me");

    browser.find("#tabs a", "Sharing").click();
    assertThat(browser.find("#rules > li", "\"family\"").getText())
        .contains("to within 2 km", "carol@example.com", "erin@example.com");
    browser.find("#rules > li", "Everybody else\nMay not see you");

    browser.find("#tabs a", "App and data").click();
    browser.run(
        """
        URL.createObjectURL = (file) => (window.saved = file, '');
        HTMLAnchorElement.prototype.click = () => {};""");
    tap(browser.find("#download"));
    browser.find("#toast", "my-location-data.json");
    String data = String.valueOf(browser.run("return saved.text()"));
    assertThat(data).contains(alice, "48.2", "family", "eve@example.org");
    for (String answer : List.of(data, get("watchers"), get("looks"), get("rules"))) {
      assertThat(answer).doesNotContain("47.123", "other@", "shy@");
    }

    browser.find("#logout").click();
    browser.find("#login-form");
    assertThat(browser.run("return document.body.textContent")).asString().doesNotContain("carol");
  }

  @Test
  void sheAllowsLimitsSchedulesBlocksAndUnblocks() throws IOException {
    phone.at(Xml.circle(48.2, 16.37, 20));
    logIn();
    browser.find("#tabs a", "Sharing").click();
    tap(browser.find("#add"));
    browser.find("[name=watcher]").sendKeys("bob");
    choose("Exact");
    browser.find("#editor-problem", "names no user");
    browser.find("[name=watcher]").sendKeys("@example.com", Keys.ENTER);
    browser.find("#chosen", "bob@example.com sees your exact location");
    Watch bob = peer.subscribe(subscribe());
    assertThat(bob.next().text()).contains("48.2 16.37");

    tap(browser.find("[aria-label='Change bob@example.com']"));
    choose("Approximate");
    browser.find("#chosen", "to within 2 km");
    assertThat(bob.next().text()).contains(">2000<").doesNotContain("48.2 16.37");

    browser.find("#block").click();
    browser.find("#confirm-yes").click();
    assertThat(bob.next().header("Subscription-State")).startsWith("terminated");
    browser.find("#rules .overruled", "bob@example.com");
    tap(browser.find("[aria-label='Unblock bob@example.com']"));
    browser.find("#confirm-yes").click();
    browser.find("#chosen", "to within 2 km");
    assertThat(peer.fetch(subscribe()).text()).contains(">2000<");

    // Only on a day that is neither yesterday, today nor tomorrow.
    tap(browser.find("[aria-label='Change bob@example.com']"));
    browser.find("#limit-hours").click();
    browser.run(
        """
        const day = (new Date().getDay() + 2) % 7;
        document.getElementsByName('day').forEach((box, i) => (box.checked = i === day));""");
    browser.find("#editor-save").click();
    browser.find("#rules li", "07:00-18:00");
    browser.find("#chosen", "sees nothing right now");
    assertThat(peer.fetch(subscribe()).text()).doesNotContain("pos>");

    tap(browser.find("[aria-label='Change bob@example.com']"));
    assertThat(browser.all("[name=day]:checked")).hasSize(1);
    browser.find("#editor-remove").click();
    browser.find("#confirm-yes").click();
    browser.find("#chosen", "may not see you");
    assertThat(peer.send(subscribe()).status()).isEqualTo(403);
  }

  @Test
  void aPauseHoldsUnderBothUrisKeepsTheWatchersAndLeaksNothingAfterwards() throws IOException {
    String number = "tel:+15550191";
    Http.putRules(alice, Xml.allow(BOB));
    Http.putRules(number, Xml.allow(CAROL, Xml.within(2_000)));
    peer.ok(
        Request.publish(alice, Xml.pidf(Xml.point(48.2, 16.37)))
            .with("P-Asserted-Identity", "<" + alice + ">, <" + number + ">"));
    Watch bob = peer.subscribe(subscribe()).started();
    Watch carol = peer.subscribe(Request.subscribe(number, CAROL)).started();
    logIn();
    browser.find("#status", "2 watchers see you");
    String before = get("rules");

    browser.find("#pause", "Pause").click();
    browser.find("#status", "Sharing is paused");
    phone.at(Xml.point(49.5, 17));
    browser.find("#pause", "Resume").click();
    browser.find("#status", "Nobody sees you now");
    for (Watch watch : List.of(bob, carol)) {
      assertThat(watch.drain()).isNotEmpty().noneMatch(it -> it.text().contains("pos>"));
    }
    assertThat(peer.fetch(subscribe()).text()).doesNotContain("pos>");
    assertThat(get("rules")).isEqualTo(before);

    phone.at(Xml.point(50.5, 18));
    assertThat(bob.next().text()).contains("50.5 18");
    assertThat(carol.next().text()).contains(">2000<");

    String limit = "{\"watcher\":\"carol@example.com\",\"sees\":\"less\",\"radius\":9000}";
    Http.send(request(ME + "api/rules", "POST", limit).header(ASSERTED, alice));
    for (String uri : List.of(alice, number)) {
      assertThat(peer.fetch(Request.subscribe(uri, CAROL)).text()).contains(">9000<");
    }
  }

  @Test
  void bothAppsReportWithWhatTheirCodesSayUntilSheRevokes() throws Exception {
    logIn();
    browser.find("#map-note a", "Set up a tracker app").click();
    tap(browser.find("#issue"));

    String link = scanCode();
    assertThat(browser.find("a.open").getDomAttribute("href")).isEqualTo(link);
    String inline = URLDecoder.decode(link.replace("owntracks:///config?inline=", ""), UTF_8);
    JsonObject file =
        JsonParser.parseString(new String(Base64.getDecoder().decode(inline), UTF_8))
            .getAsJsonObject();
    String token = file.get("password").getAsString();
    String login = file.get("username").getAsString() + ":" + token;
    HttpRequest.Builder ownTracks =
        request(
                file.get("url").getAsString(),
                "POST",
                "{\"_type\":\"location\",\"lat\":1,\"lon\":2}")
            .header(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)));
    assertThat(Http.send(ownTracks).statusCode()).isEqualTo(200);
    assertThat(peer.fetch(Request.subscribe(alice, alice)).latitude()).isEqualTo(1);

    tap(browser.find(".segments button", "Traccar"));
    String url = Http.BASE + "/trackers/traccar";
    assertThat(scanCode()).isEqualTo(url + "?id=" + token);
    assertThat(browser.find("a.open").getDomAttribute("href"))
        .isEqualTo(
            "org.traccar.client://config?url=" + URLEncoder.encode(url, UTF_8) + "&id=" + token);
    HttpRequest.Builder traccar = request(url + "?id=" + token + "&lat=3&lon=4", "POST", "");
    assertThat(Http.send(traccar).statusCode()).isEqualTo(200);
    browser.find("#status", "Located");

    tap(browser.find(".revoke"));
    browser.find("#confirm-yes").click();
    browser.find("#issue", "Set up an app");
    assertThat(Http.send(traccar).statusCode()).isBetween(401, 403);
  }

  @Test
  void onlyHerOwnLoginOrATrustedProxyReachesHerData(@TempDir Path scratch) throws Exception {
    String mallory = newUser();
    allowBob();
    phone.at(Xml.point(48.2, 16.37));
    new Publisher(peer, mallory).at(Xml.point(10.5, 20));
    assertThat(as(mallory, "GET", "watchers?target=" + alice).body())
        .contains("10.5")
        .doesNotContain("48.2");
    assertThat(as(mallory, "GET", "preview?watcher=" + alice).body()).doesNotContain("48.2");
    String key = get("rules").replaceFirst("(?s).*\"key\":\"([^\"]+)\".*", "$1");
    assertThat(as(mallory, "DELETE", "rules?key=" + key).statusCode()).isEqualTo(409);

    HttpRequest.Builder pause = request(ME + "api/pause", "PUT", "");
    assertThat(Http.send(pause).statusCode()).isEqualTo(401);
    pause.header(ASSERTED, alice);
    assertThat(Http.send(pause.copy().header("X-XCAP-Asserted-Identity", mallory)).statusCode())
        .isEqualTo(401);
    assertThat(Http.send(pause.copy().header("Origin", "https://other.example")).statusCode())
        .isEqualTo(403);
    assertThat(Http.send(pause.copy().header("Sec-Fetch-Site", "same-site")).statusCode())
        .isEqualTo(403);
    HttpRequest.Builder form =
        request(ME + "api/rules", "POST", "{\"watcher\":\"eve@example.org\",\"sees\":\"exact\"}")
            .setHeader("Content-Type", "text/plain");
    assertThat(Http.send(form.header(ASSERTED, alice)).statusCode()).isEqualTo(415);
    assertThat(curl(scratch)).contains("48.2");
    assertThat(curl(scratch, "-H", "Host: other.example")).contains("Log in.");
    assertThat(curl(scratch, "--interface", "127.0.0.2")).contains("Log in.");
    assertThat(get("rules")).contains("\"paused\":false").doesNotContain("eve@");
  }

  @Test
  void aSubscribersSessionIsNoOperators() throws IOException {
    new Accounts(WildFly.DATA).add(alice.substring("sip:".length()), "sesame", false);
    String body = "{\"name\":\"%s\",\"password\":\"%s\"}";
    assertThat(
            Http.send(request(ME + "api/session", "POST", body.formatted(alice, "no")))
                .statusCode())
        .isEqualTo(401);
    String cookie =
        Http.send(request(ME + "api/session", "POST", body.formatted(alice, "sesame")))
            .headers()
            .firstValue("Set-Cookie")
            .orElseThrow()
            .replaceFirst(";.*", "");
    assertThat(Http.send(request(ME + "api/session", "GET", "").header("Cookie", cookie)).body())
        .contains(alice);
    HttpRequest.Builder targets = request(Http.BASE + "/console/api/targets", "GET", "");
    assertThat(Http.send(targets.header("Cookie", cookie)).statusCode()).isEqualTo(401);
  }

  private void logIn() throws IOException {
    String name = alice.substring("sip:".length());
    new Accounts(WildFly.DATA).add(name, "sesame", false);
    browser.start(Http.BASE + "/me", 390);
    // The last test's session may still be open.
    browser.find("#logout, [name=user]").click();
    browser.find("[name=user]").sendKeys(name, Keys.TAB, "sesame", Keys.ENTER);
    browser.find("#pause");
  }

  /** The driver would not scroll to what lies under the map or the tabs. */
  private static void tap(WebElement element) {
    browser.run("arguments[0].scrollIntoView({ block: 'center' })", element);
    element.click();
  }

  private static void choose(String sees) {
    browser.find("#editor label", sees).click();
    browser.find("#editor-save").click();
  }

  /** Reads the picture, as a phone's camera would. */
  private static String scanCode() throws Exception {
    byte[] png = browser.find(".code").getScreenshotAs(OutputType.BYTES);
    BufferedImage image = ImageIO.read(new ByteArrayInputStream(png));
    int width = image.getWidth();
    int[] pixels = image.getRGB(0, 0, width, image.getHeight(), null, 0, width);
    var picture = new HybridBinarizer(new RGBLuminanceSource(width, image.getHeight(), pixels));
    return new QRCodeReader().decode(new BinaryBitmap(picture)).getText();
  }

  private String get(String route) {
    HttpResponse<String> answer = as(alice, "GET", route);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return answer.body();
  }

  private static HttpResponse<String> as(String user, String method, String route) {
    return Http.send(request(ME + "api/" + route, method, "").header(ASSERTED, user));
  }

  private static HttpRequest.Builder request(String url, String method, String json) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url))
            .method(method, HttpRequest.BodyPublishers.ofString(json));
    return json.isEmpty() ? request : request.header("Content-Type", "application/json");
  }

  /** The JDK's client sets neither Host nor its own address. */
  private String curl(Path scratch, String... options) throws Exception {
    Tools.require("curl");
    List<String> command = new ArrayList<>(List.of("curl", "-qs", "--noproxy", "*"));
    command.addAll(List.of("-H", ASSERTED + ": " + alice, ME + "api/watchers"));
    command.addAll(List.of(options));
    return Tools.run(scratch, command);
  }
}
