package org.locsip.enablers.mlp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.enablers.http.Samples.ALICE;
import static org.locsip.enablers.http.Samples.NOW;
import static org.locsip.enablers.http.Samples.NUMBER;
import static org.locsip.enablers.http.Samples.mlpAnswer;
import static org.locsip.enablers.http.Samples.query;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.enablers.http.Samples;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.qos.Qos;

class MlpAnswerTest {
  private static final Position HERE = new Position(48.5, 16.25);
  private static final Position ALOFT = new Position(48.5, 16.25, 200);
  private static final String CENTRE = coord("48 30 00.0N", "16 15 00.0E");
  private static final String POINT = "<Point>" + CENTRE + "</Point>";
  private static final String CIRCLE =
      "<CircularArea srsName='www.epsg.org#4326'>" + CENTRE + "<radius>240</radius></CircularArea>";
  private static final String RING =
      "<LinearRing>" + coord("1", "1") + coord("1", "2") + coord("2", "2") + "</LinearRing>";

  private final Mlp mlp = new Mlp(new Mlp.Client("ls", "", ""), "3.4.0", Samples.XML, Samples.PIDF);

  private static String coord(String x, String y) {
    return "<coord><X>" + x + "</X><Y>" + y + "</Y></coord>";
  }

  private static String answer(String shape, String after) {
    return mlpAnswer("<shape>" + shape + "</shape>" + after);
  }

  private Fix read(String answer) throws Exception {
    return mlp.read(answer.getBytes(UTF_8), query(NUMBER, Qos.NONE, false), NOW);
  }

  private Shape shape(String shape) throws Exception {
    return read(answer(shape, "")).shape();
  }

  @Test
  void readsAllThatAPositionSays() throws Exception {
    Fix fix =
        read(
            answer(
                CIRCLE,
                "<speed>12</speed><direction>90</direction><lev_conf>68</lev_conf><qos_not_met/>"));
    assertThat(fix.shape()).isEqualTo(new Shape.Circle(HERE, 240));
    assertThat(fix.timestamp()).isEqualTo(Instant.parse("2020-01-31T11:59:00Z"));
    assertThat(fix.motion()).isEqualTo(new Motion(12.0, List.of(90.0), List.of()));
    assertThat(fix.confidence().percent()).isEqualTo(68);
    assertThat(fix.provenance().method()).isEqualTo("Cell");
    assertThat(read(answer(CIRCLE, "<lev_conf>100</lev_conf>")).confidence().percent())
        .isEqualTo(99.9);
    assertThat(read(answer(CIRCLE, "<lev_conf>0</lev_conf>")).confidence()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "+0200, 20200131135900, 2020-01-31T11:59:00Z",
    "0200, 20200131135900, 2020-01-31T11:59:00Z",
    "-0330, 20200131135900, 2020-01-31T17:29:00Z",
    "'', 20200131135900, 2020-01-31T13:59:00Z",
    "0000, 20400101000000, 2030-01-31T12:00:00Z"
  })
  void readsTheTime(String offset, String time, Instant expected) throws Exception {
    String answer = answer(POINT, "").replace("+0200", offset).replace("20200131135900", time);
    assertThat(read(answer).timestamp()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "51 03 07.25N, 003 43 30.00E, 51.052014, 3.725",
    "00 30 00S, 0 15 00 W, -0.5, -0.25",
    "N51 03.5, w3 30, 51.058333, -3.5",
    "-33.86, +151.21, -33.86, 151.21",
    "-0 30 00, 10 59 60.000E, -0.5, 11",
    "3.7E, 51.05N, 51.05, 3.7"
  })
  void xIsTheLatitude(String x, String y, double latitude, double longitude) throws Exception {
    Position position = Geodesy.centroid(shape("<Point>" + coord(x, y) + "</Point>"));
    assertThat(position.latitude()).isCloseTo(latitude, within(1e-6));
    assertThat(position.longitude()).isCloseTo(longitude, within(1e-6));
  }

