package org.locsip.policy;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.policy.Documents.ALICE;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.KEY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.READER;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.at;
import static org.locsip.policy.Documents.circle;
import static org.locsip.policy.Documents.document;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.polygon;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;

import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.MalformedXmlException;

class RulesReaderTest {
  private static final String ALLOW = "<actions><pr:sub-handling>allow</pr:sub-handling></actions>";

  private static void assertRefused(byte[] document, String kind, String cause) {
    assertThatThrownBy(() -> READER.validate(document))
        .isExactlyInstanceOf(
            kind.equals("schema") ? InvalidDocumentException.class : ConstraintException.class)
        .hasMessageContaining(cause);
  }

  private static void assertShowsBobNothing(byte[] document) throws Exception {
    Decision decision = READER.readStored(document).decide(BOB, true, NOW);
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.NOTHING);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          schema     | must not hold text       | carol
          schema     | is not allowed in        | <other-identity/>
          schema     | without a namespace      | <identity xmlns=''/>
          schema     | no attribute domian      | <identity><many domian='example.org'/></identity>
          schema     | no attribute x:domain    | <identity><many x:domain='example.org'/></identity>
          schema     | no attribute xsi:nil     | <identity xsi:nil='true'/>
          schema     | many must not hold text  | <identity><many>example.org</many></identity>
          schema     | needs the attribute id   | <identity><one/></identity>
          schema     | not allowed in identity  | <identity><many/><except id='sip:bob@example.com'/></identity>
          schema     | needs the attribute anc  | <o:external-list><o:entry/></o:external-list>
          schema     | in pairs                 | <validity/>
          schema     | in pairs                 | <validity><from>2020-01-01T00:00:00Z</from></validity>
          schema     | with a zone              | <validity><from>2020-01-01T00:00:00</from><until>2040-01-01T00:00:00</until></validity>
          schema     | with a zone              | <validity><from>2020-02-30T00:00:00Z</from><until>2040-01-01T00:00:00Z</until></validity>
          constraint | not a sip or tel URI     | <identity><many><except id='bob@example.com'/></many></identity>
          constraint | an id or a domain        | <identity><many><except/></many></identity>
          constraint | not a domain name        | <identity><many><except domain='*.com'/></many></identity>
          constraint | not a domain name        | <identity><many domain=''/></identity>
          constraint | only one of identity     | <identity><many/></identity><o:anonymous-request/>
          constraint | needs a location         | <gp:location-condition/>
          constraint | needs a profile          | <gp:location-condition><gp:location/></gp:location-condition>
          """)
  void aFlawedConditionIsRefusedOrElseGrantsNothing(String kind, String cause, String condition)
      throws Exception {
    byte[] document = document(rule("r", condition, "allow", ALL));
    assertRefused(document, kind, cause);
    assertShowsBobNothing(document);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          schema     | must not hold text  | <gp:provide-location>city</gp:provide-location>
          schema     | no attribute radius | <gp:provide-location radius='500'/>
          schema     | is not allowed in   | <gp:provide-location><gp:provide-geo radius='5'/></gp:provide-location>
          schema     | must be none        | <gp:provide-location><lp:provide-civic>town</lp:provide-civic></gp:provide-location>
          schema     | a whole number      | <gp:provide-location><lp:provide-geo radius='2,000'/></gp:provide-location>
          schema     | a whole number      | <gp:provide-location><lp:provide-geo radius='2.000'/></gp:provide-location>
          schema     | true or false       | <gp:keep-rule-reference>yes</gp:keep-rule-reference>
          schema     | a language tag      | <gp:set-note-well xml:lang='no tag'/>
          schema     | is not allowed in   | <gp:location-condition/><gp:provide-location/>
          constraint | at least 1 metre    | <gp:provide-location><lp:provide-geo/></gp:provide-location>
          constraint | at least 1 metre    | <gp:provide-location><lp:provide-geo radius='-5'/></gp:provide-location>
          constraint | needs a child       | <gp:provide-location profile='civic-transformation'/>
          constraint | not be negative     | <gp:set-retention-expiry>-1</gp:set-retention-expiry>
          """)
  void aFlawedTransformationIsRefusedOrElseGrantsNothing(
      String kind, String cause, String transformation) throws Exception {
    byte[] document = document(rule("r", IS_BOB, "allow", transformation));
    assertRefused(document, kind, cause);
    assertShowsBobNothing(document);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<condition><o:anonymous-request/></condition>",
        "<x:conditions><o:anonymous-request/></x:conditions>",
        "<conditions><o:anonymous-request/></conditions><conditions/>",
        "<o:anonymous-request/>"
      })
  void conditionsThatAreMislaidDoNotLeaveARuleForEverybody(String conditions) throws Exception {
    byte[] document = document("<rule id='r'>" + conditions + ALLOW + "</rule>");
    assertThatThrownBy(() -> READER.read(document))
        .isExactlyInstanceOf(InvalidDocumentException.class);
    assertThat(READER.readStored(document).decide(BOB, true, NOW).admitted()).isFalse();
  }

  @Test
  void aMisspeltNameIsLeftOutOfAnAllowButNeverOutOfABlock() throws Exception {
    String names = "<identity><one id='carol'/><one id='sip:bob@example.com'/></identity>";
    assertRefused(document(rule("r", names, "allow", "")), "constraint", "\"carol\" is not");
    assertThat(rules(rule("r", names, "allow", "")).decide(BOB, false, NOW).admitted()).isTrue();
    assertThat(READER.readStored(document(rule("r", names, "block", ""))).decide(CAROL, true, NOW))
        .hasToString("refused");
  }

  @Test
  void subHandlingHasThePhraseOfTheSpecification() throws Exception {
    assertThatThrownBy(() -> READER.validate(document(rule("r", "", "confirm", ""))))
        .isInstanceOf(ConstraintException.class)
        .hasMessage("value of <sub-handling> element not allowed");
    byte[] both = document(rule("r", "", "allow</pr:sub-handling><pr:sub-handling>block", ALL));
    assertRefused(both, "constraint", "only one sub-handling");
    assertShowsBobNothing(both);
  }

  @Test
  void harmlessFlawsAreRefusedOnlyOnTheWayIn() throws Exception {
    String allow = rule("r", IS_BOB, "allow", "");
    Map<String, byte[]> flawed =
        Map.of(
            "must be unique", document(allow, allow),
            "an XML name", document(rule("1", IS_BOB, "allow", "")),
            "at least one", document(allow, rule("s", "<identity/>", "allow", "")),
            "the order must be", document("<rule id='r'>" + ALLOW + "<conditions/></rule>"));
    for (Map.Entry<String, byte[]> flaw : flawed.entrySet()) {
      assertRefused(flaw.getValue(), "schema", flaw.getKey());
      assertThat(READER.read(flaw.getValue()).decide(BOB, false, NOW).admitted()).isTrue();
    }
  }

  @Test
  void aLocationConditionMayStandBesideOneIdentityCondition() {
    String place = at("geodetic", circle("1 2", 3));
    assertThatCode(() -> READER.validate(document(rule("r", IS_BOB + place, "allow", ALL))))
        .doesNotThrowAnyException();
    assertRefused(document(rule("r", place + place, "", "")), "constraint", "only one location");
  }

  @Test
  void anImpossiblePlaceIsRefusedWithoutItsCoordinates() throws Exception {
    Map<String, String> places =
        Map.of(
            "latitude", circle("95.4321 16", 10),
            "exactly one shape", circle("48.2 16.37", 10) + "<x:but/>",
            "crosses itself", polygon("48 16 49.4321 17 48 17 49 16 48 16"),
            "limit of 8 vertices",
                polygon(
                    "48 16 48 16.2 48 16.4 48 16.6 48 16.8 48 17 49 17 49.4321 16.5 49 16 48 16"));
    for (Map.Entry<String, String> place : places.entrySet()) {
      byte[] document = document(rule("r", at("geodetic", place.getValue()), "allow", ALL));
      assertRefused(document, "constraint", place.getKey());
      assertThatThrownBy(() -> READER.validate(document)).hasMessageNotContaining("4321");
      assertShowsBobNothing(document);
    }
  }

  @Test
  void locationConditionsAreBounded() {
    String many = "<ca:A1>x</ca:A1>".repeat(RulesGrammar.MAX_LOCATION_PARTS + 1);
    assertRefused(document(rule("r", at("civic", many), "", "")), "constraint", "over 2000");
  }

  @Test
  void theOutlinesOfAllRulesAreBounded() throws Exception {
    String vast = at("geodetic", polygon("1 1 1 90 80 1 1 1"));
    String[] rules = new String[101];
    Arrays.setAll(rules, i -> rule("r" + i, IS_BOB + vast, "allow", ""));
    rules[100] = rule("last", IS_BOB + at("geodetic", circle("48.2 16.37", 9)), "allow", ALL);
    assertRefused(document(rules), "constraint", "limit of 400000 outline points");
    assertShowsBobNothing(document(rules));
  }

  @Test
  void anAddressAndADomainAreBounded() throws Exception {
    READER.validate(document(rule("r", at("civic", "<x:a>1</x:a>".repeat(64)), "", "")));
    String parts = at("civic", "<x:a>1</x:a>".repeat(65));
    assertRefused(document(rule("r", parts, "", "")), "constraint", "limit of 64 elements");
    String domain = "<identity><many domain='" + "a.".repeat(127) + "aa'/></identity>";
    assertRefused(document(rule("r", domain, "", "")), "constraint", "not a domain name");
  }

  @Test
  void extensionsAreAcceptedAndGrantNothing() throws Exception {
    String unknown = "<x:all/><gp:provide-location><x:fuzzy>text</x:fuzzy></gp:provide-location>";
    byte[] document = document(rule("r", IS_BOB, "allow", unknown));
    READER.validate(document);
    assertShowsBobNothing(document);
  }

  @Test
  void aHugeRadiusShowsNothing() throws Exception {
    Grant grant =
        rules(rule("r", "", "allow", geo("4294967297")))
            .decide(BOB, false, NOW)
            .grantFor(SOMEWHERE);
    assertThat(grant.apply(SOMEWHERE, new Obscurer(KEY, ALICE, Map.of()))).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "<a", "<!DOCTYPE a><a/>"})
  void whatIsNotXmlIsMalformed(String text) {
    assertThatThrownBy(() -> READER.readStored(text.getBytes(UTF_8)))
        .isInstanceOf(MalformedXmlException.class);
  }

  @Test
  void anotherRootIsNotRules() {
    assertThatThrownBy(() -> READER.readStored("<ruleset/>".getBytes(UTF_8)))
        .hasMessageContaining("must be ruleset in urn:ietf:params:xml:ns:common-policy");
  }

  @Test
  void aFileAsWindowsSavesItReadsTheSame() throws Exception {
    String rule =
        rule("r", IS_BOB + at("civic", "<ca:A3>Köln</ca:A3>"), "<![CDATA[allow]]>", geo(5));
    String saved = new String(document(rule), UTF_8).replace("><", ">\r\n\t<");
    assertThat(READER.read(saved.getBytes(UTF_16))).isEqualTo(rules(rule));
    assertThat(READER.read(("\uFEFF" + saved).getBytes(UTF_8))).isEqualTo(rules(rule));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "<ca:country/><ca:A3> </ca:A3>",
        "<ca:civicAddress/>",
        "<ca:civicAddress><ca:A3>&#160;</ca:A3></ca:civicAddress>",
        "<x:desk/>",
        "<ca:country>AT</ca:country><ca:A3/>"
      })
  void aCivicConditionWithAnEmptyElementMatchesNothing(String content) throws Exception {
    byte[] document = document(rule("r", IS_BOB + at("civic", content), "allow", ALL));
    Fix vienna = Fix.of(NOW, CivicAddress.of(Map.of("country", "AT", "A3", "Wien")));
    Decision decision = READER.readStored(document).decide(BOB, true, NOW);

    assertRefused(document, "constraint", "with a value");
    assertThat(decision.admitted()).isTrue();
    assertThat(decision.grantFor(vienna)).isEqualTo(Grant.NOTHING);
  }
}
