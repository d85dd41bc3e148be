package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.stream.XMLStreamReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

class GmlReaderTest {

  private static final Position FLAT = new Position(1, 2);
  private static final Position RAISED = new Position(1, 2, 3);
  private static final Shape.Polygon TRIANGLE = triangle(Double.NaN);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          -33.5 151.25              | -33.5 | 151.25
          -33.5,151.25              | -33.5 | 151.25
          -33.5, 151.25             | -33.5 | 151.25
          -33.5;151.25              | -33.5 | 151.25
          -33,5 151,25              | -33.5 | 151.25
          -33,5; 151,25             | -33.5 | 151.25
          -33,500 151,250 12.5      | -33.5 | 151.25
          -33,151                   | -33   | 151
          \u221233.5\u00a0+0151.250 | -33.5 | 151.25
          -3.35E1 1.5125e+2         | -33.5 | 151.25
          33:30:00S 151:15:00E      | -33.5 | 151.25
          33:30:00 S, 151:15 E      | -33.5 | 151.25
          S 33.5 E 151.25           | -33.5 | 151.25
          S33:30.0 E151:15.0        | -33.5 | 151.25
          151:15:00E 33:30:00S      | -33.5 | 151.25
          33°30'00"S 151°15′00″E    | -33.5 | 151.25
          -0:30:00 0:00:36.0W       | -0.5  | -0.01
          90 -180                   | 90    | -180
          """)
  void readsPositionsAsTheyAreWritten(String text, double latitude, double longitude)
      throws Exception {
    for (String element : List.of("pos", "coordinates")) {
      Shape shape = read("<Point><%s>%s</%1$s></Point>".formatted(element, text));
      Position position = ((Shape.Point) shape).position();
      assertThat(position.latitude()).isCloseTo(latitude, within(1e-12));
      assertThat(position.longitude()).isCloseTo(longitude, within(1e-12));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          95.77 2        | latitude must be from -90 to 90
          77 181         | longitude must be from -180 to 180
          NaN 77         | not an angle
          77 2 NaN       | not a finite number
          77 1e999       | not a finite number
          77d 2          | not a finite number
          0x1p3 77       | not a finite number
          77 2 1e9       | altitude
          77             | must hold a latitude, a longitude
          77 2 3 4       | must hold a latitude, a longitude
          77,5 14        | may or may not be decimal
          77,5 14.2      | may or may not be decimal
          77:61:00N 2E   | 60 or more
          77N 2S         | one latitude and one longitude
          -77S 2E        | not an angle
          """)
  void refusesPositionsWithoutRepeatingThem(String text, String cause) {
    assertThatThrownBy(() -> read("<Point><pos>" + text + "</pos></Point>"))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("77")
        .hasNoCause();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "urn:ogc:def:crs:EPSG::4326",
        " urn:ogc:def:crs:EPSG:6.6:4326 ",
        "urn:x-ogc:def:crs:EPSG::4979",
        "epsg:4326",
        "http://www.opengis.net/def/crs/EPSG/0/4326",
        "WGS84",
        ""
      })
  void knowsWgs84ByItsManyNames(String name) throws Exception {
    assertThat(read("<Point srsName='" + name + "'><pos>1 2</pos></Point>"))
        .isEqualTo(new Shape.Point(FLAT));
  }

  @ParameterizedTest
  @CsvSource({
    "urn:ogc:def:uom:EPSG::9001, 12.5, 12.5",
    "'', '12,5', 12.5",
    "Meters, 7, 7",
    "km, 1.5, 1500",
    "urn:ogc:def:uom:EPSG::9002, 100, 30.48",
    "urn:ogc:def:uom:EPSG::9030, 1, 1852"
  })
  void convertsLengths(String unit, String value, double metres) throws Exception {
    Shape shape =
        read("<Circle><pos>1 2</pos><radius uom='%s'>%s</radius></Circle>".formatted(unit, value));
    assertThat(((Shape.Circle) shape).radius()).isCloseTo(metres, within(1e-9));
  }

  @Test
  void convertsRadians() throws Exception {
    assertThat(
            read(
                """
                <ArcBand><pos>1 2</pos><outerRadius>9</outerRadius><innerRadius>4</innerRadius>
                <startAngle uom='urn:ogc:def:uom:EPSG::9101'>3.141592653589793</startAngle>
                <openingAngle uom='rad'>6.2832</openingAngle></ArcBand>"""))
        .isEqualTo(new Shape.ArcBand(FLAT, 4, 9, 180, 360));
  }

  @Test
  void readsARoundShapeByWhatItHolds() throws Exception {
    assertThat(read("<Circle><pos>1 2</pos></Circle>")).isEqualTo(new Shape.Point(FLAT));
    assertThat(read("<Circle><pos>1 2</pos><radius/></Circle>")).isEqualTo(new Shape.Point(FLAT));
    assertThat(read("<Point srsName='EPSG:4326'><pos>1 2 3</pos></Point>"))
        .isEqualTo(new Shape.Point(RAISED));
    assertThat(read("<Sphere><pos>1 2 3</pos><radius>5</radius></Sphere>"))
        .isEqualTo(new Shape.Sphere(RAISED, 5));
    assertThat(
            List.of(
                read("<gs:Circle><gs:pos>1 2 3</gs:pos><gml:radius>5</gml:radius></gs:Circle>"),
                read("<Sphere><pos>1 2</pos><radius>5</radius></Sphere>"),
                read("<Point><pos>1 2</pos><radius>5</radius></Point>"),
                read(
                    "<circle><Radius>5</Radius><pointProperty><Point><pos>1 2</pos></Point>"
                        + "</pointProperty></circle>")))
        .containsOnly(new Shape.Circle(FLAT, 5));
  }

  @Test
  void readsEllipses() throws Exception {
    String axes = "<semiMajorAxis>4</semiMajorAxis><semiMinorAxis>9</semiMinorAxis>";
    String turned = "<pos>1 2 3</pos>" + axes + "<orientation>100</orientation>";

    assertThat(read("<Ellipse>" + turned + "</Ellipse>"))
        .isEqualTo(read("<Ellipsoid>" + turned + "</Ellipsoid>"))
        .isEqualTo(new Shape.Ellipse(FLAT, 9, 4, 10));
    assertThat(read("<Ellipsoid>" + turned + "<verticalAxis>6</verticalAxis></Ellipsoid>"))
        .isEqualTo(new Shape.Ellipsoid(RAISED, 9, 4, 6, 10));
    assertThat(read("<Ellipse><pos>1 2</pos>" + axes.replace('9', '4') + "</Ellipse>"))
        .isEqualTo(new Shape.Ellipse(FLAT, 4, 4, 0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<exterior><LinearRing><posList>1 2 1 4 3 4 1 2</posList></LinearRing></exterior>",
        "<LinearRing><pos>1 2</pos><pos>1 4</pos><pos>1 4</pos><pos>3 4</pos></LinearRing>",
        "<posList>1 2 <!-- a --> 1<![CDATA[ ]]>4\r\n3 4</posList>",
        "<posList srsDimension='3'>1 2 1 4 3 4 1.0 2.0</posList>",
        "<posList>1 2 7 1 4 8 3 4 9 1 2 7</posList>",
        "<outerBoundaryIs><coordinates>1,2 1,4 3,4 1,2</coordinates></outerBoundaryIs>",
        "<coordinates decimal=',' cs='/' ts='|'>1,0/2|1/4|3/4|1/2</coordinates>"
      })
  void readsRings(String ring) throws Exception {
    assertThat(read("<Polygon>" + ring + "</Polygon>")).isEqualTo(TRIANGLE);
  }

  @Test
  void keepsTheAltitudeOfALevelRingEvenIfUndeclaredAndUnclosed() throws Exception {
    assertThat(read("<Polygon><posList>1 2 7 1 4 7 3 4 7 3 4 7</posList></Polygon>"))
        .isEqualTo(triangle(7));
  }

  @Test
  void levelsAPrismAroundItsSlopingBase() throws Exception {
    assertThat(
            read(
                """
                <Prism><base><Polygon><posList>1 2 8 1 4 7 3 4 9 1 2 8</posList></Polygon></base>
                <height>3</height></Prism>"""))
        .isEqualTo(new Shape.Prism(triangle(7), 5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <Point/>                                                     | Point has no pos
          <Point srsName='EPSG:3857'><pos>1 2</pos></Point>            | srsName EPSG:3857
          <Point><pos srsName='urn:ogc:def:crs:OGC::CRS84'>1 2</pos></Point> | CRS84
          <Point srsName='http://www.opengis.net/gml/srs/epsg.xml#4326'/> | srsName
          <gml:location srsName='EPSG:4269'><Point/></gml:location>    | srsName
          <Circle><pos>1 2</pos><radius>-1</radius></Circle>           | radius must not be negative
          <Circle><pos>1 2</pos><radius>1e8</radius></Circle>          | radius is longer than
          <Circle><pos>1 2</pos><radius>1,500</radius></Circle>        | decimal point
          <Circle><pos>1 2</pos><radius>1 500</radius></Circle>        | radius must be one number
          <Circle><pos>1 2</pos><radius uom='deg'>1</radius></Circle>  | unit deg
          <Ellipse><pos>1 2</pos></Ellipse>                            | has no semiMajorAxis
          <Polygon/>                                                   | three different vertices
          <Polygon><posList>1 2 3 4 1 2 3 4</posList></Polygon>        | three different vertices
          <Polygon><posList>1 2 3 4 5 6 7</posList></Polygon>          | 2 numbers for each vertex
          <Polygon><posList>1,5 2,5 3,5 4,5 5,5 2,5</posList></Polygon> | may or may not be decimal
          <Polygon><exterior/><exterior/></Polygon>                    | exactly one ring
          <Polygon><exterior/><interior/></Polygon>                    | three different vertices
          <Prism><exterior/><interior/></Prism>                        | interior rings
          <Prism><posList>1 2 1 4 3 4 1 2</posList><height>1</height></Prism> | needs an altitude
          <gml:LineString><gml:posList>1 2 3 4</gml:posList></gml:LineString> | LineString is not
          <v:Circle><Point><pos>1 2</pos></Point></v:Circle>           | Circle is not
          <gml:extentOf><Point/><Point/></gml:extentOf>                | exactly one shape
          """)
  void namesWhatItRefuses(String shape, String cause) {
    assertThatThrownBy(() -> read(shape))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({"9, 4, 90, innerRadius", "4, 9, 400, openingAngle", "4, 9, -1, openingAngle"})
  void refusesAnImpossibleArcBand(int inner, int outer, int opening, String cause) {
    String band =
        """
        <ArcBand><pos>1 2</pos><innerRadius>%d</innerRadius><outerRadius>%d</outerRadius>
        <startAngle>0</startAngle><openingAngle>%d</openingAngle></ArcBand>"""
            .formatted(inner, outer, opening);
    assertThatThrownBy(() -> read(band)).hasMessageStartingWith("ArcBand is impossible: " + cause);
  }

  @Test
  void readsThroughWrappersFromADom() throws Exception {
    String region = "<v:enter><gml:extentOf> " + Documents.CIRCLE + " </gml:extentOf></v:enter>";
    byte[] document = Documents.presence(region).getBytes(UTF_8);
    org.w3c.dom.Element root =
        DocumentBuilderFactory.newDefaultNSInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(document))
            .getDocumentElement();

    assertThat(GmlReader.read(root)).isEqualTo(new Shape.Circle(FLAT, 3));
  }

  @ParameterizedTest
  @CsvSource({"0 0 0 90 90 0, 0, 90, 90, 0", "0 0 1 0 0 1, 1, 0, 0, 1"})
  void sixNumbersAreATriangleWhateverTheyLookLike(String ring, int a, int b, int c, int d)
      throws Exception {
    String polygon = "<Polygon srsName='EPSG:4326'><posList>" + ring + "</posList></Polygon>";
    List<Position> vertices = List.of(new Position(0, 0), new Position(a, b), new Position(c, d));

    assertThat(read(polygon)).isEqualTo(new Shape.Polygon(vertices));
  }

  private static Shape.Polygon triangle(double altitude) {
    return new Shape.Polygon(
        List.of(
            new Position(1, 2, altitude),
            new Position(1, 4, altitude),
            new Position(3, 4, altitude)));
  }

  private static Shape read(String shape) throws Exception {
    XMLStreamReader reader = Documents.XML.open(Documents.presence(shape).getBytes(UTF_8));
    reader.nextTag();
    Shape read = GmlReader.read(reader);
    reader.nextTag();
    assertThat(reader.getLocalName()).isEqualTo("presence");
    return read;
  }
}
