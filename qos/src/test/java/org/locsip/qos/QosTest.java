package org.locsip.qos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Confidence.Distribution;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

class QosTest {

  private static final Instant NOW = Instant.parse("2030-01-01T12:00:00Z");
  private static final Position HERE = new Position(59.9, 10.7);
  private static final CivicAddress ADDRESS =
      CivicAddress.of(Map.of("country", "NO", "A1", "Oslo"));
  private static final Fix GEODETIC = circle(100);
  private static final Fix CIVIC = Fix.of(NOW, ADDRESS);
  private static final Fix BOTH =
      new Fix(NOW, GEODETIC.shape(), null, ADDRESS, null, UsageRules.NONE, Provenance.NONE);

  @Test
  void withoutParametersAnyLocationWillDoButNotNone() {
    Fix oldPoint = Fix.of(Instant.EPOCH, new Shape.Point(HERE));

    assertThat(meets(Qos.NONE, oldPoint)).isTrue();
    assertThat(meets(Qos.NONE, null)).isFalse();
    assertThat(Qos.NONE.deliverable(BOTH, NOW, NOW)).isSameAs(BOTH);
  }

  @Test
  void motionAloneIsSentButDoesNotMeetTheQos() {
    Motion motion = new Motion(3.0, List.of(), List.of());
    Fix moving = new Fix(NOW, null, null, null, motion, UsageRules.NONE, Provenance.NONE);

    assertThat(meets(Qos.NONE, moving)).isFalse();
    assertThat(Qos.NONE.drivesFilter(moving, NOW, NOW)).isTrue();
    assertThat(Qos.NONE.deliverable(moving, NOW, NOW)).isSameAs(moving);
  }

  @ParameterizedTest
  @CsvSource({"geodetic, true, false", "civic, false, true", "all, false, false"})
  void aTypeIsMetByALocationThatHasIt(String type, boolean byGeodetic, boolean byCivic)
      throws Exception {
    Qos qos = qos("bestEffort", "<locationType>" + type + "</locationType>");

    assertThat(meets(qos, GEODETIC)).isEqualTo(byGeodetic);
    assertThat(meets(qos, CIVIC)).isEqualTo(byCivic);
    assertThat(qos.deliverable(BOTH, NOW, NOW))
        .isEqualTo(byGeodetic ? GEODETIC : byCivic ? CIVIC : BOTH);
  }

  @ParameterizedTest
  @CsvSource({
    "<locationType>civic</locationType>, true",
    "<locationType>all</locationType>, true",
    "<requiredCivic>ca:country</requiredCivic>, true",
    "<maxAge>5</maxAge>, false",
    "<maxUncertainty><horizontal>99</horizontal></maxUncertainty>, false"
  })
  void theClassDecidesWhatBecomesOfAFixThatFallsShort(String parameter, boolean drivesFilter)
      throws Exception {
    Fix fix = GEODETIC.at(NOW.minusSeconds(60));
    Qos bestEffort = qos("bestEffort", parameter);
    Qos assured = qos("assured", parameter);
    Qos emergency = qos("emergency", parameter);

    assertThat(meets(bestEffort, fix)).isFalse();
    assertThat(bestEffort.deliverable(fix, NOW, NOW)).isEqualTo(fix);
    assertThat(bestEffort.drivesFilter(fix, NOW, NOW)).isEqualTo(drivesFilter);
    assertThat(assured.deliverable(fix, NOW, NOW)).isNull();
    assertThat(assured.drivesFilter(fix, NOW, NOW)).isEqualTo(drivesFilter);
    assertThat(meets(emergency, fix)).isTrue();
    assertThat(emergency.drivesFilter(fix, NOW, NOW)).isTrue();
  }

  @Test
  void theWholeViewIsEvaluatedBeforeTheTypeIsSelected() throws Exception {
    Qos qos =
        qos("assured", "<locationType>geodetic</locationType><requiredCivic>A1</requiredCivic>");

    assertThat(qos.deliverable(BOTH, NOW, NOW)).isEqualTo(GEODETIC);
  }

