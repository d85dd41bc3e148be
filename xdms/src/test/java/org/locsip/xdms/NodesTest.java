package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.settings.Settings;

/** Elements, attributes and namespace bindings, as a client asks for them. */
class NodesTest extends XdmsFixture {
  private static final String BOB_ENTRY = "<entry  uri = 'sip:bob@example.com' x:tag='a>b'/>";
  private static final String DOCUMENT =
      "\uFEFF"
          + """
          <?xml version="1.0"?>
          <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists" xmlns:x="urn:example:x">
            <!-- 𝄞 <list name="old"> -->
            <list name="friends">
              %s
              <entry uri="tel:+15550100"><display-name><![CDATA[</entry>]]></display-name></entry>
              <x:note/>
            </list>
            <list name='a/b &amp; "c"]'/>
          </resource-lists>
          """
              .formatted(BOB_ENTRY)
              .replace("\n", "\r\n");
  private static final String NODE = LISTS + "/~~/resource-lists/";
  private static final String FRIENDS = NODE + "list[@name=\"friends\"]";
  private static final String CAROL = "<entry uri='sip:carol@example.com'/>";

  private String etag;

  @BeforeEach
  void putDocument() {
    etag = given(LISTS, DOCUMENT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "~~/resource-lists/list[1]/entry[1]",
        "~~/*/*[1]/*[001]",
        "~~/resource-lists/list[@name='friends']/entry[@uri=\"sip:bob@example.com\"]",
        "%7E%7E/resource-lists/list%5b1%5d%5B@name=%22fr&%23105;ends%22%5D/entry%5B1%5D",
        "~~/a:resource-lists/list[1]/a:entry[@b:tag='a>b']"
            + "?other(^)(x))xmlns(b=urn:wrong)xmlns(a=urn:ietf:params:xml:ns:resource-lists)"
            + "%20xmlns(b%20=%20urn:example:x)"
      })
  void anElementComesBackAsItWasWritten(String selector) {
    Map<String, String> headers = Map.of("ETag", etag, "Content-Type", "application/xcap-el+xml");
    assertThat(get(LISTS + "/" + selector)).isEqualTo(new Answer(200, headers, BOB_ENTRY));
  }

  @Test
  void aValueInASelectorMayHoldSlashesBracketsAndReferences() {
    assertThat(get(NODE + "list[@name='a/b%20&amp;%20\"c\"]']").text())
        .isEqualTo("<list name='a/b &amp; \"c\"]'/>");
    assertThat(get(FRIENDS + "/entry[@uri='tel:+15550100']/display-name").text())
        .isEqualTo("<display-name><![CDATA[</entry>]]></display-name>");
  }

