package org.locsip.cli.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;
import org.locsip.xcap.ServerCredential;

/**
 * Against an outside XDMS of one document, in which another writer gets in before the first PUT.
 */
class RulesCommandTest {
  private static final String RULESET =
      "<ruleset xmlns='urn:ietf:params:xml:ns:common-policy'>%s</ruleset>";
  private static final String THEIRS =
      """
      <rule id="work"><conditions><identity><many domain="example.org"/></identity></conditions>
      <actions><sub-handling xmlns="urn:ietf:params:xml:ns:pres-rules">allow</sub-handling></actions>
      <transformations><x:shoes xmlns:x="urn:x"/></transformations></rule>""";

  @TempDir Path folder;
  private HttpServer xdms;
  private volatile String document = RULESET.formatted("");
  private volatile String lists;
  private volatile int version;
  private volatile boolean dropsExtensions;
  private boolean builtIn;
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void start() throws IOException {
    xdms = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    xdms.createContext("/", this::serve);
    xdms.start();
  }

  @AfterEach
  void stop() {
    xdms.stop(0);
  }

  @Test
  void aBlockIsMadeAgainToWhatAnotherWriterStored() {
    assertThat(rules("block", "alice@example.com", "dave@example.org").out().lines())
        .containsExactly("sip:dave@example.org is blocked from watching sip:alice@example.com.");
    assertThat(document).contains("<x:shoes", "override").doesNotContain("except");
    assertThat(rules("explain", "alice@example.com", "dave@example.org").out().lines())
        .containsExactly(
            "sip:dave@example.org may not watch sip:alice@example.com, and sees nothing.",
            "This rule decides:",
            "  block-dave  sip:dave@example.org may not subscribe, whatever other rules allow");
    assertThat(rules("explain", "alice@example.com", "anonymous", "--json").out())
        .contains("\"admitted\":false", "\"rules\":[]", "the default policy is block");
    assertThat(rules("remove", "alice@example.com", "work").status()).isZero();
    rules("remove", "alice@example.com", "work").assertFailed("have no rule \"work\"");
  }

  @Test
  void aBlockThatIsStoredAlreadyIsWrittenAgainToTheBuiltInXdms() {
    rules("block", "alice@example.com", "dave@example.org");
    int stored = version;
    rules("block", "alice@example.com", "dave@example.org");
    assertThat(version).isEqualTo(stored);

    builtIn = true;
    assertThat(rules("block", "alice@example.com", "dave@example.org", "--json").out())
        .contains("\"changed\":false");
    assertThat(version).isEqualTo(stored + 1);
  }

  @Test
  void aDomainIsBlockedUnblockedAllowedAndRemoved() {
    assertThat(rules("block", "alice@example.com", "*@Example.org.").out().lines())
        .containsExactly(
            "Everybody at example.org is blocked from watching sip:alice@example.com.");
    assertThat(explain("dave@example.org")).contains("may not watch");
    rules("unblock", "alice@example.com", "dave@example.org")
        .assertFailed("no block that names", "Rule \"block-example.org\" still blocks");
    rules("allow", "alice@example.com", "erin@example.org")
        .assertFailed("stored, but not in force", "Rule \"block-example.org\" still blocks");

    assertThat(rules("unblock", "alice@example.com", "*@example.org").out().lines())
        .containsExactly(
            "Removed the block of everybody at example.org from the rules of sip:alice@example.com.");
    assertThat(explain("dave@example.org")).contains("may watch");
    rules("allow", "alice@example.com", "*@example.org", "--radius", "2km");
    assertThat(explain("*@example.org")).contains("A user at example.org", "within 2 km");
    rules("remove", "alice@example.com", "*@example.org");
    assertThat(explain("dave@example.org")).contains("may not watch");
  }

  @Test
  void aFinalDotChangesNothing() {
    rules("block", "alice@example.com.", "eve@example.org.");
    assertThat(explain("eve@example.org")).contains("may not watch");
  }

  @Test
  void aBlockThatCouldNotHoldIsRefusedAndNotStored() {
    for (String eve : List.of("\u200beve@example.org", "sip:%E2%80%8Beve@example.org")) {
      rules("block", "alice@example.com", eve).assertFailed("invisible character U+200B");
    }
    rules("block", "alice@example.com", "\ufffdeve@example.org").assertFailed("is not a user");
    rules("block", "*@example.com", "eve@example.org").assertFailed("a whole domain");
    rules("block", "alice@example.com", "alice@example.com").assertFailed("always sees its own");
    assertThat(version).isZero();
    assertThat(explain("alice@example.com")).contains("sees the exact location");
  }

  @Test
  void aBlockFailsIfTheXdmsDropsWhatMakesItHold() {
    dropsExtensions = true;
    rules("block", "alice@example.com", "dave@example.org").assertFailed("not in force");
  }

  @Test
  void explainCountsARuleWhosePeriodIsNow() {
    String always =
        "<validity><from>2000-01-01T00:00:00Z</from><until>2999-01-01T00:00:00Z</until></validity>";
    String all = "<provide-location xmlns='urn:ietf:params:xml:ns:geolocation-policy'/>";
    document =
        RULESET.formatted(
            THEIRS.replace("</identity>", "</identity>" + always).replace("<x:sh", all + "<x:sh"));
    assertThat(explain("dave@example.org")).contains("and sees the exact location");
  }

