package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;

class DocumentsTest extends XdmsFixture {
  private static final String ONE = lists("<list name='one'/>");
  private static final String TWO = lists("<list name='two'/>");

  @Test
  void aDocumentIsCreatedReplacedAndDeleted() {
    assertThat(get(LISTS).status()).isEqualTo(404);
    Answer created = put(LISTS, ONE);
    assertThat(created.status()).isEqualTo(201);

    Answer replaced = put(LISTS, TWO);
    assertThat(replaced.status()).isEqualTo(200);
    assertThat(replaced.text()).isEmpty();
    assertThat(replaced.etag()).matches("\"\\w+\"").isNotEqualTo(created.etag());
    Map<String, String> headers =
        Map.of("ETag", replaced.etag(), "Content-Type", "application/resource-lists+xml");
    assertThat(get(LISTS)).isEqualTo(new Answer(200, headers, TWO));

    assertThat(delete(LISTS)).isEqualTo(new Answer(200, Map.of(), ""));
    assertThat(get(LISTS).status()).isEqualTo(404);
    assertThat(delete(LISTS).status()).isEqualTo(404);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "\uFEFF",
        "\uFEFF<?xml version='1.0' encoding='utf-8'?>\r\n<!-- <a> -->\r\n",
        "<?xml version=\"1.0\" standalone='yes' ?><?pi <b> ?>"
      })
  void aDocumentComesBackAsItWasPut(String prolog) {
    String document =
        prolog + lists("\r\n\t<list  name = '&#x41;&amp; 𝄞 é'></list >") + "\r\n\r\n";
    given(LISTS, document);
    assertThat(get(LISTS).text()).isEqualTo(document);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "UTF-32", "ISO-8859-1"})
  void anotherEncodingIsRefusedByName(String charset) {
    byte[] body = lists("<list name='café'/>").getBytes(Charset.forName(charset));
    Answer answer = send("PUT", LISTS, body);
    assertThat(answer.outcome()).isEqualTo("not-utf-8");
    assertThat(answer.text()).contains("only UTF-8");
  }

  @Test
  void asciiIsUtf8ButLatin1IsNot() {
    assertThat(put(LISTS, "<?xml version='1.0' encoding='us-ascii'?>" + ONE).status())
        .isEqualTo(201);
    assertThat(put(LISTS, "<?xml version='1.0' encoding='ISO-8859-1'?>" + ONE).outcome())
        .isEqualTo("not-utf-8");
  }

  @Test
  void malformedXmlChangesNothing() {
    String etag = given(LISTS, ONE);
    for (String body :
        List.of(
            "",
            "text",
            lists("<list>"),
            lists("<x:list/>"),
            lists("&nbsp;"),
            ONE + ONE,
            ONE + "\0",
            "\n<?xml version='1.0'?>" + ONE,
            ONE + "<!--",
            "<!DOCTYPE resource-lists []>" + ONE,
            "<?xml version='1.1'?>" + ONE)) {
      assertThat(put(LISTS, body).outcome()).as(body).isEqualTo("not-well-formed");
    }
    assertThat(get(LISTS).etag()).isEqualTo(etag);
    assertThat(events).hasSize(1);
  }

  @Test
  void writesMayBeConditional() {
    assertThat(put(LISTS, ONE, "If-Match", "*").status()).isEqualTo(412);
    String first = put(LISTS, ONE, "If-None-Match", "*").etag();
    assertThat(put(LISTS, TWO, "If-None-Match", "*").status()).isEqualTo(412);
    assertThat(put(LISTS, TWO, "If-None-Match", first).status()).isEqualTo(412);
    assertThat(put(LISTS, TWO, "If-Match", "W/" + first).status()).isEqualTo(412);
    assertThat(get(LISTS).text()).isEqualTo(ONE);

    String second = put(LISTS, TWO, "If-Match", "\"other\", " + first).etag();
    assertThat(put(LISTS, ONE, "If-Match", first).status()).isEqualTo(412);
    assertThat(delete(LISTS, "If-Match", first).status()).isEqualTo(412);
    assertThat(delete(LISTS, "If-Match", second.replace("\"", "")).status()).isEqualTo(200);
  }

  @Test
  void readsMayBeConditional() {
    String etag = given(LISTS, ONE);
    assertThat(get(LISTS, "If-None-Match", etag))
        .isEqualTo(new Answer(304, Map.of("ETag", etag), ""));
    assertThat(get(LISTS, "If-None-Match", "W/" + etag).status()).isEqualTo(304);
    assertThat(get(LISTS, "If-None-Match", "\"other\"").status()).isEqualTo(200);
    assertThat(get(LISTS, "If-Match", "\"other\"").status()).isEqualTo(412);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip%3Aalice%40example.com",
        "sip:alice@EXAMPLE.com;transport=tcp",
        "pres:alice@example.com"
      })
  void everySpellingOfTheOwnerIsOneHome(String xui) {
    given("resource-lists/users/" + xui + "/index", ONE);
    assertThat(get(LISTS).text()).isEqualTo(ONE);
  }

  @Test
  void aPlusAndAnEncodedSlashBelongToTheXui() {
    requester = user(new UserId("tel:+15550100"), new UserId("sip:a/b@example.com"));
    for (String xui : List.of("tel:+1-555-0100", "sip:a%2Fb@example.com")) {
      given("resource-lists/users/" + xui + "/index", ONE);
      assertThat(delete("resource-lists/users/" + xui + "/index").status()).isEqualTo(200);
    }
  }

  @Test
  void aStrangerCannotTellWhetherADocumentExists() {
    List<Answer> absent = asBob();
    String etag = given(LISTS, ONE);

    assertThat(asBob()).isEqualTo(absent).extracting(Answer::status).containsOnly(403);
    assertThat(get(LISTS).etag()).isEqualTo(etag);
  }

  private List<Answer> asBob() {
    requester = user(BOB);
    List<Answer> answers =
        List.of(
            get(LISTS),
            get(LISTS, "If-None-Match", "*"),
            put(LISTS, TWO, "If-None-Match", "*"),
            put(LISTS, "<"),
            delete(LISTS));
    requester = user(ALICE);
    return answers;
  }

  @Test
  void anOperatorWritesAndTheServerOnlyReads() {
    requester = new Requester.Operator();
    given(LISTS, ONE);

    requester = new Requester.Server();
    assertThat(put(LISTS, TWO).status()).isEqualTo(403);
    assertThat(delete(LISTS).status()).isEqualTo(403);
    assertThat(get(LISTS).text()).isEqualTo(ONE);
  }

  @Test
  void observersAreNotifiedOfEachChangeAndCanAlreadyReadIt() {
    List<String> seen = new ArrayList<>();
    observer = observer.andThen(change -> seen.add(get(LISTS).etag()));
    String first = given(LISTS, ONE);
    String second = given(LISTS, TWO);
    delete(LISTS);

    assertThat(seen).containsExactly(first, second, null);
    String a = first.replace("\"", "");
    String b = second.replace("\"", "");
    assertThat(events)
        .containsExactly(
            new DocumentChanged("resource-lists", ALICE, "index", null, a),
            new DocumentChanged("resource-lists", ALICE, "index", a, b),
            new DocumentChanged("resource-lists", ALICE, "index", b, null));
  }

  @Test
  void aFailingObserverGives503() {
    observer =
        change -> {
          throw new IllegalStateException("busy");
        };
    Answer answer = put(LISTS, ONE);
    assertThat(answer.status()).isEqualTo(503);
    assertThat(answer.headers()).containsKey("Retry-After");
    assertThat(get(LISTS).text()).isEqualTo(ONE);
  }

  @Test
  void sizeAndDepthAreLimited() {
    int size = ONE.getBytes(UTF_8).length;
    configure(Map.of(Settings.LIMIT_XCAP_DOCUMENT, size));
    given(LISTS, ONE);
    assertThat(put(LISTS, ONE + " "))
        .extracting(Answer::status, Answer::text)
        .containsExactly(413, "the XCAP document is over the limit of " + size + " bytes\n");

    configure(Map.of());
    given(LISTS, lists("<list>".repeat(63) + "</list>".repeat(63)));
    Answer deep = put(LISTS, lists("<list>".repeat(64) + "</list>".repeat(64)));
    assertThat(deep.outcome()).isEqualTo("constraint-failure");
    assertThat(deep.text()).contains("limit of 64");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "pres-rules/users/sip:alice@example.com/index",
        "resource-lists/users/alice/index",
        "resource-lists/users/sip:alice@example.com",
        "resource-lists/users/sip:alice@example.com/",
        "resource-lists/users/sip:alice@example.com/a%00b",
        "resource-lists/users/sip:alice@example.com/../sip:bob@example.com/index",
        "resource-lists/others/sip:alice@example.com/index",
        "resource-lists/global/index",
        "xcap-caps/users/sip:alice@example.com/index"
      })
  void whatIsNoDocumentGets404(String target) {
    assertThat(get(target).status()).isEqualTo(404);
    assertThat(put(target, ONE).status()).isEqualTo(404);
  }

  @Test
  void aBrokenEscapeGets400AndAnotherMethod405() {
    assertThat(get(LISTS + "%2").status()).isEqualTo(400);
    assertThat(get(LISTS + "%E9").status()).isEqualTo(400);
    Answer post = send("POST", LISTS, new byte[0]);
    assertThat(post.status()).isEqualTo(405);
    assertThat(post.headers()).containsEntry("Allow", "GET, HEAD, PUT, DELETE");
  }
}