  @Test
  void attributesAndBindingsCanBeRead() {
    Answer attribute = get(FRIENDS + "/entry[1]/@y:tag?xmlns(y=urn:example:x)");
    assertThat(attribute.text()).isEqualTo("'a>b'");
    assertThat(attribute.headers()).containsEntry("Content-Type", "application/xcap-att+xml");

    Answer bindings = get(FRIENDS + "/*[3]/namespace::*");
    assertThat(bindings.text())
        .isEqualTo(
            "<x:note xmlns=\"urn:ietf:params:xml:ns:resource-lists\" xmlns:x=\"urn:example:x\"/>");
    assertThat(bindings.headers()).containsEntry("Content-Type", "application/xcap-ns+xml");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "list",
        "list[0]",
        "list[3]",
        "list[99999999999999999999]",
        "list[2][@name='friends']",
        "list[@name='old']",
        "list[1]/note",
        "list[1]/@missing",
        "list[1]/entry[1]/@tag",
        "@xmlns",
        "",
        "list[1]/",
        "list[1]//entry",
        "list[last()]",
        "list[@name=friends]",
        "list[@name='&bad;']",
        "list[@name='friends'][1]",
        "list[1]/@name/more"
      })
  void whatSelectsNoSingleNodeGets404(String selector) {
    assertThat(get(NODE + selector).status()).isEqualTo(404);
    assertThat(delete(NODE + selector).status()).isEqualTo(404);
  }

  @Test
  void aPrefixMustBeBoundByTheQueryAndNotByTheDocument() {
    Answer answer = get(FRIENDS + "/x:note");
    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.text()).contains("xmlns(x=");
  }

  @Test
  void bindingsCannotBeWritten() {
    for (Answer answer :
        new Answer[] {put(NODE + "namespace::*", "<a/>"), delete(NODE + "namespace::*")}) {
      assertThat(answer.status()).isEqualTo(405);
      assertThat(answer.headers()).containsEntry("Allow", "GET, HEAD");
    }
  }

  @Test
  void anElementEditLeavesTheRestOfTheTextAlone() {
    String carol = FRIENDS + "/entry[@uri='sip:carol@example.com']";
    Answer created = put(carol, CAROL);
    assertThat(created.status()).isEqualTo(201);
    assertThat(get(LISTS).text())
        .isEqualTo(DOCUMENT.replace("</display-name></entry>", "</display-name></entry>" + CAROL));
    assertThat(get(LISTS).etag()).isEqualTo(created.etag()).isNotEqualTo(etag);

    String longer = "<entry xmlns:x='urn:example:x' uri='sip:carol@example.com'> <x:a/> </entry>";
    assertThat(put(carol, longer).status()).isEqualTo(200);
    assertThat(get(carol).text()).isEqualTo(longer);

    Answer deleted = delete(carol);
    assertThat(deleted.status()).isEqualTo(200);
    assertThat(get(LISTS))
        .extracting(Answer::text, Answer::etag)
        .containsExactly(DOCUMENT, deleted.etag());
    assertThat(events).hasSize(4);
  }

  @Test
  void aBodySavedAsAFileReadsLikeACleanOne() {
    given(FRIENDS + "/entry[3]", "\uFEFF<?xml version='1.0'?>\r\n" + CAROL + "\r\n");
    given(FRIENDS + "/entry[3]/@uri", "\uFEFF'sip:dave@example.com'\r\n");
    assertThat(get(LISTS).text())
        .contains("</entry><entry uri='sip:dave@example.com'/>\r\n    <x:");
  }

  @Test
  void anAttributeIsCreatedReplacedAndDeleted() {
    String lang = FRIENDS + "/entry[2]/display-name/@xml:lang";
    assertThat(put(lang, "\"en\"").status()).isEqualTo(201);
    assertThat(put(lang, "'de'").status()).isEqualTo(200);
    assertThat(get(LISTS).text())
        .isEqualTo(DOCUMENT.replace("<display-name>", "<display-name xml:lang='de'>"));
    assertThat(delete(lang).status()).isEqualTo(200);
    assertThat(get(LISTS).text()).isEqualTo(DOCUMENT);
  }

  @Test
  void aNewAttributeGetsAPrefixThatMeansItsNamespace() {
    given(FRIENDS + "/@y:a?xmlns(y=urn:example:x)", "'1'");
    given(FRIENDS + "/@x:b?xmlns(x=urn:example:other%22)", "'2'");
    assertThat(get(LISTS).text())
        .contains("<list name=\"friends\" x:a='1' xmlns:x1=\"urn:example:other&quot;\" x1:b='2'>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          list[1]/entry[3]       | <entry uri='a'>                   | not-xml-frag
          list[1]/entry[3]       | <entry uri='a'/><entry uri='b'/>  | not-xml-frag
          list[1]/entry[3]       | <entry uri='a'/></list><list>     | not-xml-frag
          list[1]/entry[3]       | <!-- --><entry uri='a'/>          | not-xml-frag
          list[1]/entry[3]       | <y:entry uri='a'/>                | not-xml-frag
          list[1]/entry[1]       | ``                                | not-xml-frag
          list[1]/entry[1]       | text                              | not-xml-frag
          list[1]/@name          | bare                              | not-xml-att-value
          list[1]/@name          | 'a' x:b='c'                       | not-xml-att-value
          list[1]/@name          | 'a<b'                             | not-xml-att-value
          list[1]/@name          | 'a&b'                             | not-xml-att-value
          list[3]/entry          | <entry uri='a'/>                  | no-parent
          list/entry             | <entry uri='a'/>                  | no-parent
          list[3]/@name          | 'a'                               | no-parent
          list[1]/entry[4]       | <entry uri='a'/>                  | cannot-insert
          list[1]/entry[0]       | <entry uri='a'/>                  | cannot-insert
          list[1]/entry          | <entry uri='a'/>                  | cannot-insert
          list[1]/entry[1]       | <list/>                           | cannot-insert
          list[@name='new']      | <list name='other'/>              | cannot-insert
          list[@name='friends']  | <list name='other'/>              | cannot-insert
          list[3]                | <list xmlns='urn:example:x'/>     | cannot-insert
          list[@name='friends']/@name | 'other'                      | cannot-insert
          list[1]/@xmlns         | 'urn:example:x'                   | cannot-insert
          list[1]/entry[3]       | <entry/>                          | schema-validation-error
          list[1]/@colour        | 'red'                             | schema-validation-error
          list[2]/@name          | 'friends'                         | uniqueness-failure
          list[2]/external       | <external anchor='lists'/>        | constraint-failure
          """)
  void aRefusedPutChangesNothing(String selector, String body, String error) {
    assertThat(put(NODE + selector, body).outcome()).isEqualTo(error);
    assertThat(get(LISTS).etag()).isEqualTo(etag);
  }

  @Test
  void theRootCanBeReplacedButNotRenamedOrRemoved() {
    assertThat(put(LISTS + "/~~/other", "<other/>").outcome()).isEqualTo("cannot-insert");
    assertThat(delete(LISTS + "/~~/resource-lists").outcome()).isEqualTo("schema-validation-error");
    given(LISTS + "/~~/resource-lists", lists(""));
    assertThat(get(LISTS).text())
        .isEqualTo("\uFEFF<?xml version=\"1.0\"?>\r\n" + lists("") + "\r\n");
  }

  @Test
  void aDeletionMustBeIdempotentAndLeaveAValidDocument() {
    assertThat(delete(FRIENDS + "/entry[1]").outcome()).isEqualTo("cannot-delete");
    assertThat(delete(FRIENDS + "/entry[1]/@uri").outcome()).isEqualTo("schema-validation-error");
    assertThat(get(LISTS).etag()).isEqualTo(etag);
    assertThat(delete(FRIENDS + "/entry[2]").status()).isEqualTo(200);
  }

  @Test
  void noParentNamesTheNearestAncestor() {
    String home = ROOT + "/resource-lists/users/sip:alice@example.com/";
    assertThat(put(FRIENDS + "/list/entry?xmlns(a=b)", CAROL).text())
        .contains(
            "<ancestor>"
                + home
                + "index/~~/resource-lists/list%5B@name=%22friends%22%5D?xmlns(a=b)</ancestor>");
    assertThat(put(LISTS + "2/~~/resource-lists/list", "<list/>").text())
        .contains("<ancestor>" + home + "</ancestor>");
    assertThat(put(LISTS + "/below", lists("")).text())
        .contains("<ancestor>" + home + "</ancestor>");
  }

  @Test
  void nodesShareTheDocumentsEntityTag() {
    String third = FRIENDS + "/entry[3]";
    assertThat(get(FRIENDS, "If-None-Match", etag).status()).isEqualTo(304);
    assertThat(put(third, CAROL, "If-None-Match", "*").status()).isEqualTo(412);
    String next = put(third, CAROL, "If-Match", etag).etag();
    assertThat(delete(third, "If-Match", etag).status()).isEqualTo(412);
    assertThat(delete(third, "If-Match", next).status()).isEqualTo(200);
  }

  @Test
  void eachKindOfBodyHasItsMediaType() {
    Answer wrong = put(FRIENDS + "/entry[3]", CAROL, "Content-Type", "application/xml");
    assertThat(wrong.status()).isEqualTo(415);
    assertThat(wrong.text()).contains("application/xcap-el+xml");
    assertThat(put(LISTS, DOCUMENT, "Content-Type", "application/xcap-el+xml").status())
        .isEqualTo(415);
    assertThat(put(LISTS, DOCUMENT, "Content-Encoding", "gzip").status()).isEqualTo(415);
    String spelled = "Application/Resource-Lists+XML ; charset=utf-8";
    assertThat(put(LISTS, DOCUMENT, "Content-Type", spelled).status()).isEqualTo(200);
  }

  @Test
  void anEditCannotLeaveUtf8() {
    String name = NODE + "list[1]/@name";
    assertThat(send("PUT", name, "'café'".getBytes(ISO_8859_1)).outcome()).isEqualTo("not-utf-8");
    given(LISTS, "<?xml version='1.0' encoding='US-ASCII'?>" + lists("<list/>"));
    assertThat(put(name, "'café'").outcome()).isEqualTo("not-utf-8");
  }

  @Test
  void theLimitsHoldForTheResultOfAnEdit() {
    String deep = "<list>".repeat(63) + "</list>".repeat(63);
    assertThat(put(FRIENDS + "/*[3][@name='d']", deep).outcome()).isEqualTo("constraint-failure");

    configure(Map.of(Settings.LIMIT_XCAP_DOCUMENT, DOCUMENT.length() + 20));
    assertThat(put(FRIENDS + "/entry[3]", CAROL).status()).isEqualTo(413);
    assertThat(get(LISTS).etag()).isEqualTo(etag);
  }

  @Test
  void aDocumentOverALoweredLimitCanStillBeReadAndCutDown() {
    given(LISTS, lists("<list>".repeat(40) + "</list>".repeat(40)));
    configure(Map.of(Settings.LIMIT_XML_DEPTH, 16, Settings.LIMIT_XCAP_DOCUMENT, 10));
    assertThat(get(NODE + "list/list").status()).isEqualTo(200);
    assertThat(delete(NODE + "list/list").status()).isEqualTo(200);
  }

  @Test
  void aRefusalQuotesOnlyTheStartOfALongPrefix() {
    Answer answer = get(LISTS + "/~~/" + "p".repeat(5_000) + ":resource-lists");
    assertThat(answer.text()).contains("xmlns(ppp").hasSizeLessThan(200);
  }
}