  @Test
  void whatIsNotRulesIsLeftAlone() {
    document = "<html/>";
    rules("allow", "alice@example.com", "bob@example.com")
        .assertFailed("cannot be read", "not a ruleset");
    assertThat(version).isZero();
  }

  @Test
  void aUriWithoutRulesMayFollowTheOthers() {
    document = null;
    for (Run look :
        List.of(rules("show", "+15550100"), rules("explain", "+15550100", "b@example.com"))) {
      assertThat(look.out()).contains("If the Target has a SIP URI with rules, it follows those");
    }
    assertThat(rules("allow", "+15550100", "carol@example.com").out()).hasLineCount(1);
  }

  @Test
  void underAGpmNoEditClaimsToHold() {
    environment.put("LOCSIP_GPM_URL", root());
    rules("block", "alice@example.com", "dave@example.org")
        .assertFailed("not in force", "the GPM alone decides");
    Run json = rules("block", "alice@example.com", "dave@example.org", "--json");
    assertThat(json.status()).isOne();
    assertThat(json.out()).contains("\"inForce\":false");
    assertThat(rules("allow", "alice@example.com", "bob@example.com", "--json").out())
        .contains("\"inForce\":false");
    assertThat(rules("show", "alice@example.com").out()).contains("the GPM alone decides");
    assertThat(rules("explain", "alice@example.com", "dave@example.org").out())
        .contains("the GPM alone decides");
  }

  @Test
  void norDoesOneBesideARuleWhoseListIsGone() {
    version = 1;
    document =
        RULESET.formatted(
            """
            <rule id="kin"><conditions><external-list xmlns="urn:oma:xml:xdm:common-policy">
            <entry anc="%s/resource-lists/users/sip:alice@example.com/index/~~/resource-lists/list%%5B1%%5D"/>
            </external-list></conditions></rule>"""
                .formatted(root()));
    assertThat(rules("allow", "alice@example.com", "bob@example.com").out())
        .startsWith("Stored, but not in force: ")
        .containsPattern("The rules are not in force: a list of rule .?kin.? does not resolve");
    assertThat(rules("block", "alice@example.com", "dave@example.org").out())
        .contains("is blocked from", "The other rules are not in force");
    assertThat(rules("remove", "alice@example.com", "kin").out())
        .startsWith("Removed")
        .hasLineCount(1);
  }

  @Test
  void aListUnderThePublicRootIsResolvedAsTheServerDoes() {
    builtIn = true;
    environment.put("LOCSIP_XCAP_PUBLIC_ROOT", "https://xcap.example.com/services");
    lists =
        "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>"
            + "<list><entry uri='sip:bob@example.com'/></list></resource-lists>";
    String listed =
        "<external-list xmlns='urn:oma:xml:xdm:common-policy'><entry anc='https://xcap.example.com"
            + "/services/resource-lists/users/sip:alice@example.com/index/~~/resource-lists/list[1]'/></external-list>";
    document = RULESET.formatted(THEIRS.replaceFirst("<identity>.*</identity>", listed));

    assertThat(explain("bob@example.com")).contains("may watch").doesNotContain("not in force");
  }

  private String explain(String watcher) {
    return rules("explain", "alice@example.com", watcher).out();
  }

  private String root() {
    return "http://127.0.0.1:" + xdms.getAddress().getPort() + "/xcap";
  }

  private Run rules(String... arguments) {
    if (builtIn) {
      environment.remove("LOCSIP_XCAP_ROOT");
      environment.put("LOCSIP_HTTP_PORT", Integer.toString(xdms.getAddress().getPort()));
    } else {
      environment.put("LOCSIP_XCAP_ROOT", root());
    }
    String[] all = ("rules " + String.join(" ", arguments)).split(" ");
    return Run.of(Run.context(folder, environment), all);
  }

  private void serve(HttpExchange exchange) throws IOException {
    exchange.getResponseHeaders().set(ServerCredential.ANSWER_HEADER, "1");
    boolean put = exchange.getRequestMethod().equals("PUT");
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    if (lists != null
        && exchange.getRequestURI().getPath().startsWith("/xcap-root/resource-lists/")) {
      exchange.sendResponseHeaders(200, 0);
      exchange.getResponseBody().write(lists.getBytes(UTF_8));
      exchange.close();
      return;
    }
    if (!put && (document == null || !exchange.getRequestURI().getPath().endsWith("/loc-rules"))) {
      exchange.sendResponseHeaders(404, -1);
      exchange.close();
      return;
    }
    if (put && version == 0 && document != null) {
      document = RULESET.formatted(THEIRS);
      version++;
    }
    boolean stale =
        put
            && document != null
            && !("\"" + version + '"').equals(exchange.getRequestHeaders().getFirst("If-Match"));
    if (put && !stale) {
      document = dropsExtensions ? body.replaceAll("<override[^>]*>", "") : body;
      version++;
    }
    byte[] answer = put ? new byte[0] : document.getBytes(UTF_8);
    exchange.getResponseHeaders().set("ETag", "\"" + version + '"');
    exchange.sendResponseHeaders(stale ? 412 : 200, put ? -1 : answer.length);
    exchange.getResponseBody().write(answer);
    exchange.close();
  }
}
