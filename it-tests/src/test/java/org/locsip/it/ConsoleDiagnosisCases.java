package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.Tickets;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.FaultyLink;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/**
 * What the console tells an operator who looks for a fault, also over a bad network. These run in
 * {@link ConsoleIT}, to share its deployment and its browser.
 */
abstract class ConsoleDiagnosisCases extends OnTheWire {
  static final int DESKTOP = 1280;
  static final int PHONE = 390;
  static final String PSAP = "sip:psap@example.com";

  static Browser browser;

  final Accounts accounts = new Accounts(WildFly.DATA);

  @Test
  void namesAndNumbersAreFoundAsPeopleWriteThem() throws IOException {
    String mueller = "sip:m%C3%BCller@example.com";
    new Publisher(peer, "tel:+12025550143").at(Xml.point(1, 2));
    new Publisher(peer, mueller).at(Xml.point(48.3, 16.37));
    peer.subscribe(Request.subscribe(mueller, mueller).asking(fence("Büro Süd", 48.2))).started();
    new Publisher(peer, mueller).at(Xml.point(48.31, 16.37));
    openAlice();

    for (String typed : List.of("+1-202-555-0143", "555 0143", "+1202555")) {
      browser.run("location.hash = ''");
      browser.find("#overview");
      search(typed, Keys.ENTER);
      browser.find("#target-title", "+12025550143");
      browser.find("#facts", "1.00000, 2.00000");
    }
    search("MÜLLER");
    browser.find("#rows a", "müller@example.com").click();
    browser.find("#target-title", "müller@example.com");
    browser.find(".decision", "outside Büro Süd");
    browser.find("#map .label", "Büro Süd · müller");
    assertThat(browser.text()).doesNotContain("%C3", "%20");
  }

  @Test
  void aSipAndATelUriAreOneTargetWithAllItsWatchers() throws IOException {
    String number = "tel:+15550183";
    Http.putRules(alice, Xml.allow(BOB), Xml.allow(CAROL));
    peer.ok(
        Request.publish(alice, Xml.pidf(Xml.point(48.2, 16.37)))
            .with("P-Asserted-Identity", "<" + alice + ">, <" + number + ">"));
    peer.subscribe(subscribe()).started();
    Watch carol = peer.subscribe(Request.subscribe(number, CAROL)).started();
    openAlice();
    search("5550183");
    browser.find("#matches", "1 Target");
    assertThat(browser.find("#rows [aria-current]", "+15550183").getText())
        .contains(alice.substring(4), "2 watchers");

    browser.find(".subscription", "bob@example.com");
    browser.run("location.hash = '#target=' + encodeURIComponent(arguments[0])", number);
    browser.find("#target-title", "+15550183");
    browser.find(".subscription", "bob@example.com");
    browser.run("location.hash = '#target=' + arguments[0]", alice);
    browser.find("#target-title", alice.substring(4));
    browser.find("[aria-label='End the subscription of carol@example.com']").click();
    browser.find("#confirm-yes").click();
    assertThat(carol.next().state()).startsWith("terminated");
  }

  @Test
  void eachQuietWatcherHasItsOwnReasonAlsoAfterRefreshes() throws IOException {
    List<String> rules = new ArrayList<>(List.of(Xml.allow(user("obscured"), Xml.within(2_000))));
    List.of("address", "exacting", "fenced", "plain", "quiet")
        .forEach(it -> rules.add(Xml.allow(user(it))));
    Http.putRules(alice, rules.toArray(String[]::new));
    phone.at(Xml.circle(48.2, 16.37, 20));
    String civic = "<filter id='f'><lf:locationType exact='true'>civic</lf:locationType></filter>";
    String precise = "<maxUncertainty confidence='95'><horizontal>50</horizontal></maxUncertainty>";
    watch("address", Xml.filterSet(civic));
    watch("exacting", Xml.qos("assured", precise));
    watch("fenced", Xml.events("<exit>" + Xml.circle(48.2, 16.37, 100) + "</exit>"));
    peer.subscribe(Request.subscribe(alice, user("obscured"))).started();
    watch("plain", fence("home", 48.2));
    Watch quiet = watch("quiet", Xml.triggers(Xml.moved(300)));
    phone.at(Xml.circle(48.20001, 16.37, 400));
    openAlice();

    assertThat(card("address", "held"))
        .contains("the watcher wants only an address", "No location")
        .doesNotContain("Position", "has not changed");
    assertThat(card("exacting", "held"))
        .contains("the fix misses the QoS, which asks for an uncertainty of at most 50 m")
        .doesNotContain("Position");
    assertThat(card("fenced", "held")).contains("the fix is too vague to tell");
    assertThat(card("plain", "left a fence")).contains("too vague to count as inside");
    assertThat(card("obscured", "held")).contains("the rules obscure the position", "to 2 km");
    assertThat(card("quiet", "held")).contains("moved 1.1 m of 300");

    String time = ".subscription:last-child time";
    String heldAt = browser.find(time).getDomAttribute("datetime");
    quiet.drain();
    quiet.drain();
    assertThat(card("quiet", "no trigger fired")).contains("held");
    assertThat(browser.find(time).getDomAttribute("datetime")).isEqualTo(heldAt);
    browser.screenshot("reasons");
  }

