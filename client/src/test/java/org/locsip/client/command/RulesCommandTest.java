package org.locsip.client.command;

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
  private volatile int version;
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
        .containsExactly(
            "sip:dave@example.org is blocked from watching sip:alice@example.com.",
            "Rule \"work\" no longer covers sip:dave@example.org.",
            "If the Target has a tel URI with rules of its own, block the watcher there too.");
    assertThat(document).contains("<x:shoes", "<except id=\"sip:dave@example.org\"/>");
    assertThat(rules("explain", "alice@example.com", "dave@example.org").out().lines())
        .containsExactly(
            "sip:dave@example.org may not watch sip:alice@example.com, and sees nothing.",
            "This rule decides:",
            "  dave  sip:dave@example.org may not subscribe");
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
  void whatIsNotRulesIsLeftAlone() {
    document = "<html/>";
    rules("allow", "alice@example.com", "bob@example.com")
        .assertFailed("cannot be read", "not a ruleset");
    assertThat(version).isZero();
  }

  @Test
  void aFirstDocumentIsPointedOutSinceItHidesTheOtherUris() {
    document = null;
    for (Run look :
        List.of(rules("show", "+15550100"), rules("explain", "+15550100", "b@example.com"))) {
      assertThat(look.out()).contains("If the Target has a SIP URI with rules, it follows those");
    }
    assertThat(rules("allow", "+15550100", "bob@example.com").out()).contains("new rule document");
    assertThat(rules("allow", "+15550100", "carol@example.com").out()).hasLineCount(1);
  }

  @Test
  void underAGpmNoEditClaimsToHold() {
    environment.put("LOCSIP_GPM_URL", root());
    assertThat(rules("block", "alice@example.com", "dave@example.org").out())
        .startsWith("Stored, but not in force: ")
        .contains("the GPM alone decides");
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
    assertThat(rules("remove", "alice@example.com", "kin").out())
        .startsWith("Removed")
        .hasLineCount(1);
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
    return Run.of(Run.surroundings(folder, environment), all);
  }

  private void serve(HttpExchange exchange) throws IOException {
    exchange.getResponseHeaders().set(ServerCredential.ANSWER_HEADER, "1");
    boolean put = exchange.getRequestMethod().equals("PUT");
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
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
      document = body;
      version++;
    }
    byte[] answer = put ? new byte[0] : document.getBytes(UTF_8);
    exchange.getResponseHeaders().set("ETag", "\"" + version + '"');
    exchange.sendResponseHeaders(stale ? 412 : 200, put ? -1 : answer.length);
    exchange.getResponseBody().write(answer);
    exchange.close();
  }
}
