package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.location.pidf.Documents.ARRIVAL;
import static org.locsip.location.pidf.Documents.CIRCLE;
import static org.locsip.location.pidf.Documents.CIVIC;
import static org.locsip.location.pidf.Documents.POINT;
import static org.locsip.location.pidf.Documents.fix;
import static org.locsip.location.pidf.Documents.geopriv;
import static org.locsip.location.pidf.Documents.read;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Confidence.Distribution;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.UsageRules.Retention;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

class PidfReaderTest {

  private static final Shape THE_POINT = new Shape.Point(new Position(1, 2));
  private static final Shape THE_CIRCLE = new Shape.Circle(new Position(1, 2), 3);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<tuple><status><gp:geopriv><gp:location-info>%s</gp:location-info></gp:geopriv></status></tuple>",
        "<tuple><dm:device><geopriv><location-info>%s</location-info></geopriv></dm:device></tuple>",
        "<dm:person><gp:location-info><gml:location>%s</gml:location></gp:location-info></dm:person>",
        "<gp:geopriv><gp:location>%s</gp:location></gp:geopriv>",
        "<g:Geopriv xmlns:g=' urn:ietf:params:xml:ns:pidf:geopriv10/'>%s</g:Geopriv>",
        "<geopriv xmlns=''><location-info/><location-info>%s</location-info></geopriv>"
      })
  void findsALocationWhereverItWasPut(String nesting) throws Exception {
    assertThat(read(nesting.formatted(POINT))).contains(Fix.of(ARRIVAL, THE_POINT));
  }

  @Test
  void prefersDeviceToTupleToPersonAndThenTheFirst() throws Exception {
    String person = "<dm:person>" + geopriv(at(10) + CIVIC, "") + "</dm:person>";
    String tuples = "<tuple>%s</tuple><tuple>%s</tuple>".formatted(at(20), at(30));
    String devices = "<dm:device/><dm:device>" + geopriv(at(40) + at(50), "") + "</dm:device>";

    assertThat(read(person + tuples).orElseThrow().shape()).isEqualTo(fix(at(20)).shape());
    Fix fix = read(person + tuples + devices).orElseThrow();
    assertThat(fix.shape()).isEqualTo(fix(at(40)).shape());
    assertThat(fix.civic()).isEqualTo(CivicAddress.of(Map.of("country", "NO")));
  }

  @Test
  void joinsTwoLocationsUnderTheShapesTimeAndTheStricterRules() throws Exception {
    String component =
        """
        <dm:%s><gp:geopriv><gp:location-info>%s</gp:location-info><gp:usage-rules>
        <gbp:retransmission-allowed>%s</gbp:retransmission-allowed>
        <gbp:retention-expiry>%s-01-01T00:00:00Z</gbp:retention-expiry></gp:usage-rules>
        <gp:method>%s</gp:method></gp:geopriv>%s<dm:timestamp>%s-01-01T00:00:00Z</dm:timestamp>
        </dm:%1$s>""";
    String id = "<dm:deviceID>mac:01</dm:deviceID>";

    Fix fix =
        read(component.formatted("device", CIVIC, "no", 2031, "Manual", id, 2020)
                + component.formatted("person", CIRCLE, "yes", 2032, "GPS", "", 2021))
            .orElseThrow();

    assertThat(fix.timestamp()).isEqualTo("2021-01-01T00:00:00Z");
    assertThat(fix.provenance()).isEqualTo(new Provenance("mac:01", "GPS"));
    assertThat(fix.usageRules())
        .isEqualTo(
            new UsageRules(
                false, new Retention.Until(Instant.parse("2031-01-01T00:00:00Z")), null, null));
  }

  @Test
  void takesNoDetailFromAnotherLocation() throws Exception {
    String other =
        "<gp:location-info>" + at(9) + "<con:confidence>50</con:confidence></gp:location-info>";
    String presence =
        "<tuple><timestamp>never</timestamp></tuple><tuple>" + geopriv(CIRCLE, other) + "</tuple>";

    assertThat(read(presence)).contains(Fix.of(ARRIVAL, THE_CIRCLE));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "<tuple><status><basic>open</basic></status></tuple>",
        "<gp:geopriv><gp:location-info><ca:civicAddress><ca:A1/></ca:civicAddress></gp:location-info></gp:geopriv>",
        "<gp:geopriv><gp:location-info><v:cell>7</v:cell></gp:location-info></gp:geopriv>",
        "<v:earlier><gp:geopriv>" + POINT + "</gp:geopriv></v:earlier>"
      })
  void aDocumentMayHaveNoLocation(String content) throws Exception {
    assertThat(read(content)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2029-06-01T10:00:00Z                 | 2029-06-01T10:00:00Z
          2029-06-01T10:00:00                  | 2029-06-01T10:00:00Z
          2029-06-01t10:00:00.1234567891z      | 2029-06-01T10:00:00.123456789Z
          2029-06-01 12:00:00,5 +0200          | 2029-06-01T10:00:00.5Z
          2029-6-1T2:00-08                     | 2029-06-01T10:00:00Z
          2029-06-01 10:00:00 UTC              | 2029-06-01T10:00:00Z
          2016-12-31T23:59:60Z                 | 2017-01-01T00:00:00Z
          2029-05-31T24:00:00Z                 | 2029-06-01T00:00:00Z
          2029-06-01                           | 2029-06-01T00:00:00Z
          0001-01-01T00:00:00+01:00            | 0001-01-01T00:00:00Z
          2030-01-01T12:00:01Z                 | 2030-01-01T12:00:00Z
          ' '                                  | 2030-01-01T12:00:00Z
          """)
  void readsTimestamps(String written, Instant meant) throws Exception {
    assertThat(fix(POINT, "<timestamp>" + written + "</timestamp>").timestamp()).isEqualTo(meant);
  }

  @Test
  void readsUsageRulesUnderTheNamesOfTheProse() throws Exception {
    String rules =
        """
        <gp:usage-rules><gp:note-well xml:lang='de'> Privat </gp:note-well>
        <gp:ruleset-reference>https://example.com/my rules</gp:ruleset-reference>
        <gp:retention-expires>2001-01-01T00:00:00Z</gp:retention-expires>
        <gp:retransmission-allowed> Yes\u00a0</gp:retransmission-allowed></gp:usage-rules>""";

    assertThat(fix(POINT, rules).usageRules())
        .isEqualTo(
            new UsageRules(
                true,
                new Retention.Until(Instant.parse("2001-01-01T00:00:00Z")),
                "https://example.com/my%20rules",
                new UsageRules.Note("Privat", "de")));
  }

  @Test
  void readsConfidenceBesideOrInsideAShapeButNotForAPoint() throws Exception {
    String confidence = "<con:confidence pdf='Normal'>67.5 %</con:confidence>";
    Confidence expected = new Confidence(67.5, Distribution.NORMAL);

    assertThat(fix(confidence + CIRCLE).confidence()).isEqualTo(expected);
    assertThat(fix(CIRCLE.replace("</gs:C", confidence + "</gs:C")).confidence())
        .isEqualTo(expected);
    assertThat(fix(POINT + confidence)).isEqualTo(Fix.of(ARRIVAL, THE_POINT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"unknown", "0", "100"})
  void anUnknownConfidenceIsPassedOnAsThat(String value) throws Exception {
    Fix fix = fix(CIRCLE + "<con:confidence>" + value + "</con:confidence>");

    assertThat(fix.confidence()).isNull();
    assertThat(Documents.write(fix)).contains("<con:confidence>unknown</con:confidence>");
  }

  @Test
  void readsMotion() throws Exception {
    String dynamic =
        """
        <dyn:Dynamic><dyn:heading>278.5, -2</dyn:heading><dyn:speed uom='km/h'>36</dyn:speed>
        <dyn:orientation>-3</dyn:orientation></dyn:Dynamic>""";

    assertThat(fix(POINT + dynamic).motion())
        .isEqualTo(new Motion(10.0, List.of(278.5, -2.0), List.of(-3.0)));
    assertThat(fix(POINT + "<dyn:Dynamic><dyn:speed/></dyn:Dynamic>").motion()).isNull();
  }

  @Test
  void readsAnAddressWithoutItsWrapperInTheLanguageAroundIt() throws Exception {
    assertThat(read("<tuple xml:lang='sv'>" + geopriv("<ca:A3>Malmö</ca:A3>", "") + "</tuple>"))
        .contains(Fix.of(ARRIVAL, new CivicAddress("sv", Map.of("A3", "Malmö"), List.of())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <timestamp>01/02/2024</timestamp>                           | timestamp must be a date
          <timestamp>2029-02-30T00:00:00Z</timestamp>                 | timestamp must be a date
          <timestamp>2029-02-01T25:00:00Z</timestamp>                 | timestamp must be a date
          <gbp:retention-expiry>soon</gbp:retention-expiry>           | retention-expiry must be
          <gp:retransmission-allowed>ja</gp:retransmission-allowed>   | must be true or false
          <con:confidence>150</con:confidence>                        | must be a percentage
          <dyn:Dynamic><dyn:speed>-1</dyn:speed></dyn:Dynamic>        | speed must be
          <dyn:Dynamic><dyn:heading>1 2 3</dyn:heading></dyn:Dynamic> | heading must be
          <gml:Point><gml:pos>95 2</gml:pos></gml:Point>              | latitude
          <gml:LineString/>                                           | LineString is not one of
          <cl:civicAddress/>                                          | prefix "cl"
          """)
  void refusesWhatIsMalformedEvenBesideAGoodShape(String part, String cause) {
    assertThatThrownBy(() -> fix(CIRCLE + part))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aLocationInAStrangeNamespaceDoesNotClearTheFix() throws Exception {
    String strange = "<v:Point><v:pos>5 6</v:pos></v:Point>";

    assertThatThrownBy(() -> fix(strange)).hasMessage("Point is in an unknown namespace");
    assertThatThrownBy(() -> read("<tuple><v:geopriv/></tuple>")).hasMessageContaining("geopriv");
    assertThat(fix(strange + POINT).shape()).isEqualTo(THE_POINT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <html/>                           | not html
          <presence xmlns="jabber:client"/> | not presence of jabber:client
          <presence/><presence/>            | multiple roots
          <presence><tuple><note>           | EOF
          <!DOCTYPE presence><presence/>    | DOCTYPE
          """)
  void refusesWhatIsNotAPresenceDocument(String document, String cause) {
    assertThatThrownBy(() -> Documents.READER.read(document.getBytes(UTF_8), ARRIVAL))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Polygon", "Prism"})
  void limitsVertices(String shape) throws Exception {
    String square = "<%s><posList>0 0 5 0 1 5 1 1 5 1 0 5 0 0 5</posList><height>1</height></%1$s>";
    byte[] document = Documents.presence(geopriv(square.formatted(shape), "")).getBytes(UTF_8);

    assertThat(new PidfReader(Documents.XML, 4).read(document, ARRIVAL)).isPresent();
    assertThatThrownBy(() -> new PidfReader(Documents.XML, 3).read(document, ARRIVAL))
        .hasMessage(shape + " is over the limit of 3 vertices");
  }

  private static String at(int latitude) {
    return "<gml:Point><gml:pos>" + latitude + " 0</gml:pos></gml:Point>";
  }

  @Test
  void readsAndWritesMotionAlone() throws Exception {
    String dynamic = "<dyn:Dynamic><dyn:speed uom='kn'>36</dyn:speed></dyn:Dynamic>";
    Fix fix = fix(dynamic + "<con:confidence>67</con:confidence>");
    Motion motion = new Motion(18.52, List.of(), List.of());

    assertThat(fix)
        .isEqualTo(new Fix(ARRIVAL, null, null, null, motion, UsageRules.NONE, Provenance.NONE));
    assertThat(Documents.reread(fix)).isEqualTo(fix);
    assertThat(read(geopriv("<dyn:Dynamic><dyn:speed/></dyn:Dynamic>", ""))).isEmpty();
    assertThatThrownBy(() -> fix(dynamic + "<v:Circle/>"))
        .hasMessageContaining("unknown namespace");
  }
}
