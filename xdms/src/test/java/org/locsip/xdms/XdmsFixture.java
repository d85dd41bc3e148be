package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xdms.store.Database;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.usage.Usage;

/** An XCAP server on H2, empty for each test, and a terse way to ask it. Alice asks by default. */
abstract class XdmsFixture {
  static final String ROOT = "http://xcap.example.com/xcap-root";
  static final UserId ALICE = new UserId("sip:alice@example.com");
  static final UserId BOB = new UserId("sip:bob@example.com");
  static final String LISTS = "resource-lists/users/sip:alice@example.com/index";
  static final String SERVICES = "rls-services/users/sip:alice@example.com/index";
  static final String RULES =
      "org.openmobilealliance.loc-rules/users/sip:alice@example.com/loc-rules";

  private static Database database;
  static DocumentStore store;

  final List<DocumentChanged> events = new ArrayList<>();
  Consumer<DocumentChanged> observer = events::add;
  Requester requester = user(ALICE);
  private XcapServer server;

  record Answer(int status, Map<String, String> headers, String text) {
    String etag() {
      return headers.get("ETag");
    }

    /** The status or, for a 409, the name of its error element. */
    String outcome() {
      return status == 409 ? text.replaceFirst("(?s).*?\n  <([a-z0-9-]+).*", "$1") : "" + status;
    }
  }

  @BeforeAll
  static void openDatabase(@TempDir Path data) {
    database = Database.open(TestSettings.of(Map.of(Settings.DATA, data)));
    Instant now = Instant.parse("2030-01-02T03:04:05Z");
    store = new DocumentStore(database, Clock.fixed(now, ZoneOffset.UTC));
  }

  @AfterAll
  static void closeDatabase() {
    database.close();
  }

  @BeforeEach
  void startServer() {
    configure(Map.of());
  }

  @AfterEach
  void deleteDocuments() {
    for (UserId owner : List.of(ALICE, BOB)) {
      store.directory(owner).forEach(entry -> store.delete(entry.id(), entry.etag()));
    }
  }

  void configure(Map<Setting<?>, Object> settings) {
    server =
        new XcapServer(
            TestSettings.of(settings), store, write -> {}, change -> observer.accept(change));
  }

  static Requester user(UserId... identities) {
    return new Requester.User(Set.of(identities));
  }

  static String lists(String content) {
    return "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>"
        + content
        + "</resource-lists>";
  }

  static String services(String content) {
    return "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'"
        + " xmlns:rl='urn:ietf:params:xml:ns:resource-lists'>"
        + content
        + "</rls-services>";
  }

  static String rules(String content) {
    return "<ruleset xmlns='urn:ietf:params:xml:ns:common-policy'"
        + " xmlns:pr='urn:ietf:params:xml:ns:pres-rules'"
        + " xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'>"
        + content
        + "</ruleset>";
  }

  Answer get(String target, String... headers) {
    return send("GET", target, new byte[0], headers);
  }

  Answer delete(String target, String... headers) {
    return send("DELETE", target, new byte[0], headers);
  }

  Answer put(String target, String body, String... headers) {
    return send("PUT", target, body.getBytes(UTF_8), headers);
  }

  /** Puts what a test starts from, and returns its entity tag. */
  String given(String target, String body) {
    Answer answer = put(target, body);
    assertThat(answer.status()).as(answer.text()).isIn(200, 201);
    return answer.etag();
  }

  /** Headers alternate between name and value. The Content-Type is the right one unless given. */
  Answer send(String method, String target, byte[] body, String... headers) {
    Map<String, String> all = new HashMap<>(Map.of("content-type", mediaType(target)));
    for (int i = 0; i < headers.length; i += 2) {
      all.put(headers[i].toLowerCase(Locale.ROOT), headers[i + 1]);
    }
    XcapRequest request =
        new XcapRequest(method, ROOT, target, all, new ByteArrayInputStream(body));
    try {
      XcapResponse response = server.answer(requester, request);
      return new Answer(response.status(), response.headers(), new String(response.body(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String mediaType(String target) {
    if (target.contains("/~~/")) {
      return target.contains("/@") ? "application/xcap-att+xml" : "application/xcap-el+xml";
    }
    return Usage.of(target.split("/")[0]).map(Usage::mediaType).orElse("text/xml");
  }
}
