package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.location.LocationType.CIVIC;
import static org.locsip.location.LocationType.GEODETIC;
import static org.locsip.location.pidf.Documents.ARRIVAL;
import static org.locsip.location.pidf.Documents.fix;
import static org.locsip.location.pidf.Documents.write;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class PidfWriterTest {

  private static final Shape CIRCLE = new Shape.Circle(new Position(59.91, -0.00001), 12_000_000);

  @Test
  void writesOnlyWhatIsNeededWithPlainNumbers() {
    assertThat(write(Fix.of(ARRIVAL, CIRCLE)))
        .isEqualTo(
            """
            <?xml version="1.0" encoding="UTF-8"?><presence xmlns="urn:ietf:params:xml:ns:pidf" \
            xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" \
            xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" \
            xmlns:gs="http://www.opengis.net/pidflo/1.0" xmlns:gml="http://www.opengis.net/gml" \
            entity="sip:alice@example.com"><dm:person id="loc"><gp:geopriv><gp:location-info>\
            <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>59.91 -0.00001</gml:pos>\
            <gs:radius uom="urn:ogc:def:uom:EPSG::9001">12000000</gs:radius></gs:Circle>\
            </gp:location-info><gp:usage-rules/></gp:geopriv>\
            <dm:timestamp>2030-01-01T12:00:00Z</dm:timestamp></dm:person></presence>""");
  }

  @Test
  void anUnknownLocationShowsOnlyTheEntity() {
    assertThat(write(null))
        .endsWith(
            "?><presence xmlns=\"urn:ietf:params:xml:ns:pidf\" entity=\"sip:alice@example.com\"/>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sip:+1-555-0100@example.com:5060;user=phone | sip:+1-555-0100@example.com:5060;user=phone
          sip:a%20b@example.com?x=1&y=2               | sip:a%20b@example.com?x=1&amp;y=2
          sip:alice@[2001:db8::1]                     | sip:alice@%5B2001:db8::1%5D
          http://[2001:db8::1]:80/a#b#c               | http://[2001:db8::1]:80/a#b%23c
          sip:"å" 5%@example.com                      | sip:%22%C3%A5%22%205%25@example.com
          00:11:22                                    | 00%3A11%3A22
          """)
  void keepsTheEntityAsFarAsItIsAUri(String entity, String written) {
    assertThat(new String(PidfWriter.write(entity, null, GEODETIC, ARRIVAL), UTF_8))
        .contains("entity=\"" + written + "\"");
  }

  @Test
  void ordersTheTwoTypesAsAsked() throws Exception {
    Fix both = fix(Documents.CIVIC + Documents.POINT);

    assertThat(write(both)).containsSubsequence("<gml:Point", "<ca:civicAddress");
    assertThat(new String(PidfWriter.write("sip:a@example.com", both, CIVIC, ARRIVAL), UTF_8))
        .containsSubsequence("<ca:civicAddress", "<gml:Point");
  }

  @Test
  void usesADeviceOnlyWithItsIdAndPassesOnNoOtherPresence() throws Exception {
    String device =
        "<dm:device id='secret'><v:mood>secret</v:mood>%s%s<dm:note>secret</dm:note></dm:device>";
    String location = Documents.geopriv(Documents.POINT, "");
    String id = "<dm:deviceID>mac:01</dm:deviceID>";

    assertThat(write(Documents.read(device.formatted(location, id)).orElseThrow()))
        .contains("<dm:device id=", id)
        .doesNotContain("secret");
    assertThat(write(Documents.read(device.formatted(location, "")).orElseThrow()))
        .contains("<dm:person id=");
  }

  @ParameterizedTest
  @CsvSource({"90, 2030-01-01T12:01:30Z", "9223372036854775807, 9999-12-31T23:59:59Z"})
  void countsARetentionFromNow(long seconds, String expiry) {
    UsageRules rules =
        new UsageRules(null, new UsageRules.Retention.For(Duration.ofSeconds(seconds)), null, null);
    Fix fix = new Fix(ARRIVAL.minusSeconds(5), CIRCLE, null, null, null, rules, Provenance.NONE);

    assertThat(write(fix)).contains("<gbp:retention-expiry>" + expiry + "<");
  }

  @Test
  void aNegligibleNumberDoesNotSwellTheDocument() throws Exception {
    assertThat(write(fix("<gml:Point><gml:pos>1e-300 -0.0</gml:pos></gml:Point>")))
        .contains("<gml:pos>0 0<");
  }

  @Test
  void textStaysText() {
    CivicAddress address = CivicAddress.of(Map.of("NAM", "</ca:NAM>&]]>\0\uD800 \uD83C\uDFE0"));

    assertThat(write(Fix.of(ARRIVAL, address)))
        .contains("<ca:NAM>&lt;/ca:NAM&gt;&amp;]]&gt;\uFFFD\uFFFD \uD83C\uDFE0</ca:NAM>");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, 1, 1, 0",
    "0, 179, 0, -179, 1, 180",
    "89, 0, 89, 120, 89, -120",
    "-89, 0, -89, -120, -89, 120"
  })
  void writesRingsCounterClockwise(int lat1, int lon1, int lat2, int lon2, int lat3, int lon3) {
    Position a = new Position(lat1, lon1);
    Position b = new Position(lat2, lon2);
    Position c = new Position(lat3, lon3);

    assertThat(write(Fix.of(ARRIVAL, new Shape.Polygon(List.of(a, c, b)))))
        .isEqualTo(write(Fix.of(ARRIVAL, new Shape.Polygon(List.of(a, b, c)))))
        .contains(">%d %d %d %d %d %d %1$d %2$d<".formatted(lat1, lon1, lat2, lon2, lat3, lon3));
  }
}