  /** By RFC 7459 5.4.2, a normal circle at 67 % is 0.5975 times as wide as at 95 %. */
  @ParameterizedTest
  @CsvSource({
    "100, 95, UNKNOWN, 95, true",
    "100.01, 95, UNKNOWN, 95, false",
    "167, 95, UNKNOWN, 67, true",
    "168, 95, UNKNOWN, 67, false",
    "59, 67, NORMAL, 95, true",
    "60, 67, NORMAL, 95, false",
    "141, 80, RECTANGULAR, 40, true",
    "142, 80, RECTANGULAR, 40, false",
    "1, 67, RECTANGULAR, 95, false"
  })
  void scalesUncertaintyToTheConfidenceAskedFor(
      double radius, double stated, Distribution distribution, int asked, boolean met)
      throws Exception {
    Qos qos =
        qos(
            "assured",
            "<maxUncertainty confidence='"
                + asked
                + "'><horizontal>100</horizontal></maxUncertainty>");
    Confidence confidence = new Confidence(stated, distribution);
    Shape shape = new Shape.Circle(HERE, radius);

    assertThat(
            meets(
                qos, new Fix(NOW, shape, confidence, null, null, UsageRules.NONE, Provenance.NONE)))
        .isEqualTo(met);
  }

  @Test
  void anUnknownUncertaintyMeetsNoLimit() throws Exception {
    Qos qos = qos("assured", "<maxUncertainty><horizontal>9999999</horizontal></maxUncertainty>");

    assertThat(meets(qos, Fix.of(NOW, new Shape.Point(HERE)))).isFalse();
    assertThat(meets(qos, CIVIC)).isFalse();
  }

  @Test
  void aVerticalLimitNeedsASolid() throws Exception {
    Qos qos = qos("assured", "<maxUncertainty><vertical>5</vertical></maxUncertainty>");
    Position raised = new Position(59.9, 10.7, 30);

    assertThat(meets(qos, Fix.of(NOW, new Shape.Ellipsoid(raised, 90, 80, 5, 0)))).isTrue();
    assertThat(meets(qos, Fix.of(NOW, new Shape.Sphere(raised, 6)))).isFalse();
    assertThat(meets(qos, circle(1))).isFalse();
  }

  @ParameterizedTest(name = "maxAge {0}: a fix of {1}, asked at {2}, judged at {3}")
  @CsvSource({
    "0, 10, 10.7, 10.9, true",
    "0, 09, 10, 10, false",
    "0, 10.5, 10.7, 10.9, false",
    "0, 10.7, 10.7004, 10.9, true",
    "0, 10.7003, 10.7004, 10.9, false",
    "0, 11, 10.7, 50, true",
    "5, 10, 00, 15.9, true",
    "5, 10, 00, 16, false",
    "5, 10.5, 15, 15.6, false"
  })
  void ageAllowsForTruncatedTimestamps(
      int maxAge, String fix, String asked, String now, boolean met) throws Exception {
    Qos qos = qos("assured", "<maxAge>" + maxAge + "</maxAge>");

    assertThat(qos.isMetBy(GEODETIC.at(second(fix)), second(asked), second(now))).isEqualTo(met);
  }

  @Test
  void aLateFixIsNoWorse() throws Exception {
    Qos qos = qos("assured", "<maxResponseTime>2</maxResponseTime>");

    assertThat(qos.maxResponseTime()).isEqualTo(Duration.ofSeconds(2));
    assertThat(qos.isMetBy(GEODETIC, NOW.minusSeconds(60), NOW)).isTrue();
  }

  @Test
  void aRequiredExtensionIsKnownByItsNamespace() throws Exception {
    Qos qos = qos("assured", "<requiredCivic xmlns:v='urn:example:a'>v:pylon</requiredCivic>");

    assertThat(meets(qos, withPylon("urn:example:a"))).isTrue();
    assertThat(meets(qos, withPylon("urn:example:b"))).isFalse();
  }

  private static Fix withPylon(String namespace) {
    CivicAddress.Extension pylon = new CivicAddress.Extension(namespace, "pylon", "7");
    return Fix.of(NOW, new CivicAddress(null, Map.of(), List.of(pylon)));
  }

  private static Instant second(String second) {
    return Instant.parse("2030-01-01T12:00:" + second + "Z");
  }

  private static Fix circle(double radius) {
    return Fix.of(NOW, new Shape.Circle(HERE, radius));
  }

  private static boolean meets(Qos qos, Fix view) {
    return qos.isMetBy(view, NOW, NOW);
  }

  private static Qos qos(String qosClass, String parameters) throws InvalidDocumentException {
    String document = "<location-qos class='%s'>%s</location-qos>".formatted(qosClass, parameters);
    return new QosReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH)).read(document.getBytes(UTF_8));
  }
}
