package org.locsip.enablers.gpm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.enablers.http.Samples.ALICE;
import static org.locsip.enablers.http.Samples.NOW;
import static org.locsip.enablers.http.Samples.NUMBER;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.enablers.http.FakeXmlService;
import org.locsip.enablers.http.QueryMonitor;
import org.locsip.enablers.http.Samples;
import org.locsip.enablers.http.XmlService;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;
import org.locsip.policy.RulesReader;
import org.locsip.policy.Watcher;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;

@Timeout(120)
class GpmTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final Fix IN_VIENNA = Fix.of(NOW, new Shape.Point(new Position(48.2, 16.37)));
  private static final Fix IN_GRAZ = Fix.of(NOW, new Shape.Point(new Position(47.07, 15.44)));

  private static final String GRANT = "<permissionsResult decision='GRANT'/>";
  private static final String DENY = "<permissionsResult decision='DENY'/>";
  private static final String ROUGHLY =
      """
      <cp:transformations><gp:provide-location>
        <lp:provide-geo radius='500'/><lp:provide-civic>city</lp:provide-civic>
      </gp:provide-location><gp:set-retention-expiry>60</gp:set-retention-expiry></cp:transformations>""";
  private static final String NEAR_VIENNA =
      """
      <gp:location-condition><gp:location profile='geodetic-condition'>
        <gs:Circle><gml:pos>48.2 16.37</gml:pos><gs:radius>9000</gs:radius></gs:Circle>
      </gp:location></gp:location-condition>""";

  @AutoClose private static final FakeXmlService SERVER = new FakeXmlService();

  @AutoClose
  private static final QueryClient CLIENT =
      new QueryClient(
          new QueryClient.Address(SERVER.url(), null, null),
          HttpLimits.DEFAULT.withTimeout(TIMEOUT));

  private final Gpm gpm =
      new Gpm(
          new XmlService(
              CLIENT, new QueryMonitor("GPM", new SimpleMeterRegistry(), Clock.systemUTC())),
          new RulesReader(Samples.XML, Users.ALL_LOCAL, 100),
          TIMEOUT);

  private static String template(String content) {
    return """
        <outputTemplate xmlns='urn:example:any' xmlns:cp='urn:ietf:params:xml:ns:common-policy'
            xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'
            xmlns:lp='urn:ietf:params:xml:ns:basic-location-profiles'
            xmlns:gs='http://www.opengis.net/pidflo/1.0' xmlns:gml='http://www.opengis.net/gml'
            >%s</outputTemplate>"""
        .formatted(content);
  }

  private static String granting(String additional) {
    return "<permissionsResult decision='GRANT'>" + additional + "</permissionsResult>";
  }

  private Decision ask(Watcher watcher) {
    return gpm.ask(ALICE, watcher).toCompletableFuture().join();
  }

  private Decision after(String content) {
    SERVER.answer(template(content));
    return ask(Watcher.of(BOB));
  }

  @Test
  void asksForTheLocationWithEveryIdentityOfTheWatcher() {
    SERVER.answer(GRANT);
    ask(new Watcher(Set.of(BOB, NUMBER), false));
    assertThat(SERVER.last().body())
        .contains(
            "<permissionsTargetID>sip:alice@example.com</permissionsTargetID>"
                + "<consumerID>sip:bob@example.com</consumerID><consumerID>tel:+15550100</consumerID>"
                + "<requestedAttributes><targetAttributeName>oma_location</targetAttributeName>"
                + "</requestedAttributes>");
  }

  @Test
  void theManualShowsWhatIsAskedAndAnAnswerThatWorks() throws IOException {
    List<String> examples =
        Pattern.compile("(?s)```xml\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/gpm.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    SERVER.answer(examples.get(1));
    Decision decision = ask(Watcher.of(BOB));
    assertThat(SERVER.last().body()).endsWith(examples.get(0).replaceAll("\n *", ""));
    assertThat(decision.grantFor(IN_VIENNA).radiusMetres()).isEqualTo(500);
    assertThat(decision.grantFor(IN_GRAZ)).isEqualTo(Grant.NOTHING);
  }

  @Test
  void onlyGrantAdmitsAndNothingIsRemembered() {
    assertThat(after(GRANT).admitted()).isTrue();
    assertThat(after(GRANT).grantFor(IN_VIENNA)).isEqualTo(Grant.UNRESTRICTED);
    assertThat(after(DENY).admitted()).isFalse();
    assertThat(after(DENY + ROUGHLY).grantFor(IN_VIENNA)).isEqualTo(Grant.NOTHING);
    assertThat(after(GRANT.replace("GRANT", "ASK")).admitted()).isFalse();
  }

  @Test
  void transformationsApplyWhereverTheyStandAndInAnyNamespace() {
    for (String answer :
        Set.of(
            granting(ROUGHLY),
            GRANT + ROUGHLY,
            granting("<x>" + ROUGHLY.replace("cp:", "") + "</x>"))) {
      Grant grant = after(answer).grantFor(IN_VIENNA);
      assertThat(grant.radiusMetres()).isEqualTo(500);
      assertThat(grant.civic()).isEqualTo(CivicLevel.CITY);
      assertThat(grant.usage().retention()).hasSeconds(60);
    }
  }

  @Test
  void aConditionWithholdsTheLocationElsewhere() {
    Decision whole = after(granting(NEAR_VIENNA));
    assertThat(whole.grantFor(IN_VIENNA)).isEqualTo(Grant.UNRESTRICTED);
    assertThat(whole.grantFor(IN_GRAZ)).isEqualTo(Grant.NOTHING);
    assertThat(after(granting(NEAR_VIENNA + ROUGHLY)).grantFor(IN_VIENNA).radiusMetres())
        .isEqualTo(500);

    Decision civic =
        after(
            granting(
                """
                <location-condition><gp:location profile='civic-condition'>
                  <country xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'>AT</country>
                </gp:location></location-condition>"""));
    assertThat(civic.grantFor(Fix.of(NOW, CivicAddress.of(Map.of("country", "AT")))))
        .isEqualTo(Grant.UNRESTRICTED);
    assertThat(civic.grantFor(IN_VIENNA)).isEqualTo(Grant.NOTHING);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<cp:transformations/>",
        "<transformations><provide-location/></transformations>",
        "<gp:location-condition/>",
        "<location-condition><location profile='geodetic-condition'/></location-condition>",
        "<cp:transformations><gp:provide-location><lp:provide-geo radius='x'/></gp:provide-location></cp:transformations>"
      })
  void aRestrictionThatIsNotUnderstoodShowsNothing(String additional) {
    assertThat(after(granting(additional)).grantFor(IN_VIENNA)).isEqualTo(Grant.NOTHING);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<permissionsResult/>",
        GRANT + DENY,
        GRANT + ROUGHLY + ROUGHLY,
        GRANT + "<gp:provide-location><lp:provide-geo radius='500'/></gp:provide-location>",
        GRANT + "<transformation><provide-location/></transformation>",
        GRANT + "<locationCondition><gp:location profile='civic-condition'/></locationCondition>"
      })
  void anAmbiguousAnswerFails(String content) {
    assertThatThrownBy(() -> after(content)).hasMessageContaining("its answer is invalid");
  }

  @Test
  void anAnonymousWatcherGetsWhatAnonymousGetsUnlessItIsRefusedByName() {
    SERVER.answerWith(
        request ->
            template(
                request.contains("anonymous.invalid")
                    ? granting(ROUGHLY)
                    : request.contains("bob") ? GRANT : DENY));
    assertThat(ask(new Watcher(Set.of(), true)).grantFor(IN_VIENNA).radiusMetres()).isEqualTo(500);
    assertThat(ask(new Watcher(Set.of(BOB), true)).grantFor(IN_VIENNA).radiusMetres())
        .isEqualTo(500);
    assertThat(ask(new Watcher(Set.of(NUMBER), true)).admitted()).isFalse();
  }
}
