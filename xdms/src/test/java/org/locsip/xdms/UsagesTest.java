package org.locsip.xdms;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.settings.Settings;

/** Resource lists, location rules, the capabilities and the directory. */
class UsagesTest extends XdmsFixture {
  private static final String DIRECTORY =
      "org.openmobilealliance.xcap-directory/users/sip:alice@example.com/directory.xml";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <list/><list/><entry uri='sip:a@b'/><entry uri='sip:A@b'/>   | 201
          <list name='n'><list name='n'/></list><entry uri='n'/>       | 201
          <entry uri='a' x:k=''><x:e><entry/></x:e></entry><x:e/>      | 201
          <external anchor='HTTPS://h/l/~~/r/list[@name="n"]'/>        | 201
          <entry-ref ref='resource-lists/users/sip:a@b/index/~~/x'/>   | 201
          <entry/>                                                     | schema-validation-error
          <entry uri='a' name='b'/>                                    | schema-validation-error
          <entry uri='a' other='b'/>                                   | schema-validation-error
          <external/>                                                  | schema-validation-error
          <other/>                                                     | schema-validation-error
          <e xmlns=''/>                                                | schema-validation-error
          text                                                         | schema-validation-error
          <entry uri='a'/><display-name/>                              | schema-validation-error
          <x:e/><entry uri='a'/>                                       | schema-validation-error
          <display-name><x:e/></display-name>                          | schema-validation-error
          <list name='n'/><list name='n'/>                             | uniqueness-failure
          <entry uri='a'/><list/><entry uri='a'/>                      | uniqueness-failure
          <entry-ref ref='a'/><entry-ref ref='a'/>                     | uniqueness-failure
          <external anchor='http://h'/><external anchor='http://h'/>   | uniqueness-failure
          <entry uri='sip:&#x200B;eve@example.com'/>                   | constraint-failure
          <list><entry uri='sip:%E2%80%8Beve@example.com'/></list>     | constraint-failure
          <entry-ref ref='/resource-lists'/>                           | constraint-failure
          <entry-ref ref='http://h/resource-lists'/>                   | constraint-failure
          <external anchor='file:///lists'/>                           | constraint-failure
          """)
  void listsHaveAStructureAndConstraints(String members, String outcome) {
    assertThat(put(LISTS, lists("<list xmlns:x='urn:example:x'>" + members + "</list>")).outcome())
        .isEqualTo(outcome);
  }

  @Test
  void aDocumentOfAnotherUsageIsRefused() {
    assertThat(put(LISTS, rules("")).text()).contains("expected resource-lists of urn:ietf");
    assertThat(put(RULES, lists("")).outcome()).isEqualTo("schema-validation-error");
  }

  @Test
  void aDuplicatesFieldSelectsIt() {
    given(LISTS, lists("<list/><list><entry uri='a'/><entry uri='b'/></list>"));
    String field = "resource-lists/list%5B2%5D/entry%5B2%5D/@uri";
    assertThat(put(LISTS + "/~~/" + field, "'a'").text())
        .contains("<exists field=\"" + field + '"');
  }

  @Test
  void aReportOfManyDuplicatesStaysSmall() {
    assertThat(put(LISTS, lists("<list name='n'/>".repeat(20_000))).text())
        .contains("uniqueness-failure")
        .hasSizeLessThan(2_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <actions><pr:sub-handling>allow</pr:sub-handling></actions>         | 201
          <conditions><e xmlns='urn:example:x'/></conditions>                 | 201
          <actions><pr:sub-handling>confirm</pr:sub-handling></actions>       | constraint-failure
          <conditions><identity><many/></identity><identity><many/></identity></conditions> | constraint-failure
          <conditions><identity><many><except id='sip:&#x200B;eve@example.com'/></many></identity></conditions> | constraint-failure
          <condition/>                                                        | schema-validation-error
          <transformations><gp:provide-locaton/></transformations>            | schema-validation-error
          """)
  void rulesHaveAStructureAndConstraints(String rule, String outcome) {
    assertThat(put(RULES, rules("<rule id='r'>" + rule + "</rule>")).outcome()).isEqualTo(outcome);
  }

  @Test
  void anEditOfRulesIsJudgedLikeAWholeDocument() {
    given(RULES, rules("<rule id='r'><actions/></rule>"));
    String handling =
        RULES
            + "/~~/ruleset/rule[@id='r']/actions/p:sub-handling"
            + "?xmlns(p=urn:ietf:params:xml:ns:pres-rules)";
    assertThat(put(handling, "<pr:sub-handling>block</pr:sub-handling>").status()).isEqualTo(201);
    assertThat(put(handling, "<pr:sub-handling>polite-block</pr:sub-handling>").text())
        .contains(
            "<constraint-failure phrase=\"value of &lt;sub-handling&gt; element not allowed\"");
  }

  @Test
  void rulesUnderAnotherNameAreRefused() {
    assertThat(put(RULES + ".xml", rules("")).text()).contains("must be named loc-rules");
  }

  @Test
  void aUsersDocumentsAreLimitedButRulesAlwaysFit() {
    assertThat(put(LISTS + "x".repeat(251), lists("")).outcome()).isEqualTo("constraint-failure");
    configure(Map.of(Settings.LIMIT_USER_DOCUMENTS, 1));
    given(LISTS, lists(""));
    given(LISTS, lists("<list/>"));
    assertThat(put(LISTS + "2", lists("")).text()).contains("limit of 1 documents");
    assertThat(put(RULES, rules("")).status()).isEqualTo(201);
  }

  @Test
  void anyUserReadsTheCapabilitiesAndNobodyWritesThem() {
    String capabilities = "xcap-caps/global/index";
    Answer answer = get(capabilities);
    assertThat(answer.headers()).containsEntry("Content-Type", "application/xcap-caps+xml");
    assertThat(answer.text())
        .contains("<auid>xcap-caps<", "<namespace>urn:ietf:params:xml:ns:xcap-caps<");
    assertThat(get(capabilities + "/~~/xcap-caps/auids/auid[1]").text())
        .isEqualTo("<auid>org.openmobilealliance.loc-rules</auid>");
    assertThat(get(capabilities, "If-None-Match", answer.etag()).status()).isEqualTo(304);

    requester = new Requester.Operator();
    assertThat(put(capabilities, answer.text()).status()).isEqualTo(405);
  }

  @Test
  void theDirectoryListsItsOwnersDocuments() {
    String empty = get(DIRECTORY).etag();
    String etag = given(LISTS + "%20&%3C", lists(""));

    Answer answer = get(DIRECTORY);
    assertThat(answer.etag()).isNotEqualTo(empty);
    assertThat(answer.headers())
        .containsEntry("Content-Type", "application/vnd.oma.xcap-directory+xml");
    assertThat(answer.text()).containsOnlyOnce("<entry");
    assertThat(get(DIRECTORY + "/~~/xcap-directory/folder[@auid='resource-lists']/entry").text())
        .isEqualTo(
            "<entry uri=\"%s/%s%%20&amp;%%3C\" etag=%s last-modified=\"2030-01-02T03:04:05Z\" size=\"%d\"/>",
            ROOT, LISTS, etag, lists("").length());
    assertThat(delete(DIRECTORY).status()).isEqualTo(405);

    requester = user(BOB);
    assertThat(get(DIRECTORY).status()).isEqualTo(403);
    assertThat(get(DIRECTORY.replace("alice", "bob")).text()).doesNotContain("<entry");
  }

  @Test
  void everyUrlInAnAnswerIsUnderThePublicRoot() {
    String root = "https://xdms.example.net/services/";
    configure(Map.of(Settings.XCAP_PUBLIC_ROOT, root));
    given(LISTS, lists(""));

    assertThat(get(DIRECTORY).text()).contains("uri=\"" + root + LISTS + "\"");
    assertThat(put(LISTS + "/~~/resource-lists/list/list", "<list/>").text())
        .contains("<ancestor>" + root + LISTS);
    assertThat(put(LISTS + "/below", lists("")).text())
        .contains("<ancestor>" + root + "resource-lists/users/");
  }
}