  @Test
  void whatNobodyTakesIsABacklogOverSipAndOverHttp() throws IOException {
    String name = "fleet-" + alice.substring(10, 18);
    String sink = "https://127.0.0.1:" + Ports.free() + "/hooks";
    Http.putRules(alice, Xml.allow(user("busy")), Xml.allow(user(name)));
    phone.at(Xml.point(48.3, 16.37));
    String token =
        new Applications(WildFly.DATA, null)
            .add(name, new UserId(user(name)), List.of(), List.of(sink), Instant.now());
    ApiClient fleet = new ApiClient(Http.BASE, token);
    String depot =
        """
        {'type': 'Feature', 'properties': {'name': 'Große Halle', 'radius': 500},
         'geometry': {'type': 'Point', 'coordinates': [16.37, 48.2]}}""";
    fleet.expect(201, "PUT", "/fences/sites/Gro%C3%9Fe%20Halle", depot);
    String feed = "{'targets': ['" + alice + "'], 'fences': 'sites'%s}";
    fleet.expect(201, "POST", "/subscriptions", feed.formatted(""));
    fleet.expect(201, "POST", "/subscriptions", feed.formatted(", 'sink': '" + sink + "/secret'"));
    Watch busy = watch("busy", fence("home", 48.2));
    peer.answerAutomatically(false);
    phone.at(Xml.point(48.2, 16.37));
    phone.at(Xml.point(48.3, 16.37));
    phone.at(Xml.point(48.2, 16.37));
    var entry = busy.next();
    openAlice();

    assertThat(card("busy", "waiting")).contains("has not answered").doesNotContain("sent");
    peer.answer(entry, 500, "Retry-After: 60");
    assertThat(card("busy", "temporary error (1 attempt)"))
        .contains("entered a fence", "3 notifications")
        .containsPattern("for \\d+.s");
    assertThat(card(name, "queued")).contains("Collection sites: inside Große Halle");

    browser.find("#pages a", "Backlogs").click();
    assertThat(browser.find("#page tr", "busy@example.com").getText())
        .contains("SIP", alice.substring(4), "3", "temporary error");
    browser.find("#page tr", name + ", read over HTTP");
    browser.find("#page tr", "The webhook fails");
    browser.screenshot("backlogs");
    browser.find("#pages a", "Applications").click();
    assertThat(browser.find(".application", name).getText())
        .contains("webhook at 127.0.0.1", "sites", "4 events for")
        .doesNotContain("secret", token);
    browser.find("#pages a", "Fences").click();
    assertThat(browser.find("#page tr", name).getText()).startsWith("sites").endsWith("1");
    browser.find("#page tr [href*='" + name + "']").click();
    browser.find("#collection-map .label", "Große Halle");
    browser.find("#fence-search").sendKeys("yard");
    browser.find("#collection-count", "0 fences");
    browser.awaitNone("#collection-map .fence");

    peer.answerAutomatically(true);
    busy.drain();
    new Applications(WildFly.DATA, null).remove(name, Instant.now());
    browser.find("#pages a", "Backlogs").click();
    browser.find("#page-body > *");
    browser.await("return !document.getElementById('page').innerText.includes('busy@')");
  }

