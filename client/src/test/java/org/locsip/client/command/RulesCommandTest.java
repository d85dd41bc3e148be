package org.locsip.client.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
            "Rule \"work\" no longer covers sip:dave@example.org.");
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
  void whatIsNotRulesIsLeftAlone() {
    document = "<html/>";
    rules("allow", "alice@example.com", "bob@example.com")
        .assertFailed("cannot be read", "not a ruleset");
    assertThat(version).isZero();
  }

  private Run rules(String... arguments) {
    String root = "http://127.0.0.1:" + xdms.getAddress().getPort() + "/xcap";
    String[] all = ("rules " + String.join(" ", arguments)).split(" ");
    return Run.of(Run.surroundings(folder, Map.of("LOCSIP_XCAP_ROOT", root)), all);
  }

  private void serve(HttpExchange exchange) throws IOException {
    boolean put = exchange.getRequestMethod().equals("PUT");
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    if (put && version == 0) {
      document = RULESET.formatted(THEIRS);
      version++;
    }
    boolean stale =
        put && !("\"" + version + '"').equals(exchange.getRequestHeaders().getFirst("If-Match"));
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
