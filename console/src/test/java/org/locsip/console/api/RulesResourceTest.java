package org.locsip.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.console.api.RulesResource.Listing;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;
import org.locsip.policy.PairedRules;
import org.locsip.policy.RulesReader;
import org.locsip.policy.Watcher;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.Xdms;

/** The form's edits of a Target with two URIs, in an XDMS whose every entity tag is the same. */
class RulesResourceTest {
  private static final UserId SIP = new UserId("sip:alice@example.com");
  private static final UserId TEL = new UserId("tel:+15550100");
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final UserId DAVE = new UserId("sip:dave@example.com");
  private static final UserId DAVES_NUMBER = new UserId("tel:+15550104");
  private static final Operator ADMIN = new Operator("admin", "192.0.2.1");
  private static final RuleChange BLOCK_DAVE =
      new RuleChange(DAVE.uri(), "blocked", null, null, null);
  private static final RuleChange ALLOW_BOB = new RuleChange(BOB.uri(), "exact", null, null, null);
  private static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  private static final RulesEditor EDITOR = new RulesEditor(XML, Users.ALL_LOCAL);

  private final Map<UserId, byte[]> documents = new ConcurrentHashMap<>();
  private final List<String> audit = new CopyOnWriteArrayList<>();
  private final List<SubscriptionReport> subscriptions = new ArrayList<>();
  private UserId alias = TEL;
  private HttpServer server;
  private Xdms xdms;
  private XcapClient xcap;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::serve);
    server.start();
    URI root = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/xcap");
    xdms = new Xdms(root, false, null, null);
    xcap = new XcapClient(xdms, HttpLimits.DEFAULT);
  }

  @AfterEach
  void stop() {
    xcap.close();
    server.stop(0);
  }

  @Test
  void aBlockIsOneRuleThatHoldsForBothUrisAndIsShownUnderEither() throws Exception {
    allowDave(SIP, TEL);
    byte[] numbers = documents.get(TEL);
    Listing saved = decide(BLOCK_DAVE);
    assertThat(saved.inForce()).isTrue();
    assertThat(saved.notes()).singleElement().asString().contains(TEL + " too, but only while");
    assertThat(documents.get(TEL)).isEqualTo(numbers);
    assertThat(admits(TEL, DAVE)).isFalse();

    alias = SIP;
    RulesResource rules = rules(Map.of());
    Listing shown = rules.list(TEL);
    assertThat(shown.otherBlocks().storedUnder()).isEqualTo(SIP);
    assertThat(shown.otherBlocks().rules()).map(RuleSummary::id).containsExactly("block-dave");
    RuleChange allow = new RuleChange(DAVE.uri(), "exact", null, null, null);
    Listing overruled = rules.decide(ADMIN, TEL, allow, Optional.of(shown.version()));
    assertThat(overruled.inForce()).isFalse();
    assertThat(overruled.notes()).contains("Rule \"block-dave\" still blocks " + DAVE + ".");

    rules.remove(
        ADMIN, TEL, "block-dave", Optional.of(SIP.uri()), Optional.of(overruled.version()));
    assertThat(admits(TEL, DAVE)).isTrue();
    assertThat(audit)
        .map(line -> line.replaceFirst(" (watcher|rule)=.*", ""))
        .containsExactly(
            "rule-block target=" + SIP, "rule-allow target=" + TEL, "rule-remove target=" + SIP);
  }

  @Test
  void removingCarolsBlockGivesBackHerTwoKilometres() throws Exception {
    String others =
        """
        <ruleset xmlns="urn:ietf:params:xml:ns:common-policy"><rule id="others">
        <conditions><other-identity xmlns="urn:oma:xml:xdm:common-policy"/></conditions>
        <actions><sub-handling xmlns="urn:ietf:params:xml:ns:pres-rules">allow</sub-handling></actions>
        <transformations><provide-location xmlns="urn:ietf:params:xml:ns:geolocation-policy"/>
        </transformations></rule></ruleset>""";
    documents.put(SIP, others.getBytes(UTF_8));
    UserId carol = new UserId("sip:carol@example.com");
    decide(new RuleChange(carol.uri(), "less", 2_000, null, null));
    decide(new RuleChange(carol.uri(), "blocked", null, null, null));
    assertThat(admits(SIP, carol)).isFalse();

    rules(Map.of()).remove(ADMIN, SIP, "block-carol", Optional.empty(), Optional.empty());
    Fix fix = Fix.of(Instant.EPOCH, new Shape.Point(new Position(1, 2)));
    assertThat(decision(SIP, carol).grantFor(fix).radiusMetres()).isEqualTo(2_000);
  }

  @Test
  void theOneRuleNamesEveryIdentityThatTheWatcherSubscribesWith() throws Exception {
    daveSubscribesWithHisNumberToo();
    assertThat(decide(BLOCK_DAVE).notes()).first().asString().contains(DAVES_NUMBER.uri());
    assertThat(admits(SIP, DAVES_NUMBER)).isFalse();
    rules(Map.of()).remove(ADMIN, SIP, "block-dave", Optional.empty(), Optional.empty());
    assertThat(admits(SIP, DAVES_NUMBER)).isTrue();
  }

  @Test
  void theFormTakesADomainAndRefusesWhatCouldNotHold() throws Exception {
    allowDave(SIP);
    assertThat(decide(new RuleChange("*@example.com.", "blocked", null, null, null)).inForce())
        .isTrue();
    assertThat(admits(SIP, DAVE)).isFalse();
    assertThatThrownBy(
            () -> decide(new RuleChange("\u200beve@example.com", "blocked", null, null, null)))
        .hasMessageContaining("invisible character U+200B");
    assertThatThrownBy(() -> decide(new RuleChange(TEL.uri(), "blocked", null, null, null)))
        .hasMessageContaining("always sees its own");
  }

  @Test
  void aSmallerGrantNamesTheIdentityThatItLeavesAlone() throws Exception {
    daveSubscribesWithHisNumberToo();
    assertThat(decide(new RuleChange(DAVE.uri(), "less", 2_000, null, null)).notes())
        .anyMatch(note -> note.contains(DAVES_NUMBER + ", whose rules are unchanged"));
  }

  @Test
  void aGrantGoesIntoOneAndSaysSo() throws Exception {
    allowDave(SIP, TEL);
    assertThat(decide(ALLOW_BOB).notes())
        .singleElement()
        .asString()
        .contains(TEL.uri(), "unchanged");
    assertThat(admits(SIP, BOB)).isTrue();
    assertThat(admits(TEL, BOB)).isFalse();
  }

  @Test
  void borrowedRulesAreShownAndChangedAndNeverHidden() throws Exception {
    allowDave(TEL);
    RulesResource rules = rules(Map.of());
    Listing shown = rules.list(SIP);
    assertThat(shown.borrowedFrom()).isEqualTo(TEL);
    assertThat(shown.rules()).map(RuleSummary::id).containsExactly("dave");
    Listing saved = rules.decide(ADMIN, SIP, ALLOW_BOB, Optional.of(shown.version()));
    saved = rules.decide(ADMIN, SIP, BLOCK_DAVE, Optional.of(saved.version()));
    assertThat(admits(TEL, BOB)).isTrue();
    assertThat(admits(TEL, DAVE)).isFalse();
    assertThat(
            rules.remove(ADMIN, SIP, "bob", Optional.empty(), Optional.of(saved.version())).rules())
        .hasSize(2);
    assertThat(documents).containsOnlyKeys(TEL);

    allowDave(SIP);
    assertThatThrownBy(() -> rules.decide(ADMIN, SIP, ALLOW_BOB, Optional.of(shown.version())))
        .hasMessageStartingWith("Somebody has changed");
  }

  @Test
  void anAliasWithoutRulesGetsNoneSoThatItGoesOnBorrowing() {
    Listing saved = decide(BLOCK_DAVE);
    assertThat(documents).containsOnlyKeys(SIP);
    assertThat(saved.borrowedFrom()).isNull();
    assertThat(saved.obstacle()).isNull();
  }

  @Test
  void rulesThatTheServerDoesNotFollowSayWhy() {
    RulesResource underGpm = rules(Map.of("locsip.gpm.url", xdms.root().toString()));
    assertThat(underGpm.decide(ADMIN, SIP, BLOCK_DAVE, Optional.empty()).inForce()).isFalse();
    assertThat(underGpm.list(SIP).obstacle()).contains("GPM");

    String lostList =
        """
        <ruleset xmlns="urn:ietf:params:xml:ns:common-policy"><rule id="kin"><conditions>
        <external-list xmlns="urn:oma:xml:xdm:common-policy">
        <entry anc="%s/resource-lists/users/%s/index/~~/resource-lists/list%%5B1%%5D"/>
        </external-list></conditions></rule></ruleset>""";
    documents.put(SIP, lostList.formatted(xdms.root(), SIP).getBytes(UTF_8));
    assertThat(decide(ALLOW_BOB).obstacle()).contains("kin", "does not resolve");
  }

  private Listing decide(RuleChange change) {
    return rules(Map.of()).decide(ADMIN, SIP, change, Optional.empty());
  }

  private RulesResource rules(Map<String, String> values) {
    Settings settings =
        new Settings(
            new SmallRyeConfigBuilder()
                .withSources(new PropertiesConfigSource(values, "test", 100))
                .build());
    return new RulesResource(
        xcap,
        EDITOR,
        new UserNames(Users.ALL_LOCAL),
        new ConsoleAudit(audit::add, InstantSource.system()),
        target -> new TargetReport(target, alias, null, subscriptions),
        new RulesHealth(settings, xdms, HttpLimits.DEFAULT));
  }

  private void daveSubscribesWithHisNumberToo() throws InvalidDocumentException {
    allowDave(SIP, TEL);
    for (UserId owner : List.of(SIP, TEL)) {
      documents.put(
          owner, EDITOR.allow(documents.get(owner), DAVES_NUMBER, Grant.UNRESTRICTED).document());
    }
    Watcher dave = new Watcher(Set.of(DAVE, DAVES_NUMBER), false);
    subscriptions.add(
        new SubscriptionReport(
            "1", dave, null, null, false, false, List.of(), null, "", null, null, List.of(), SIP,
            null, null, null));
  }

  private void allowDave(UserId... owners) throws InvalidDocumentException {
    for (UserId owner : owners) {
      documents.put(owner, EDITOR.allow(null, DAVE, Grant.UNRESTRICTED).document());
    }
  }

  private boolean admits(UserId target, UserId watcher) throws InvalidDocumentException {
    return decision(target, watcher).admitted();
  }

  private Decision decision(UserId target, UserId watcher) throws InvalidDocumentException {
    return new PairedRules(stored(target), stored(target.equals(SIP) ? TEL : SIP))
        .decide(Watcher.of(watcher), false, Instant.EPOCH);
  }

  private org.locsip.policy.Rules stored(UserId owner) throws InvalidDocumentException {
    return documents.containsKey(owner)
        ? new RulesReader(XML, Users.ALL_LOCAL, 100).read(documents.get(owner))
        : org.locsip.policy.Rules.NONE;
  }

  private void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    UserId owner = new UserId(path.split("/")[4]);
    byte[] body = exchange.getRequestBody().readAllBytes();
    byte[] stored = path.endsWith("/loc-rules") ? documents.get(owner) : null;
    exchange.getResponseHeaders().set("ETag", "\"1\"");
    if (exchange.getRequestMethod().equals("PUT")) {
      documents.put(owner, body);
      exchange.sendResponseHeaders(200, -1);
    } else if (stored == null) {
      exchange.sendResponseHeaders(404, -1);
    } else {
      exchange.sendResponseHeaders(200, stored.length);
      exchange.getResponseBody().write(stored);
    }
    exchange.close();
  }
}