  @Test
  void readsEllipsesAndArcsInEitherUnit() throws Exception {
    String ellipse =
        "<EllipticalArea>"
            + CENTRE
            + "<angle>40</angle><semiMajor>2</semiMajor>"
            + "<semiMinor>1</semiMinor><distanceUnit>kilometer</distanceUnit></EllipticalArea>";
    assertThat(shape(ellipse)).isEqualTo(new Shape.Ellipse(HERE, 2000, 1000, 40));
    assertThat(shape(arc("300", "120", "Degrees")))
        .isEqualTo(new Shape.ArcBand(HERE, 280, 360, 300, 120));
    assertThat(shape(arc("0", "6.2832", "Radians")))
        .isEqualTo(new Shape.ArcBand(HERE, 280, 360, 0, 360));
  }

  private static String arc(String start, String stop, String unit) {
    return """
        <CircularArcArea>%s<inRadius>280</inRadius><outRadius>360</outRadius>
          <startAngle>%s</startAngle><stopAngle>%s</stopAngle><angularUnit>%s</angularUnit>
        </CircularArcArea>"""
        .formatted(CENTRE, start, stop, unit);
  }

  @Test
  void readsRingsPolygonsAndBoxes() throws Exception {
    Shape triangle =
        new Shape.Polygon(List.of(new Position(1, 1), new Position(1, 2), new Position(2, 2)));
    String closed = RING.replace("</Lin", coord("1", "1") + "</Lin");
    String holed =
        "<Polygon><outerBoundaryIs>%s</outerBoundaryIs><innerBoundaryIs>%s</innerBoundaryIs></Polygon>"
            .formatted(closed, RING.replace(">1<", ">1.4<").replace(">2<", ">1.5<"));
    assertThat(List.of(shape(RING), shape(closed), shape(holed))).containsOnly(triangle);
    assertThat(shape("<MultiPolygon>" + holed + "</MultiPolygon>")).isEqualTo(triangle);
    assertThat(
            ((Shape.Polygon) shape("<Box>" + coord("1", "3") + coord("2", "4") + "</Box>"))
                .vertices())
        .containsExactly(
            new Position(1, 3), new Position(1, 4), new Position(2, 4), new Position(2, 3));
  }

  @Test
  void linesAndCollectionsBecomeTheCircleThatHoldsThem() throws Exception {
    String west = coord("0", "179.99");
    String east = coord("0", "-179.99");
    String line = "<LineString>" + west + east + "</LineString>";
    String disc = "<CircularArea>%s<radius>100</radius></CircularArea>";
    Map<String, Double> radii =
        Map.of(
            line,
            1114.0,
            "<MultiLineString>" + line + line + "</MultiLineString>",
            1114.0,
            "<MultiPoint><Point>" + west + "</Point><Point>" + east + "</Point></MultiPoint>",
            1114.0,
            "<MultiPolygon>"
                + disc.replace("%s", west)
                + disc.replace("%s", east)
                + "</MultiPolygon>",
            1214.0);
    for (Map.Entry<String, Double> expected : radii.entrySet()) {
      Shape.Circle circle = (Shape.Circle) shape(expected.getKey());
      assertThat(Geodesy.distance(circle.centre(), new Position(0, 180))).isLessThan(0.01);
      assertThat(circle.radius()).isBetween(expected.getValue(), expected.getValue() + 1);
    }
  }

  @Test
  void anAltitudeMakesASolidWhereThereIsOne() throws Exception {
    String both = "<alt>200</alt><alt_unc>15</alt_unc>";
    assertThat(read(answer(POINT, both)).shape()).isEqualTo(new Shape.Point(ALOFT));
    assertThat(shape(POINT.replace("</Y>", "</Y><Z>200</Z>"))).isEqualTo(new Shape.Point(ALOFT));
    assertThat(read(answer(CIRCLE, both)).shape())
        .isEqualTo(new Shape.Ellipsoid(ALOFT, 240, 240, 15, 0));
    assertThat(read(answer(CIRCLE, "<alt>200</alt>")).shape())
        .isEqualTo(new Shape.Circle(HERE, 240));
    Shape.Prism prism = (Shape.Prism) read(answer(RING, both)).shape();
    assertThat(prism.base().vertices()).allMatch(vertex -> vertex.altitude() == 185);
    assertThat(prism.height()).isEqualTo(30);
  }

