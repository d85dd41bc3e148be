package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Bulk.Status.CREATED;
import static org.locsip.xcap.Bulk.Status.REFUSED;
import static org.locsip.xcap.Bulk.Status.REPLACED;
import static org.locsip.xcap.Bulk.Status.STALE;
import static org.locsip.xcap.Bulk.Status.UNCHANGED;

import com.google.gson.Gson;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.settings.Settings;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xcap.Bulk.Result;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.XcapUri;

class BulkTest extends XdmsFixture {
  private static final Gson GSON = new Gson();
  private static final String SERVICE = services("<service uri='sip:team@x.org'><list/></service>");

  private final List<String> audit = new ArrayList<>();

  @BeforeEach
  void forgetOtherTestsDeletions() {
    store.markApplied(store.pendingChanges(100));
  }

  @Test
  void whatIsWrittenIsServedAndExportedByteForByte() throws IOException {
    String odd = "\uFEFF" + lists("\r\n<list name='Müller 𝄞'/>\t<!-- \\\" -->") + "\r\n";
    given(RULES, rules(""));
    events.clear();

    assertThat(results("write", list("index", odd), aliceRules(rules(" "), null)))
        .extracting(Result::status)
        .containsExactly(CREATED, REPLACED);
    assertThat(get(LISTS).text()).isEqualTo(odd);
    assertThat(events).extracting(DocumentChanged::name).containsExactly("index", "loc-rules");
    assertThat(store.pendingChanges(9)).isEmpty();
    assertThat(audit)
        .hasSize(2)
        .contains("documents-write target=sip:alice@example.com document=resource-lists/index");

    Document[] all = GSON.fromJson(json(send("export")), Document[].class);
    assertThat(all).extracting(Document::content).containsExactly(rules(" "), odd);
    assertThat(json(send("export", all[1]))).isEqualTo("[]");
    assertThat(audit).endsWith("documents-export documents=2");
  }

  @Test
  void theCheckNamesEachFaultAndStoresNothing() throws IOException {
    List<Result> results =
        results(
            "check",
            list("a", lists("<entry/>")),
            list("b", lists("")),
            list("b", lists("")),
            list("..", lists("")),
            list("c", "<resource-lists"),
            new Document("xcap-caps", ALICE.uri(), "index", lists(""), null),
            new Document("resource-lists", "nobody", "index", lists(""), null),
            new Document(XcapUri.LOC_RULES, ALICE.uri(), "index", rules(""), null),
            new Document("rls-services", ALICE.uri(), "index", SERVICE, null),
            new Document("rls-services", BOB.uri(), "index", SERVICE, null),
            list("d", lists("")),
            list("e", lists("")),
            list("f", lists(" ".repeat(2_000))));

    assertThat(results)
        .extracting(Result::fault)
        .satisfiesExactly(
            fault -> assertThat(fault).contains("entry"),
            fault -> assertThat(fault).isEmpty(),
            fault -> assertThat(fault).contains("resource-lists/b", "given twice"),
            fault -> assertThat(fault).contains("no XCAP URI"),
            fault -> assertThat(fault).contains("malformed"),
            fault -> assertThat(fault).contains("the auid must be"),
            fault -> assertThat(fault).contains("the owner"),
            fault -> assertThat(fault).contains("must be named loc-rules"),
            fault -> assertThat(fault).isEmpty(),
            fault -> assertThat(fault).contains("sip:team@x.org", "given twice"),
            fault -> assertThat(fault).isEmpty(),
            fault -> assertThat(fault).contains("limit of 3 documents"),
            fault -> assertThat(fault).contains("limit of 2000 bytes"));
    assertThat(store.directories(List.of(ALICE, BOB))).isEmpty();
    assertThat(events).isEmpty();
  }

  @Test
  void aConditionalWriteLeavesAnothersChange() throws IOException {
    String old = given(RULES, rules("")).replace("\"", "");
    String present = given(RULES, rules(" ")).replace("\"", "");

    for (String etag : List.of(old, Bulk.ABSENT)) {
      assertThat(results("write", aliceRules(rules("  "), etag), list("a", "")))
          .extracting(Result::status)
          .containsExactly(STALE, REFUSED);
    }
    assertThat(get(RULES).text()).isEqualTo(rules(" "));
    assertThat(results("write", aliceRules(rules("  "), present)).get(0).status())
        .isEqualTo(REPLACED);
  }

  @Test
  void aWriteThatIsNotInForceFailsAndItsRepeatAnnouncesIt() throws IOException {
    observer =
        change -> {
          throw new IllegalStateException("cut off");
        };
    assertThat(send("write", list("index", lists(""))).status()).isEqualTo(503);
    assertThat(audit).hasSize(1);
    List<DocumentChanged> pending = store.pendingChanges(9);
    assertThat(pending).hasSize(1);
    store.markApplied(pending);

    observer = events::add;
    String etag = get(LISTS).etag();
    assertThat(results("write", list("index", lists(""))).get(0).status()).isEqualTo(UNCHANGED);
    assertThat(events).hasSize(1);
    assertThat(get(LISTS).etag()).isEqualTo(etag);
  }

  @Test
  void aMalformedRequestIsRefused() throws IOException {
    for (String body : List.of("", "{", "[null]", "[{}]", "[[]]")) {
      assertThat(post("write", "application/json", body).status()).as(body).isEqualTo(400);
    }
    assertThat(post("write", "text/plain", "[]").status()).isEqualTo(415);
    assertThat(post("erase", "application/json", "[]").status()).isEqualTo(404);
  }

  private static Document list(String name, String content) {
    return new Document("resource-lists", "alice@example.com", name, content, null);
  }

  private static Document aliceRules(String content, String etag) {
    return new Document(XcapUri.LOC_RULES, ALICE.uri(), "loc-rules", content, etag);
  }

  private List<Result> results(String action, Document... documents) throws IOException {
    return List.of(GSON.fromJson(json(send(action, documents)), Result[].class));
  }

  private static String json(XcapResponse response) {
    assertThat(response.status()).isEqualTo(200);
    return new String(response.body(), UTF_8);
  }

  private XcapResponse send(String action, Document... documents) throws IOException {
    return post(action, "application/json", GSON.toJson(documents));
  }

  private XcapResponse post(String action, String type, String body) throws IOException {
    Settings settings =
        TestSettings.of(
            Map.of(Settings.LIMIT_USER_DOCUMENTS, 3, Settings.LIMIT_XCAP_DOCUMENT, 2_000));
    return new BulkServer(settings, store, write -> {}, event -> event.changes().forEach(observer))
        .answer(
            new XcapRequest(
                "POST",
                ROOT,
                "bulk/" + action,
                Map.of("content-type", type),
                new ByteArrayInputStream(body.getBytes(UTF_8))),
            line -> audit.add(line.toString()));
  }
}
