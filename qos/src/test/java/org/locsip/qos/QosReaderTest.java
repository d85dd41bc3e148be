package org.locsip.qos;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

class QosReaderTest {

  private final QosReader reader = new QosReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH));

  @ParameterizedTest
  @CsvSource({"'', ''", "'', xmlns", "q:, xmlns:q"})
  void readsEveryParameterInTheNamespaceOrInNone(String prefix, String declaration)
      throws Exception {
    String document =
        """
        <@location-qos class=' Assured ' %s xmlns:i='http://www.w3.org/2001/XMLSchema-instance'
            i:schemaLocation='a b'>
          <@maxAge> 30 </@maxAge>
          <@requiredCivic xmlns:c='urn:ietf:params:xml:ns:pidf:geopriv10:civicLoc'>
            ca:A1 c:A1 A1 cae:MP
          </@requiredCivic>
          <@maxUncertainty confidence='68.3'>
            <@vertical>3</@vertical><@horizontal>12.5</@horizontal>
          </@maxUncertainty>
          <@maxResponseTime>8</@maxResponseTime>
          <@locationType>Civic</@locationType>
        </@location-qos>"""
            .replace("@", prefix)
            .formatted(declaration.isEmpty() ? "" : declaration + "='urn:oma:xml:locsip:qos:1.0'");

    assertThat(reader.read(document.getBytes(UTF_8)))
        .isEqualTo(reader.read(document.getBytes(UTF_16)))
        .isEqualTo(
            new Qos(
                Qos.QosClass.ASSURED,
                Set.of(LocationType.CIVIC),
                List.of(new MaxUncertainty(68.3, 12.5, 3.0)),
                Duration.ofSeconds(30),
                Duration.ofSeconds(8),
                Set.of(
                    new CivicElement(Namespaces.CIVIC, "A1"),
                    new CivicElement(Namespaces.CIVIC_EXTENSIONS, "MP"))));
  }

  @Test
  void anEmptyDocumentAsksForNothing() throws Exception {
    assertThat(read("")).isEqualTo(Qos.NONE);
    assertThat(Qos.NONE.assured() || Qos.NONE.emergency()).isFalse();
  }

  @Test
  void repeatedParametersAllHold() throws Exception {
    assertThat(read("<maxAge>9</maxAge><maxAge>4</maxAge><maxAge>6</maxAge>"))
        .isEqualTo(read("<maxAge>4</maxAge>"));
    assertThat(read("<locationType>civic</locationType><locationType>geodetic</locationType>"))
        .isEqualTo(read("<locationType>all</locationType>"));
  }

  @Test
  void aHugeAgeStaysSafeToComputeWith() throws Exception {
    assertThat(read("<maxAge>" + "9".repeat(400) + "</maxAge>").maxAge())
        .isEqualTo(Duration.ofSeconds(Integer.MAX_VALUE));
  }

  @Test
  void anEmergencyIgnoresEvenParametersThatAreWrong() throws Exception {
    String document =
        "<location-qos class='emergency'><maxAge>x</maxAge><maxResponseTime>9</maxResponseTime><y/></location-qos>";
    Qos qos = reader.read(document.getBytes(UTF_8));

    assertThat(qos.emergency()).isTrue();
    assertThat(qos.maxAge()).isNull();
    assertThat(qos.maxResponseTime()).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <maxSpeed>1</maxSpeed>                                     | maxSpeed is not supported
          <v:maxAge xmlns:v="urn:v">1</v:maxAge>                     | v:maxAge is not supported
          <horizontal>1</horizontal>                                 | horizontal is not supported
          <maxAge>-1</maxAge>                                        | maxAge must be
          <maxAge>1.5</maxAge>                                       | maxAge must be
          <maxAge/>                                                  | maxAge must be
          <maxAge unit="min">1</maxAge>                              | unit is not supported on maxAge
          <maxResponseTime>PT5S</maxResponseTime>                    | maxResponseTime must be
          <locationType>locationURI</locationType>                   | locationType must be
          <maxUncertainty>150</maxUncertainty>                       | needs horizontal or vertical
          <maxUncertainty><radius>1</radius></maxUncertainty>        | radius is not supported
          <maxUncertainty><vertical>0</vertical></maxUncertainty>    | vertical must be
          <maxUncertainty><horizontal>NaN</horizontal></maxUncertainty> | horizontal must be
          <maxUncertainty><horizontal uom="ft">1</horizontal></maxUncertainty> | uom
          <maxUncertainty confidence="100"><vertical>1</vertical></maxUncertainty> | confidence
          <maxUncertainty confidence="high"><vertical>1</vertical></maxUncertainty> | confidence
          <requiredCivic>ca:town</requiredCivic>                     | requiredCivic names town
          <requiredCivic>cae:a/cae:b</requiredCivic>                 | requiredCivic names a/cae:b
          <requiredCivic>ca:A1 unbound:A2</requiredCivic>            | requiredCivic
          <requiredCivic><ca:A1/></requiredCivic>                    | requiredCivic must list
          <maxAge>1</maxage>                                         | malformed XML
          """)
  void namesWhatItCannotHonour(String parameter, String cause) {
    assertThatThrownBy(() -> read(parameter))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"maxAge", "requiredCivic", "maxUncertainty"})
  void refusesANilParameter(String name) {
    String nil = "<" + name + " xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'/>";
    assertThatThrownBy(() -> read(nil)).isInstanceOf(InvalidDocumentException.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <location-filter/>                   | not location-filter
          <location-qos xmlns="urn:other"/>    | not {urn:other}location-qos
          <location-qos class="gold"/>         | class must be
          <location-qos Class="assured"/>      | Class is not supported
          <location-qos/><location-qos/>       | multiple roots
          """)
  void refusesOtherRoots(String document, String cause) {
    assertThatThrownBy(() -> reader.read(document.getBytes(UTF_8)))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void limitsTheWorkForEachFix() throws Exception {
    String limit = "<maxUncertainty><vertical>1</vertical></maxUncertainty>";

    assertThat(read(limit.repeat(64)).maxUncertainty()).hasSize(64);
    assertThatThrownBy(() -> read(limit.repeat(65)))
        .hasMessage("maxUncertainty is over the limit of 64");
  }

  private Qos read(String parameters) throws InvalidDocumentException {
    return reader.read(("<location-qos>" + parameters + "</location-qos>").getBytes(UTF_8));
  }
}