  @Test
  void readsAnAddressInADocumentThatNamesItsDtd() throws Exception {
    String answer =
        "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n"
            + "<!DOCTYPE svc_result SYSTEM \"MLP_SVC_RESULT_340.DTD\" [<!ENTITY e 'x'>]>\r\n"
            + mlpAnswer(
                """
                <civicloc xml:lang='de'><civicloc_element element_type='COUNTRY'>at</civicloc_element>
                <civicloc_element element_type='RD'>Kärntner Ring</civicloc_element></civicloc>""");
    Fix fix = mlp.read(answer.getBytes(ISO_8859_1), query(NUMBER, Qos.NONE, false), NOW);
    assertThat(fix.civic())
        .isEqualTo(
            new CivicAddress("de", Map.of("country", "AT", "RD", "Kärntner Ring"), List.of()));
    assertThat(fix.shape()).isNull();
    assertThatThrownBy(() -> read(answer.replace("Ring", "&e;"))).hasMessageContaining("malformed");
  }

  @Test
  void onlyTheTargetsOwnFinalPositionCounts() throws Exception {
    String own = answer(POINT, "");
    assertThat(read(own.replace(">15550100", " type='MSISDN'>+15550100")).shape()).isNotNull();
    for (String other : List.of(">15550101", " type='IMSI'>15550100", ">")) {
      assertThatThrownBy(() -> read(own.replace(">15550100", other)))
          .hasMessage("no msid in it names the Target");
    }
    assertThatThrownBy(() -> read(own.replace("<msid>15550100</msid>", "")))
        .hasMessage("no msid in it names the Target");
    byte[] alices =
        own.replace(">15550100", " type='SIP_URI'>sip:alice@EXAMPLE.com").getBytes(UTF_8);
    assertThat(mlp.read(alices, query(ALICE, Qos.NONE, false), NOW).shape()).isNotNull();

    String rough = "<pd><shape>" + CIRCLE + "</shape></pd></pos>";
    String before =
        ("<pos><msid>15550101</msid>" + rough)
            + ("<pos result_type='INTERMEDIATE'><msid>15550100</msid>" + rough);
    assertThat(read(own.replace("<pos ", before + "<pos ")).shape())
        .isEqualTo(new Shape.Point(HERE));
  }

  @ParameterizedTest
  @CsvSource({
    "3, ERROR, unauthorized application",
    "4, UNKNOWN, unknown subscriber",
    "5, UNKNOWN, absent subscriber",
    "101, ERROR, congestion",
    "110, ERROR, unacceptable request",
    "201, UNKNOWN, the quality cannot be attained",
    "555, ERROR, another error"
  })
  void anErrorIsReportedByItsCodeWhereverItStands(int code, Kind kind, String meaning) {
    String result = "<result resid='" + code + "'>in Vienna</result><add_info>48 16</add_info>";
    for (String answer :
        List.of(
            "<gem>" + result + "</gem>",
            "<svc_result><slia>" + result + "</slia></svc_result>",
            mlpAnswer("").replaceFirst("<pd>.*</pd>", "<poserr>" + result + "</poserr>"))) {
      assertThatThrownBy(() -> read(answer))
          .hasMessage("result " + code + ", " + meaning)
          .isInstanceOfSatisfying(
              NoAnswerException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "48 30 00.0N, 95 00 00N, latitude",
    "48 30 00.0N, 48 61 00N, minutes",
    "48 30 00.0N, 48.5E, one latitude",
    "48 30 00.0N, NaN, not an angle",
    "240, -1, radius",
    "240, 1e30, radius",
    "4326, 32633, srsName",
    "</Y>, </Y><Zone>33</Zone>, UTM",
    "</radius>, </radius><distanceUnit>mile</distanceUnit>, distanceUnit",
    "20200131135900, 20200231135900, time",
    "CircularArea, Blob, no MLP shape",
    "</shape>, </shape><lev_conf>101</lev_conf>, confidence",
    "</shape>, </shape><speed>-1</speed>, speed"
  })
  void refusesWhatIsImpossible(String right, String wrong, String cause) {
    assertThatThrownBy(() -> read(answer(CIRCLE, "").replace(right, wrong)))
        .hasMessageContaining(cause);
  }
}
