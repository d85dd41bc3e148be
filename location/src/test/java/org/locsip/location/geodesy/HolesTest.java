package org.locsip.location.geodesy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.io.WKTReader;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** Coordinates are thousandths of a degree at the equator, where JTS's plane is the Earth. */
class HolesTest {
  private static final String SQUARE = "(0 0, 10 0, 10 10, 0 10, 0 0)";

  /** The last hole touches both the outline and the first. */
  private static final String HOLES =
      "(2 2, 5 2, 5 5, 2 5, 2 2), (6 6, 7 9, 9 7, 6 6), (5 2, 8 0, 8 3, 5 2)";

  private static Polygon square(String holes) throws Exception {
    return (Polygon) new WKTReader().read("POLYGON (" + SQUARE + ", " + holes + ")");
  }

  private static Shape.Polygon shape(Polygon polygon) {
    return new Shape.Polygon(
        ring(polygon.getExteriorRing()),
        IntStream.range(0, polygon.getNumInteriorRing())
            .mapToObj(n -> ring(polygon.getInteriorRingN(n)))
            .toList());
  }

  private static List<Position> ring(LineString ring) {
    return Arrays.stream(ring.getCoordinates())
        .skip(1)
        .map(at -> new Position(at.y / 1000, at.x / 1000))
        .toList();
  }

  @Property(seed = "1", tries = 300)
  void sharesAreThoseOfJts(
      @ForAll @DoubleRange(min = -2, max = 11) double x,
      @ForAll @DoubleRange(min = -2, max = 11) double y,
      @ForAll @DoubleRange(min = 0.1, max = 8) double side)
      throws Exception {
    Polygon region = square(HOLES);
    Polygon fix = (Polygon) region.getFactory().toGeometry(new Envelope(x, x + side, y, y + side));
    assertThat(Region.of(shape(region)).share(shape(fix)))
        .isCloseTo(region.intersection(fix).getArea() / fix.getArea(), within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 1", "3, 3, 0", "7.5, 7.5, 0", "5, 5, 1", "11, 5, 0"})
  void aPointInAHoleIsOutsideAndOneOnItsBoundaryInside(double x, double y, double share)
      throws Exception {
    assertThat(
            Region.of(shape(square(HOLES)))
                .share(new Shape.Point(new Position(y / 1000, x / 1000))))
        .isEqualTo(share);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (8 8, 12 8, 8 9, 8 8)                      | not inside it
          (20 20, 21 20, 20 21, 20 20)               | not inside it
          (1 1, 9 1, 1 9, 1 1), (2 2, 3 2, 2 3, 2 2) | holes that overlap
          (1 1, 3 3, 3 1, 1 3, 1 1)                  | crosses itself
          (0 0, 10 0, 10 10, 0 10, 0 0)              | encloses no area
          """)
  void impossibleHolesAreRefused(String holes, String cause) {
    assertThatThrownBy(() -> Region.of(shape(square(holes))))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aPublishedLocationHasNone() {
    String document =
        """
        <presence xmlns='urn:ietf:params:xml:ns:pidf'><tuple id='t'><status>
        <geopriv xmlns='urn:ietf:params:xml:ns:pidf:geopriv10'><location-info>
        <Polygon xmlns='http://www.opengis.net/gml'>
        <exterior><posList>0 0 0 9 9 0</posList></exterior><interior><posList>1 1 1 2 2 1</posList></interior>
        </Polygon></location-info></geopriv></status></tuple></presence>""";
    PidfReader reader = new PidfReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH));
    assertThatThrownBy(() -> reader.read(document.getBytes(UTF_8), Instant.EPOCH))
        .hasMessageContaining("interior rings");
  }
}
