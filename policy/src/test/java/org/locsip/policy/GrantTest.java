package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.policy.Documents.ALICE;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.KEY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.at;
import static org.locsip.policy.Documents.circle;
import static org.locsip.policy.Documents.civic;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.polygon;
import static org.locsip.policy.Documents.restricted;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class GrantTest {
  private static final UsageRules PUBLISHED =
      new UsageRules(
          true,
          new UsageRules.Retention.Until(NOW.plusSeconds(5)),
          "https://example.com/rules",
          new UsageRules.Note("published", "en"));
  private static final UsageRules WITHOUT_TEXT =
      new UsageRules(true, PUBLISHED.retention(), null, null);
  private static final Fix DETAILED =
      new Fix(
          NOW,
          new Shape.Sphere(new Position(48.2, 16.37, 170), 12),
          new Confidence(99, Confidence.Distribution.NORMAL),
          new CivicAddress(
              "de",
              CivicAddress.ELEMENT_NAMES.stream().collect(Collectors.toMap(n -> n, n -> "AT")),
              List.of(new CivicAddress.Extension("urn:example", "desk", "7"))),
          new Motion(3.0, List.of(90.0), List.of()),
          PUBLISHED,
          new Provenance("urn:device:1", "GPS"));

  private static Grant grant(String... transformationsOfEachRule) throws Exception {
    return rules(
            IntStream.range(0, transformationsOfEachRule.length)
                .mapToObj(i -> rule("r" + i, IS_BOB, "allow", transformationsOfEachRule[i]))
                .toArray(String[]::new))
        .decide(BOB, false, NOW)
        .grantFor(DETAILED);
  }

  private static Fix view(String... transformationsOfEachRule) throws Exception {
    return grant(transformationsOfEachRule).apply(DETAILED, new Obscurer(KEY, ALICE, Map.of()));
  }

  private static String set(String transformation, Object value) {
    return "<gp:%s>%s</gp:%1$s>".formatted(transformation, value);
  }

  private static boolean shown(String condition, Fix fix) throws Exception {
    return rules(rule("r", condition, "allow", ALL))
        .decide(BOB, false, NOW)
        .grantFor(fix)
        .unrestricted();
  }

  @Test
  void anEmptyProvideLocationShowsAllAndItsAbsenceNothing() throws Exception {
    assertThat(view("<gp:provide-location> <!-- all --> </gp:provide-location>"))
        .isSameAs(DETAILED);
    assertThat(view("")).isNull();
    assertThat(grant(civic("none"), civic(""), set("keep-rule-reference", true)))
        .isEqualTo(Grant.NOTHING);
  }

  @ParameterizedTest
  @CsvSource({
    "country, country",
    "region, country A1",
    "city, country A1 A2 A3",
    "building, country A1 A2 A3 A4 A5 A6 PRD POD STS HNO HNS LMK PC RD RDSEC RDBR RDSUBBR PRM POM"
  })
  void aCivicLevelShowsItsElementsAndNothingElse(String level, String elements) throws Exception {
    Map<String, String> kept =
        Stream.of(elements.split(" ")).collect(Collectors.toMap(name -> name, name -> "AT"));
    CivicAddress address = new CivicAddress("de", kept, List.of());
    assertThat(view(civic(level)))
        .isEqualTo(new Fix(NOW, null, null, address, null, WITHOUT_TEXT, Provenance.NONE));
  }

  @Test
  void theFullLevelStillHidesExtensions() throws Exception {
    assertThat(view(civic("full")).civic())
        .isEqualTo(new CivicAddress("de", DETAILED.civic().elements(), List.of()));
  }

  @Test
  void aGeodeticGrantShowsAFlatCircleAndNothingElse() throws Exception {
    Fix view = view(geo(2000));
    Shape.Circle circle = (Shape.Circle) view.shape();
    assertThat(circle.radius()).isEqualTo(2000);
    assertThat(circle.centre().hasAltitude()).isFalse();
    assertThat(view)
        .isEqualTo(new Fix(NOW, circle, null, null, null, WITHOUT_TEXT, Provenance.NONE));
  }

  @Test
  void aFixWithoutWhatIsGrantedShowsNothing() {
    Obscurer obscurer = new Obscurer(KEY, ALICE, Map.of());
    Fix room = Fix.of(NOW, CivicAddress.of(Map.of("ROOM", "12")));
    assertThat(restricted(CivicLevel.BUILDING, 100).apply(room, obscurer)).isNull();
    assertThat(restricted(CivicLevel.FULL, null).apply(SOMEWHERE, obscurer)).isNull();
  }

  @Test
  void theFinestLevelAndTheSmallestRadiusWin() throws Exception {
    assertThat(grant(civic("region") + geo(300), civic("city"), geo(5000), ""))
        .isEqualTo(restricted(CivicLevel.CITY, 300));
    assertThat(grant(geo(300), ALL, civic("city"))).isEqualTo(Grant.UNRESTRICTED);
  }

  @Test
  void usageRulesAreSetAndTheRestOfAnUnrestrictedFixStays() throws Exception {
    Fix view =
        view(
            ALL
                + set("set-retransmission-allowed", " 0 ")
                + set("set-retention-expiry", "+060")
                + "<gp:set-note-well xml:lang='fr'> à &lt;moi&gt; </gp:set-note-well>"
                + set("keep-rule-reference", ""));
    assertThat(view.usageRules())
        .isEqualTo(
            new UsageRules(
                false,
                new UsageRules.Retention.For(Duration.ofMinutes(1)),
                null,
                new UsageRules.Note("à <moi>", "fr")));
    assertThat(view).usingRecursiveComparison().ignoringFields("usageRules").isEqualTo(DETAILED);
  }

  @Test
  void aRestrictedViewHasNeitherThePublishersNoteNorItsLinkUnlessARuleKeepsIt() throws Exception {
    for (String restricted : List.of(geo(2_000), civic("city"))) {
      assertThat(view(restricted).usageRules()).isEqualTo(WITHOUT_TEXT);
      String kept = restricted + set("keep-rule-reference", true) + set("set-note-well", "mine");
      assertThat(view(kept).usageRules().externalRuleset()).isEqualTo(PUBLISHED.externalRuleset());
      assertThat(view(kept).usageRules().noteWell().text()).isEqualTo("mine");
    }
    assertThat(view(ALL).usageRules()).isEqualTo(PUBLISHED);
  }

  @ParameterizedTest
  @CsvSource({
    "2030-05-31T17:59:59Z, true",
    "2030-05-31T18:00:00Z, false",
    "2030-06-01T06:59:59Z, false",
    "2030-06-01T07:00:00Z, true"
  })
  void aRuleWithPeriodsCoversOnlyFixesTakenInOne(Instant taken, boolean exact) throws Exception {
    String days =
        "<validity><from>2030-05-31T07:00:00Z</from><until>2030-05-31T18:00:00Z</until>"
            + "<from>2030-06-01T07:00:00Z</from><until>2030-06-01T18:00:00Z</until></validity>";
    Decision decision =
        rules(rule("days", IS_BOB + days, "allow", ALL), rule("always", IS_BOB, "allow", geo(900)))
            .decide(BOB, false, NOW);
    assertThat(decision.grantFor(DETAILED.at(taken)))
        .isEqualTo(exact ? Grant.UNRESTRICTED : restricted(CivicLevel.NONE, 900));
  }

  @Test
  void ofUsageRulesTrueTheLongerTimeAndTheFirstNoteWin() throws Exception {
    String strict =
        set("set-retransmission-allowed", false)
            + set("set-retention-expiry", "")
            + set("set-note-well", "first")
            + set("keep-rule-reference", false);
    String lax =
        set("set-retransmission-allowed", true)
            + set("set-retention-expiry", 9)
            + set("set-note-well", "second")
            + set("keep-rule-reference", 1);
    UsageRules.Note first = new UsageRules.Note("first", null);
    assertThat(grant(geo(100), strict, lax).usage())
        .isEqualTo(new UsageChanges(true, Duration.ofSeconds(9), first, true));
    assertThat(grant(ALL, strict).usage())
        .isEqualTo(new UsageChanges(false, Duration.ZERO, first, false));
    assertThat(view(ALL + lax).usageRules().externalRuleset())
        .isEqualTo(PUBLISHED.externalRuleset());
  }

  @ParameterizedTest
  @CsvSource({
    "0, 999, true",
    "0, 1001, false",
    "900, 99, true",
    "900, 101, false",
    "1001, 0, false"
  })
  void aFixMustLieWhollyInARegion(double metresAway, double radius, boolean inside)
      throws Exception {
    Position centre = Geodesy.destination(new Position(10, 180), 70, metresAway);
    Fix fix = Fix.of(NOW, new Shape.Circle(centre, radius));
    assertThat(shown(at("geodetic", circle("10 180", 1000)), fix)).isEqualTo(inside);
  }

  @ParameterizedTest
  @CsvSource({"48.2, 100, true", "48.5, 100, false", "48.4, 100, false", "48.5, 25000, false"})
  void aFixThatIsInAHoleOrOverlapsOneIsNotInTheRegion(
      double latitude, double radius, boolean inside) throws Exception {
    String hole =
        "<gml:interior><gml:LinearRing><gml:posList>48.4 16.4 48.4 16.6 48.6 16.5 48.4 16.4</gml:posList></gml:LinearRing></gml:interior></gml:Polygon>";
    String region = polygon("48 16 48 17 49 17 49 16 48 16").replace("</gml:Polygon>", hole);
    Fix fix = Fix.of(NOW, new Shape.Circle(new Position(latitude, 16.5), radius));
    assertThat(shown(at("geodetic", region), fix)).isEqualTo(inside);
  }

  @Test
  void aRegionMayBeAPolygon() throws Exception {
    String square = at("geodetic", polygon("48 16 48 17 49 17 49 16 48 16"));
    assertThat(shown(square, DETAILED)).isTrue();
    assertThat(shown(square, Fix.of(NOW, new Shape.Circle(new Position(48.2, 16.37), 30_000))))
        .isFalse();
    assertThat(shown(square, Fix.of(NOW, DETAILED.civic()))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "<ca:country>AT</ca:country><ca:A3>Wien</ca:A3>, true",
    "<ca:civicAddress><ca:A3> Wien </ca:A3></ca:civicAddress>, true",
    "<ca:A3>wien</ca:A3>, false",
    "<ca:A3>Wien</ca:A3><ca:HNO>1</ca:HNO>, false",
    "<ca:A3>Wien</ca:A3><x:desk>7</x:desk>, false",
    "<ca:A3>Wien</ca:A3><ca:A3>Graz</ca:A3>, false",
    "<ca:A3>Wien</ca:A3><ca:RD/>, false",
    "<ca:civicAddress/>, false"
  })
  void everyElementOfAnAddressMustMatch(String address, boolean matches) throws Exception {
    Fix fix = Fix.of(NOW, CivicAddress.of(Map.of("country", "AT", "A3", "Wien", "RD", "Ring")));
    assertThat(shown(at("civic", address), fix)).isEqualTo(matches);
    assertThat(shown(at("civic", address), SOMEWHERE)).isFalse();
  }

  @Test
  void anyLocationOfAConditionServesButEveryConditionMustHold() throws Exception {
    String here = at("geodetic", circle("48.2 16.37", 100));
    String unknown = at("astral", "<x:plane/>");
    String joint = "</gp:location-condition><gp:location-condition>";
    assertThat(shown((unknown + here).replace(joint, ""), SOMEWHERE)).isTrue();
    assertThat(shown(unknown + here, SOMEWHERE)).isFalse();
    assertThat(shown(here.replace("<gp:location ", "<x:unless/><gp:location "), SOMEWHERE))
        .isFalse();
  }

  @Test
  void theGrantFollowsTheTarget() throws Exception {
    Decision decision =
        rules(
                rule("always", IS_BOB, "allow", geo(5000)),
                rule("atWork", at("geodetic", circle("48.2 16.37", 100)), "", ALL))
            .decide(BOB, false, NOW);
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
    assertThat(decision.grantFor(Fix.of(NOW, new Shape.Point(new Position(48.3, 16.37)))))
        .isEqualTo(restricted(CivicLevel.NONE, 5000));
  }

  @Test
  void onlyAnUnrestrictedGrantShowsMotionAlone() throws Exception {
    Fix motion = new Fix(NOW, null, null, null, DETAILED.motion(), PUBLISHED, Provenance.NONE);
    Obscurer obscurer = new Obscurer(KEY, ALICE, Map.of());

    assertThat(grant(ALL).apply(motion, obscurer)).isEqualTo(motion);
    assertThat(grant(civic("full"), geo(1)).apply(motion, obscurer)).isNull();
  }
}
