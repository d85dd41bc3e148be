package org.locsip.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.locsip.policy.Documents.ALICE;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.KEY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.READER;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.watcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** The examples of RFC 6772 7, and rules as real clients write them. */
class PublishedExamplesTest {
  private static final Path SHARED = Path.of("../../shared");
  private static final Map<String, String> MUNICH =
      Map.of(
          "country", "DE",
          "A1", "Bavaria",
          "A3", "Munich",
          "A4", "Perlach",
          "A6", "Otto-Hahn-Ring",
          "HNO", "6",
          "ROOM", "12");
  private static final Fix AT_WORK = Fix.of(NOW, CivicAddress.of(MUNICH));

  private static byte[] shared(String file) throws IOException {
    assumeTrue(Files.isDirectory(SHARED), "the shared documents are absent");
    return Files.readAllBytes(SHARED.resolve(file));
  }

  /** The examples admit nobody, and the first three show nothing, so that is added to them. */
  private static Decision example(int number, String transformation) throws Exception {
    byte[] document = shared("schemas/examples/rfc6772-ruleset-0" + number + ".xml");
    READER.validate(document);
    String declared = "xmlns:pr='urn:ietf:params:xml:ns:pres-rules'";
    String completed =
        new String(document, UTF_8)
            .replace(
                "<transformations/>", "<transformations>" + transformation + "</transformations>")
            .replace(
                "</ruleset>",
                rule("bob", IS_BOB, "allow", "").replace("<rule", "<rule " + declared)
                    + "</ruleset>");
    return READER.read(completed.getBytes(UTF_8)).decide(BOB, false, NOW);
  }

  private static Fix near(double latitude, double longitude, double metres) {
    return Fix.of(
        NOW, new Shape.Point(Geodesy.destination(new Position(latitude, longitude), 30, metres)));
  }

  @Test
  void theCivicCondition() throws Exception {
    Map<String, String> nextDoor = new HashMap<>(MUNICH);
    nextDoor.put("HNO", "8");
    assertThat(Stream.of(AT_WORK, Fix.of(NOW, CivicAddress.of(nextDoor)), SOMEWHERE))
        .map(example(1, ALL)::grantFor)
        .containsExactly(Grant.UNRESTRICTED, Grant.NOTHING, Grant.NOTHING);
  }

  @Test
  void theGeodeticCondition() throws Exception {
    assertThat(Stream.of(near(-33.857, 151.215, 1490), near(-33.857, 151.215, 1510), AT_WORK))
        .map(example(2, ALL)::grantFor)
        .containsExactly(Grant.UNRESTRICTED, Grant.NOTHING, Grant.NOTHING);
  }

  @Test
  void theMixedCondition() throws Exception {
    assertThat(Stream.of(AT_WORK, near(-34.4106, 150.8765, 100), SOMEWHERE))
        .map(example(3, ALL)::grantFor)
        .containsExactly(Grant.UNRESTRICTED, Grant.UNRESTRICTED, Grant.NOTHING);
  }

  @Test
  void theTransformations() throws Exception {
    UsageRules published = new UsageRules(true, null, "https://example.com/rules", null);
    Fix fix =
        new Fix(NOW, SOMEWHERE.shape(), null, AT_WORK.civic(), null, published, Provenance.NONE);
    Fix view = example(4, "").grantFor(fix).apply(fix, new Obscurer(KEY, ALICE, Map.of()));

    assertThat(view.civic().elements()).containsOnlyKeys("country", "A1", "A3", "A4", "A6", "HNO");
    assertThat(((Shape.Circle) view.shape()).radius()).isEqualTo(500);
    assertThat(view.usageRules())
        .isEqualTo(
            new UsageRules(
                false,
                new UsageRules.Retention.For(Duration.ofDays(1)),
                null,
                new UsageRules.Note("My privacy policy goes here.", "en")));
    assertThat(example(5, "").grantFor(fix)).isEqualTo(Grant.UNRESTRICTED);
  }

  @ParameterizedTest
  @CsvSource({
    "doubango-pres-rules.xml, sip:alice@example.com, false",
    "rcsjta-pres-rules.xml, sip:alice@example.com, false",
    "openxcap-pres-rules.xml, sip:2025550125@example.com, true",
    "restcomm-oma-pres-rules.xml, sip:subscriber@example.com, true"
  })
  void presenceRulesAdmitButShowNoLocation(String file, String allowed, boolean withoutConfirm)
      throws Exception {
    byte[] document = shared("field/xcap/" + file);
    Rules read = READER.read(document);
    Rules rules =
        read.withLists(
            read.listAnchors().stream()
                .collect(Collectors.toMap(url -> url, url -> new ListMembers(Set.of(), true))));
    Decision decision = rules.decide(watcher(allowed), false, NOW);
    assertThat(decision.admitted()).isTrue();
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.NOTHING);
    assertThat(rules.decide(CAROL, false, NOW).admitted()).isFalse();
    if (withoutConfirm) {
      READER.validate(document);
    } else {
      assertThatThrownBy(() -> READER.validate(document)).isInstanceOf(ConstraintException.class);
    }
  }
}