  @Test
  void sixtySubscriptionsOfOneWatcherArePagedAndSearchedByFence() throws IOException {
    Http.putRules(alice, Xml.allow(user("fleet")));
    phone.at(Xml.point(48, 16.37));
    IntStream.rangeClosed(1, 60).forEach(i -> watch("fleet", fence("stop-" + i, 48 + i / 100.0)));
    openAlice();
    browser.find("#watcher-pages", "1–25 of 60");
    browser.find("[aria-label='Next watchers']").click();
    browser.find("[aria-label='Next watchers']").click();
    browser.find("#watcher-pages", "51–60 of 60");
    browser.find(".subscription:last-child", "stop-60");

    browser.find("#watcher-search").sendKeys("stop-4");
    browser.find("#watcher-pages", "11 subscriptions");
    browser.find(".subscription:first-child [aria-label^='View']").click();
    browser.find(".subscription.chosen", "stop-4");
    browser.find("#map .label", "fleet sees this");
    assertThat(browser.all("#map .label:not(.solid)"))
        .map(WebElement::getText)
        .containsExactly("stop-4 · fleet");
  }

  @Test
  void theMapKeepsLabelsApartAndTheChosenFenceInView() throws IOException {
    Http.putRules(alice, Xml.allow(user("near")), Xml.allow(user("remote")));
    phone.at(Xml.point(48.2, 16.37));
    IntStream.range(0, 4).forEach(i -> watch("near", fence("home-" + i, 48.2)));
    openAlice();
    browser.find("#map .label", "home-3");
    String apart =
        """
        const boxes = [...document.querySelectorAll('#map .label, #map .pin')]
          .filter((each) => each.style.visibility !== 'hidden').map((each) => each.getBoundingClientRect());
        return boxes.length === 5 && boxes.every((a) => boxes.every((b) =>
          a === b || a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top));""";
    browser.await(apart);

    browser.find("#follow").click();
    watch("remote", fence("harbour", 53.5));
    browser.find("[aria-label='View as remote@example.com']").click();
    browser.find("#map .label", "harbour");
    browser.await(
        """
        const map = document.getElementById('map').getBoundingClientRect();
        return [...document.querySelectorAll('#map .label, #map .pin')].map((each) => each.getBoundingClientRect())
          .every((it) => it.left >= map.left && it.right <= map.right && it.top >= map.top && it.bottom <= map.bottom);""");
  }

  @Test
  void endingAListsMemberSaysThatItComesBackAndOffersABlock() throws IOException {
    allowBob();
    peer.subscribe(Request.subscribeToList(BOB).asking(Xml.list(alice))).started();
    openAlice();
    browser.find("[aria-label='End the subscription of bob@example.com']").click();
    browser.find("#confirm-text", "back when the watcher next refreshes");
    browser.screenshot("end-member");
    browser.find("#confirm-other", "Block").click();
    browser.find("#rule-outcome", "Blocked.");
    browser.find(".rule", "block-bob");
    assertThat(peer.send(subscribe()).status()).isEqualTo(403);
  }

  @Test
  void aBlockThatMissesItsWatcherHasAWarning() throws IOException {
    allowBob();
    peer.subscribe(subscribe()).started();
    openAlice();
    fillInBlock("Bob@example.com").click();
    browser.find("#rule-outcome .warning", "does not apply to sip:bob@example.com");
    fillInBlock(PSAP).click();
    browser.find("#rule-outcome .warning", "sees everything in an emergency");
    assertThat(browser.text()).doesNotContain("Saved.");
  }

