package org.locsip.qos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** The examples of LOCSIP 11, read from its text. */
class SpecificationExamplesTest {

  private static final Path SPECIFICATION = Path.of("../../shared/specs/oma-ts-locsip-v1_0.txt");
  private static final Instant NOW = Instant.parse("2030-01-01T12:00:00Z");

  @Test
  void geodeticOnly() throws Exception {
    CivicAddress address = CivicAddress.of(Map.of("country", "NO"));
    Fix both =
        new Fix(NOW, circle(9).shape(), null, address, null, UsageRules.NONE, Provenance.NONE);

    assertThat(example(0).deliverable(both, NOW, NOW)).isEqualTo(circle(9));
  }

  @Test
  void preferredUncertaintyAt67Percent() throws Exception {
    Qos qos = example(1);

    assertThat(qos.isMetBy(circle(251), NOW, NOW)).isTrue();
    assertThat(qos.isMetBy(circle(252), NOW, NOW)).isFalse();
    assertThat(qos.deliverable(circle(252), NOW, NOW)).isEqualTo(circle(252));
  }

  @Test
  void uncertaintyWithAResponseTime() throws Exception {
    assertThat(example(2).maxUncertainty()).isEqualTo(example(1).maxUncertainty());
    assertThat(example(2).maxResponseTime()).isEqualTo(Duration.ofSeconds(60));
  }

  @Test
  void currentLocation() throws Exception {
    assertThat(example(3).isMetBy(circle(9), NOW.plusSeconds(1), NOW.plusSeconds(1))).isFalse();
    assertThat(example(3).isMetBy(circle(9), NOW.minusSeconds(1), NOW.plusSeconds(1))).isTrue();
  }

  /** The text describes this example, but its listing is missing. */
  @Test
  void countryStateAndPostCode() throws Exception {
    Qos qos =
        read("<location-qos><requiredCivic>ca:country ca:A1 ca:PC</requiredCivic></location-qos>");
    Fix more = address(Map.of("country", "NO", "A1", "Oslo", "PC", "0150", "HNO", "1"));

    assertThat(qos.isMetBy(more, NOW, NOW)).isTrue();
    assertThat(qos.deliverable(more, NOW, NOW)).isEqualTo(more);
    assertThat(qos.isMetBy(address(Map.of("country", "NO", "A1", "Oslo")), NOW, NOW)).isFalse();
  }

  @Test
  void assuredUncertaintyAndAge() throws Exception {
    Qos qos = example(4);

    assertThat(qos.deliverable(circle(150), NOW, NOW.plusSeconds(600))).isEqualTo(circle(150));
    assertThat(qos.deliverable(circle(151), NOW, NOW)).isNull();
    assertThat(qos.deliverable(circle(150), NOW, NOW.plusSeconds(601))).isNull();
  }

  private static Qos example(int index) throws Exception {
    assumeTrue(Files.exists(SPECIFICATION), SPECIFICATION + " is absent");
    // One end tag is misprinted.
    String text = Files.readString(SPECIFICATION).replace("</location-gos>", "</location-qos>");
    List<MatchResult> examples =
        Pattern.compile("(?s)<location-qos.*?</location-qos>").matcher(text).results().toList();
    assertThat(examples).hasSize(5);
    return read(examples.get(index).group());
  }

  private static Qos read(String document) throws InvalidDocumentException {
    return new QosReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH)).read(document.getBytes(UTF_8));
  }

  private static Fix circle(double radius) {
    return Fix.of(NOW, new Shape.Circle(new Position(59.9, 10.7), radius));
  }

  private static Fix address(Map<String, String> elements) {
    return Fix.of(NOW, CivicAddress.of(elements));
  }
}
