package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.FaultyLink;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.openqa.selenium.Keys;

/** An operator uses the console in Chromium. */
class ConsoleIT extends ConsoleDiagnosisCases {
  private static final int TILE_PORT = Ports.free();
  private static final List<String> TILES_ASKED = new CopyOnWriteArrayList<>();

  private static HttpServer tiles;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.emergency.clients=" + PSAP,
        "locsip.console.tiles.url=http://127.0.0.1:" + TILE_PORT + "/{z}/{x}/{y}.png",
        "locsip.console.tiles.credit=Tiles by <b>us</b>");
  }

  @BeforeAll
  static void startBrowser() throws IOException {
    browser = new Browser();
    tiles =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), TILE_PORT), 0);
    tiles.createContext(
        "/",
        exchange -> {
          TILES_ASKED.add(exchange.getRequestURI().getPath());
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    tiles.start();
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
      tiles.stop(0);
    }
  }

  @AfterEach
  void theBrowserHasNoComplaint() {
    assertThat(browser.complaints())
        .allMatch(line -> line.matches(".*/api/.* status of 4\\d\\d .*"));
  }

  @Test
  void anOperatorLogsInFollowsATargetAndChangesARule() throws IOException {
    accounts.add("admin", "sesame", true);
    Http.putRules(alice, Xml.allow(BOB), Xml.allow(CAROL));
    phone.at(Xml.circle(48.2, 16.37, 20));
    String depot = Xml.enterOrExit(Xml.circle(48.205, 16.37, 200));
    Watch bob = peer.subscribe(subscribe().asking(Xml.triggers(depot))).started();
    Request far = Request.subscribe(alice, CAROL).asking(Xml.triggers(Xml.moved(300)));
    Watch carol = peer.subscribe(far).started();

    browser.start(Http.BASE + "/", DESKTOP);
    browser.find("[name=operator]").sendKeys("admin", Keys.TAB, "wrong", Keys.ENTER);
    browser.find("#login-problem", "not an operator's name and password");
    browser.focused().sendKeys("sesame", Keys.ENTER);
    browser.find(".health", "Serving");
    browser.find("body").sendKeys("/");
    browser.focused().sendKeys(alice);
    browser.find("#matches", "1 Target");
    browser.find("#rows a", "2 watchers").sendKeys(Keys.ENTER);

    browser.find("#facts", "48.20000, 16.37000");
    browser.find("#map .fence.outside");
    phone.at(Xml.circle(48.20036, 16.37, 20));
    browser.find(".subscription", "moved 40 m of 300");
    phone.at(Xml.circle(48.205, 16.37, 20));
    browser.find("#map .fence.inside");
    browser.find("#map .uncertainty");
    browser.find("#facts", "48.20500, 16.37000");
    browser.find(".leaflet-control-attribution", "Tiles by <b>us</b>");
    assertThat(TILES_ASKED).anyMatch(path -> path.matches("/1\\d/\\d+/\\d+\\.png"));

    browser.find("[aria-label='View as carol@example.com']").click();
    browser.find("#map .label", "carol sees this");
    browser.find("#rules-tab").click();
    browser.find(".rule", "carol@example.com");
    browser.find("[value=less]").click();
    browser.find("#rule-form button").click();
    browser.find("#rule-outcome", "Saved.");
    browser.find("#map .view");
    assertThat(carol.drain()).last().asString().contains(">2000<").doesNotContain("48.205 16.37");

    browser.find("#rules-tab").sendKeys(Keys.ARROW_LEFT);
    browser.find(".subscription.chosen", "Position to 2 km");
    browser.screenshot("desktop");
    bob.drain();
    browser.find("[aria-label='End the subscription of bob@example.com']").click();
    browser.find("#confirm-yes").click();
    assertThat(bob.next().header("Subscription-State")).startsWith("terminated");
    browser.awaitNone("#map .fence");

    browser.find("#logout").click();
    browser.find("#login-form");
    assertThat(browser.run("return document.body.textContent")).asString().doesNotContain("48.2");
  }

  @Test
  void theRulesTabSaysWhoseRulesTheyAreAndThatTheyDoNotHold() throws IOException {
    String number = "tel:+15550181";
    String lostList =
        "<external-list xmlns='urn:oma:xml:xdm:common-policy'><entry anc='%s/resource-lists/users/%s/index/~~/resource-lists/list%%5B1%%5D'/></external-list>"
            .formatted(Http.XCAP_ROOT, number);
    Http.putRules(number, Xml.rule("kin", lostList, "allow", ""));
    openRulesWhilePairedWith(number);
    browser.find("#rule-standing", "It follows those of +15550181");
    browser.find("#rule-standing", "does not resolve");
    browser.find("#rule-form [name=watcher]").sendKeys("bob@example.com");
    browser.find("[value=exact]").click();
    browser.find("#rule-form button").click();
    browser.find("#rule-outcome", "Stored, but not in force.");
    browser.screenshot("rules");
  }

  @Test
  void removingABlockUnderEitherUriGivesBackWhatHeldBefore() throws IOException {
    String number = "tel:+15550182";
    Http.putRules(
        alice,
        Xml.allow(CAROL, Xml.within(2_000)),
        Xml.rule("others", "<oma:other-identity/>", "allow", Xml.EVERYTHING));
    Http.putRules(number, Xml.block(BOB));
    openRulesWhilePairedWith(number);
    browser.find(".rule", "of +15550182");
    browser.find("#rule-form [name=watcher]").sendKeys("carol@example.com");
    browser.find("[value=blocked]").click();
    browser.find("#rule-form button").click();
    browser.find("#rule-outcome", "Saved.");
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(403);
    assertThat(peer.send(subscribe()).status()).isEqualTo(403);
    browser.screenshot("blocks");

    for (String rule :
        List.of("[aria-label$='rule block-carol']", "[aria-label$='of +15550182']")) {
      browser.find(rule).click();
      browser.find("#confirm-yes").click();
      browser.awaitNone(rule);
    }
    assertThat(peer.fetch(Request.subscribe(alice, CAROL)).text()).contains(">2000<");
    assertThat(peer.fetch(subscribe()).text()).contains("48.2 16.37");
  }

  @Test
  void whatWasChosenForOneWatcherOrTargetIsNotAppliedToTheNext() throws IOException {
    Http.putRules(alice, Xml.allow(BOB), Xml.allow(CAROL));
    List.of(BOB, CAROL, CAROL)
        .forEach(who -> peer.subscribe(Request.subscribe(alice, who)).started());
    browser.start(linkToAlice(accounts.add("admin", "sesame", true)), DESKTOP);
    browser.find("[aria-label='View as bob@example.com']").click();
    browser.find(".subscription.chosen", "bob");
    browser.find("#rules-tab").click();
    browser.find("[value=blocked]").click();

    browser.find("#watchers-tab").click();
    browser.find(".subscription:last-child [aria-label='View as carol@example.com']").click();
    browser.find(".subscription.chosen:last-child");
    assertThat(browser.all(".subscription.chosen")).hasSize(1);
    browser.find("#rules-tab").click();
    assertThat(browser.find("[value=blocked]").isSelected()).isFalse();
    assertThat(browser.find("#rule-form [name=watcher]").getDomProperty("value"))
        .isEqualTo("carol@example.com");

    browser.find(".rule button").click();
    browser.find("#confirm[open]");
    browser.run("location.hash = '#target=sip:another@example.com'");
    browser.awaitNone("#confirm[open]");
  }

  @Test
  void theMapHasTheFencesOfWatchersBeyondThoseListed() throws IOException {
    allowBob();
    for (int i = 0; i < 26; i++) {
      String fence = Xml.enterOrExit(Xml.circle(48 + i / 100.0, 16.37, 200));
      peer.subscribe(subscribe().asking(Xml.triggers(fence))).started();
    }
    browser.start(linkToAlice(accounts.add("admin", "sesame", true)), DESKTOP);
    browser.find("#watcher-pages", "25 of 26");
    assertThat(browser.all("#map .fence")).hasSize(26);
  }

  @Test
  void aLinkLogsInOnceAndASessionEndsWithItsAccount() throws IOException {
    String link = linkToAlice(accounts.add("guest", "sesame", true));
    browser.start(link, DESKTOP);
    browser.find("#map-note", "bin/locsip publish " + alice);
    assertThat(browser.url()).doesNotContain("ticket");
    accounts.remove("guest");
    browser.find("#login-problem", "Your session has ended");

    accounts.add("guest", "sesame", true);
    browser.open(link);
    browser.find("#login-problem", "That link has been used");
  }

  @Test
  void onAPhoneAnAddressIsShownAsTextAndNothingOverflows() throws IOException {
    String name = "<i>Café</i>" + "e".repeat(90);
    phone.at(Xml.civic("<country>AT</country><A3>Wien</A3><NAM><![CDATA[" + name + "]]></NAM>"));
    browser.start(linkToAlice(accounts.add("admin", "sesame", true)), PHONE);
    browser.find("#map-note", name + ", Wien, AT");
    browser.find("#preview-watcher").sendKeys("dave@example.com", Keys.ENTER);
    browser.find("#preview", "is refused");
    browser.screenshot("phone");
    String overflow =
        "const page = document.documentElement; return page.scrollWidth - page.clientWidth";
    assertThat(browser.run(overflow)).isEqualTo(0L);
    browser.find("#back").click();
    browser.find("#rows a");
    assertThat(browser.run(overflow)).isEqualTo(0L);
  }

  @Test
  void theListIsPagedAndSkipsNoPageOnASlowLink() throws IOException {
    String fleet = alice.substring("sip:".length(), alice.indexOf('@'));
    for (int i = 1000; i < 1101; i++) {
      new Publisher(peer, "sip:" + fleet + "-" + i + "@example.com").at(Xml.point(48, 16));
    }
    // With this one, only the whole of the search text matches 101.
    new Publisher(peer, "sip:" + fleet + "-2000@example.com").at(Xml.point(48, 16));
    try (FaultyLink link = new FaultyLink()) {
      browser.start(link.relaying(linkToAlice(admin())), DESKTOP);
      browser.find("#search").sendKeys(fleet + "-1");
      browser.find("#matches", "101 Targets · page 1");
      browser.find("#next").click();
      browser.find("#matches", "page 2");

      link.stall();
      browser.find("#previous").click();
      browser.find("#next").click();
      browser.run("document.getElementById('matches').textContent = ''");
      link.mend();
      browser.find("#matches", "page 2");
      browser.find("#rows li:first-child", "-1050@");

      browser.find("#next").click();
      browser.find("#matches", "page 3");
      assertThat(browser.all("#rows a"))
          .singleElement()
          .matches(row -> row.getText().contains("-1100@"));
      leave();
    }
  }

  @Test
  void anOutlineIsWhereTheServersGeodesyPutsItEvenAcrossTheAntimeridian() {
    browser.start(Http.BASE + "/console/", DESKTOP);
    Position centre = new Position(-16.8, 179.99);
    Map<String, Object> circle =
        Map.of(
            "type",
            "Circle",
            "radius",
            5000,
            "centre",
            Map.of("latitude", -16.8, "longitude", 179.99));
    String script =
        "return import('./js/shapes.js').then((shapes) => shapes.outline(arguments[0], 180))";
    List<?> ring = (List<?>) browser.run(script, circle);
    assertThat(ring).hasSizeGreaterThan(100);
    for (Object point : ring) {
      double latitude = ((Number) ((List<?>) point).get(0)).doubleValue();
      double longitude = ((Number) ((List<?>) point).get(1)).doubleValue();
      assertThat(longitude).isCloseTo(180, within(0.1));
      Position drawn = new Position(latitude, Math.IEEEremainder(longitude, 360));
      assertThat(Geodesy.distance(centre, drawn)).isCloseTo(5000, within(0.1));
    }
  }

  @Test
  void aHoleIsDrawnInTheSameCopyOfTheWorldAsItsFence() {
    browser.start(Http.BASE + "/console/", DESKTOP);
    String script =
        """
        const ring = (...longitudes) => longitudes.map((longitude, i) => ({ latitude: i % 2, longitude }));
        const shape = { type: 'Polygon', vertices: ring(179, -179, -178), holes: [ring(-179.2, -179, -178.8)] };
        return import('./js/shapes.js').then((shapes) => shapes.holes(shape, 0)[0][0][1]);""";
    assertThat(((Number) browser.run(script)).doubleValue()).isCloseTo(180.8, within(1e-6));
  }

  @Test
  void anOperatorDownloadsAPersonsDataAndErasesIt() throws IOException {
    Http.putRules(alice, Xml.allow(BOB));
    phone.at(Xml.point(48.2, 16.37));
    Watch bob = peer.subscribe(subscribe()).started();
    browser.start(linkToAlice(accounts.add("admin", "sesame", true)), DESKTOP);
    browser.find("#personal-data summary").click();
    // In place of saving it.
    browser.run(
        """
        URL.createObjectURL = (blob) => blob.text().then((text) => {
          document.getElementById('personal-problem').textContent = JSON.parse(text).watchers[0].watcher;
        }) && 'about:blank';
        HTMLAnchorElement.prototype.click = () => {};""");
    browser.find("#export").click();
    browser.find("#personal-problem", BOB);

    browser.find("#erase").click();
    browser.find("#confirm-text", "fixes: 1, watchers: 1, documents: 1");
    browser.find("#confirm-yes").click();

    browser.find("#erasure-report li", "Backups");
    browser.screenshot("erased");
    assertThat(bob.next().state()).isEqualTo("terminated;reason=rejected");
    assertThat(Http.send(Http.xcap(alice, Http.rulesPath(alice))).statusCode()).isEqualTo(404);
  }

  private void openRulesWhilePairedWith(String number) throws IOException {
    peer.ok(
        Request.publish(alice, Xml.pidf(Xml.point(48.2, 16.37)))
            .with("P-Asserted-Identity", "<" + alice + ">, <" + number + ">"));
    browser.start(linkToAlice(accounts.add("admin", "sesame", true)), DESKTOP);
    browser.find("#rules-tab").click();
  }
}