  @Test
  void aDoubleClickSavesOnceAndALogoutNeedsNoNetwork() throws IOException {
    allowBob();
    phone.at(Xml.point(48.2, 16.37));
    try (FaultyLink link = new FaultyLink()) {
      browser.start(link.relaying(linkToAlice(admin())), DESKTOP);
      WebElement save = fillInBlock(CAROL);
      browser.find(".rule", "bob@example.com");
      link.stall();
      save.click();
      save.click();
      link.mend();
      browser.find("#rule-outcome", "Saved.");
      assertThat(browser.complaints()).noneMatch(line -> line.contains("412"));

      link.cut();
      browser.find("#logout").click();
      browser.find("#login-problem", "You are logged out");
      assertThat(browser.run("return document.body.textContent")).asString().doesNotContain("48.2");
      // The page is closed before the server can have heard of it.
      browser.open("about:blank");
      link.mend();
      browser.open(link.relaying(Http.BASE + "/console/"));
      browser.find("[name=operator]").sendKeys("admin", Keys.TAB, "sesame", Keys.ENTER);
      browser.find(".health", "Serving");
      browser.find("#rows a");
      leave();
    }
  }

  @Test
  void aServerThatHangsOrIsBackShowsWithinFiveSeconds() throws IOException {
    admin();
    try (FaultyLink link = new FaultyLink()) {
      browser.start(link.relaying(Http.BASE + "/console/"), DESKTOP);
      browser.find("[name=operator]").sendKeys("admin", Keys.TAB, "sesame");
      link.cut();
      browser.focused().sendKeys(Keys.ENTER);
      browser.find("#offline", "does not answer");
      link.mend();
      browser.awaitNone("#offline");
      assertThat(browser.text()).doesNotContain("does not answer");

      browser.find("[name=password]").sendKeys("sesame", Keys.ENTER);
      browser.find(".health", "Serving");
      link.stall();
      // Timers fire in order, so this one shows what the page said at 5 s, however slow the
      // machine.
      String later =
          "return new Promise((done) => setTimeout(() => setTimeout(() => done(document.body.innerText), 100), 4900))";
      assertThat(browser.run(later)).asString().contains("No answer").doesNotContain("Serving");
      link.mend();
      browser.find(".health", "Serving");
      leave();
    }
  }

  @Test
  void anOperatorWithANewPasswordIsStillAnOperator(@TempDir Path scratch) throws Exception {
    accounts.add("night-shift", "old", true);
    String change = "echo new | LOCSIP_NO_BUILD=1 LOCSIP_DATA=$1 \"$0\" users add night-shift";
    String command = WildFly.PROJECT.resolve("bin/locsip").toString();
    Tools.run(scratch, List.of("sh", "-c", change, command, WildFly.DATA.toString()));
    browser.logIn(Http.BASE + "/console/", "night-shift", "new");
    browser.find("#operator", "night-shift");
  }

  Account admin() throws IOException {
    return accounts.add("admin", "sesame", true);
  }

  String linkToAlice(Account operator) throws IOException {
    String ticket = new Tickets(WildFly.DATA).issue(operator);
    return Http.BASE + "/console/#target=" + alice + "&ticket=" + ticket;
  }

  /** Before its link closes. Only requests may have failed, and no script. */
  static void leave() {
    browser.open("about:blank");
    assertThat(browser.complaints()).allMatch(line -> line.contains("Failed to load resource"));
  }

  private void openAlice() throws IOException {
    browser.start(linkToAlice(admin()), DESKTOP);
  }

  private static void search(CharSequence... keys) {
    browser.find("#search").clear();
    browser.find("#search").sendKeys(keys);
  }

  /** Returns the form's button. */
  private static WebElement fillInBlock(String watcher) {
    browser.find("#rules-tab").click();
    browser.find("#rule-form [name=watcher]").clear();
    browser.find("#rule-form [name=watcher]").sendKeys(watcher);
    browser.find("[value=blocked]").click();
    return browser.find("#rule-form button");
  }

  /** All that a watcher's card says, once it has this text. */
  private static String card(String watcher, String text) {
    String selector = ".subscription:has([aria-label='View as " + watcher + "@example.com'])";
    return browser.find(selector, text).getText();
  }

  private Watch watch(String watcher, String document) {
    return peer.subscribe(Request.subscribe(alice, user(watcher)).asking(document)).started();
  }

  private static String user(String name) {
    return "sip:" + name + "@example.com";
  }

  private static String fence(String name, double latitude) {
    String circle = Xml.circle(latitude, 16.37, 200);
    return Xml.triggers("<lf:enterOrExit id='%s'>%s</lf:enterOrExit>".formatted(name, circle));
  }
}
