package org.locsip.xdms;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.settings.Settings;

class RlsServicesTest extends XdmsFixture {
  private static final String BOBS = SERVICES.replace("alice", "bob");
  private static final String INDEX = "rls-services/global/index";
  private static final String FLEET = "sip:fleet@example.com;a=1;b=2";

  private static String service(String uri) {
    return "<service uri='" + uri + "'><list/></service>";
  }

  private Answer as(Requester other, Supplier<Answer> request) {
    requester = other;
    Answer answer = request.get();
    requester = user(ALICE);
    return answer;
  }

  private Answer bobDefines(String uri) {
    return as(user(BOB), () -> put(BOBS, services(service(uri))));
  }

  private Answer index(String selector) {
    return as(new Requester.Server(), () -> get(INDEX + selector));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <list><rl:entry uri='a'/></list><packages><package>presence</package></packages> | 201
          <resource-list> http://h/x/resource-lists/users/sip%3Aalice%40example.com/i/~~/l </resource-list> | 201
          <resource-list>http://h/resource-lists/users/sip:bob@example.com/i/~~/l</resource-list> | constraint-failure
          <resource-list>http://h/rls-services/users/sip:alice@example.com/i/~~/l</resource-list> | constraint-failure
          <resource-list>/resource-lists/users/sip:alice@example.com/i/~~/l</resource-list>       | constraint-failure
          <list><rl:external anchor='a'/></list>                  | constraint-failure
          <packages/>                                             | schema-validation-error
          <list/><list/>                                          | schema-validation-error
          <list><entry uri='a'/></list>                           | schema-validation-error
          <list><rl:entry uri='a'/><rl:entry uri='a'/></list>     | uniqueness-failure
          """)
  void servicesHaveAStructureAndConstraints(String content, String outcome) {
    String service = "<service uri='" + FLEET + "'>" + content + "</service>";
    assertThat(put(SERVICES, services(service)).outcome()).isEqualTo(outcome);
  }

  @Test
  void aFieldInAnotherNamespaceBindsItsPrefix() {
    String twice = "<service uri='a'><list><rl:entry uri='a'/><rl:entry uri='a'/></list></service>";
    assertThat(put(SERVICES, services(twice)).text())
        .contains(
            "field=\"rls-services/service/list/n1:entry%5B2%5D/@uri"
                + "?xmlns(n1=urn:ietf:params:xml:ns:resource-lists)\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {FLEET, "sip:%66leet@EXAMPLE.com;B=2;transport=tcp;a=%31?subject=x"})
  void aServiceUriIsUniqueOnTheServerInEverySpelling(String same) {
    assertThat(put(SERVICES, services(service(FLEET) + service(same))).outcome())
        .isEqualTo("uniqueness-failure");
    given(SERVICES, services(service(FLEET)));
    assertThat(put(SERVICES + "2", services(service(same))).outcome())
        .isEqualTo("uniqueness-failure");

    String report = bobDefines(same).text();
    assertThat(report).contains("field=\"rls-services/service/@uri\"").doesNotContain("alice");
    assertThat(
            bobDefines(report.replaceFirst("(?s).*<alt-value>(.*)</alt-value>.*", "$1")).status())
        .isEqualTo(201);
  }

  @Test
  void aUriIsFreeAgainOnceItsServiceIsGone() {
    given(SERVICES, services(service(FLEET) + service("sip:fleet@example.com")));
    given(SERVICES, services(service(FLEET) + service("sip:fleet@example.com")));
    delete(SERVICES + "/~~/rls-services/service[@uri='" + FLEET + "']");
    assertThat(bobDefines(FLEET).status()).isEqualTo(201);
    assertThat(bobDefines("sip:fleet@example.com").status()).isEqualTo(409);
    delete(SERVICES);
    assertThat(bobDefines("sip:fleet@example.com").status()).isEqualTo(200);
  }

  @Test
  void aServiceCannotTakeAUsersName() {
    given(RULES, rules(""));
    assertThat(bobDefines("sip:alice@example.com").outcome()).isEqualTo("uniqueness-failure");
    assertThat(bobDefines("sip:alice@example.com;pres-list=rcs").status()).isEqualTo(409);
    assertThat(bobDefines("sip:bob@example.com;transport=udp").status()).isEqualTo(409);
    assertThat(bobDefines("sip:bob@example.com;pres-list=rcs").status()).isEqualTo(201);
  }

  @Test
  void servicesAreLimited() {
    assertThat(bobDefines("sip:" + "x".repeat(600) + "@example.com").text()).contains("512");
    configure(Map.of(Settings.LIMIT_RLS_SERVICES, 1));
    assertThat(put(SERVICES, services(service("a") + service("b"))).text()).contains("limit of 1 ");
  }

  @Test
  void theGlobalIndexIsTheUnionOfTheIndexDocuments() {
    given(
        SERVICES,
        "<s:rls-services xmlns:s='urn:ietf:params:xml:ns:rls-services'"
            + " xmlns='urn:ietf:params:xml:ns:resource-lists'>"
            + ("<s:service uri='" + FLEET + "'><s:list><entry uri='tel:+1'/></s:list></s:service>")
            + "</s:rls-services>");
    given(SERVICES + "2", services(service("sip:draft@example.com")));
    String before = index("").etag();
    bobDefines("sip:team@example.com");

    Answer whole = index("");
    assertThat(whole.etag()).isNotEqualTo(before);
    assertThat(whole.text()).contains(FLEET, "sip:team@example.com").doesNotContain("draft");
    String entry = "/list/r:entry/@uri?xmlns(r=urn:ietf:params:xml:ns:resource-lists)";
    assertThat(index("/~~/rls-services/service[1]" + entry).text()).isEqualTo("'tel:+1'");
    assertThat(index("/~~/rls-services/service[@uri='" + FLEET + "']" + entry))
        .extracting(Answer::text, Answer::etag)
        .containsExactly("'tel:+1'", whole.etag());
    assertThat(index("/~~/rls-services/service[@uri='sip:draft@example.com']").status())
        .isEqualTo(404);

    delete(SERVICES);
    assertThat(index("").text()).doesNotContain(FLEET);
    assertThat(index("").etag()).isNotEqualTo(whole.etag());
  }

  @Test
  void aServiceIsFoundInAnIndexTooLargeToSendWhole() {
    given(SERVICES, services(service(FLEET)));
    bobDefines("sip:team@example.com");
    configure(Map.of(Settings.LIMIT_XCAP_DOCUMENT, 300));
    assertThat(index("").status()).isEqualTo(413);
    assertThat(index("/~~/rls-services/service[@uri='" + FLEET + "']").text()).contains(FLEET);
  }

  @Test
  void usersCannotReadTheGlobalIndexAndNobodyWritesIt() {
    assertThat(get(INDEX).status()).isEqualTo(403);
    assertThat(as(new Requester.Operator(), () -> get(INDEX)).status()).isEqualTo(200);
    assertThat(as(new Requester.Operator(), () -> delete(INDEX)).status()).isEqualTo(405);
  }
}
