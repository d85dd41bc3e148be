package org.locsip.location.geodesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.location.geodesy.Shapes.VIENNA;
import static org.locsip.location.geodesy.Shapes.polygon;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class GeodesyTest {

  @Test
  void measuresOnTheEllipsoid() {
    assertThat(Geodesy.distance(new Position(0, 0), new Position(90, 0)))
        .isCloseTo(10_001_965.729, within(0.001));
    assertThat(Geodesy.distance(new Position(0, 179.5), new Position(0, -179.5, 9000)))
        .isCloseTo(111_319.491, within(0.001));
  }

  @Test
  void travelsAcrossTheAntimeridianAtItsAltitude() {
    Position end = Geodesy.destination(new Position(0, 179.5, 12), 90, 111_319.491);
    assertThat(end.longitude()).isCloseTo(-179.5, within(1e-7));
    assertThat(end.altitude()).isEqualTo(12);
  }

  @Property(seed = "1")
  void theQuickComparisonAgreesWithTheDistance(
      @ForAll @DoubleRange(min = -90, max = 90) double latitude,
      @ForAll @DoubleRange(max = 360) double bearing,
      @ForAll @DoubleRange(min = -2, max = 7.3) double magnitude,
      @ForAll @DoubleRange(min = 0.98, max = 1.02) double ratio) {
    Position from = new Position(latitude, 179.9);
    Position to = Geodesy.destination(from, bearing, Math.pow(10, magnitude));
    double distance = Geodesy.distance(from, to);
    assertThat(Geodesy.areApart(from, to, distance * ratio)).isEqualTo(ratio <= 1);
  }

  @Test
  void aPolygonsCentroidIsThatOfItsAreaNotOfItsVertices() {
    Shape triangle = polygon(0, 0, 0, 0.001, 0, 0.002, 0, 0.003, 0.003, 0);
    assertNear(Geodesy.centroid(triangle), new Position(0.001, 0.001));
    assertThat(Geodesy.centroid(triangle).hasAltitude()).isFalse();
  }

  @Test
  void polesAndTheAntimeridianAreOrdinaryPlaces() {
    assertNear(Geodesy.centroid(polygon(89, 0, 89, 120, 89, -120)), new Position(90, 0));
    assertNear(Geodesy.centroid(polygon(1, 179, 1, -179, -1, -179, -1, 179)), new Position(0, 180));
  }

  @Test
  void aPolygonThatCrossesItselfOrHasNoAreaStillHasACentroid() {
    assertNear(Geodesy.centroid(polygon(1, 1, -1, -1, 1, -1, -1, 1)), new Position(0, 0));
    assertNear(Geodesy.centroid(polygon(0, 1, 0, 1.001, 0, 1.004)), new Position(0, 1.002));
    assertNear(Geodesy.centroid(polygon(5, 6, 5, 6, 5, 6)), new Position(5, 6));
  }

  @Test
  void aPolygonIsWorkedOutOnceForAllWhoAsk() {
    Shape polygon = Shapes.star(VIENNA, 0, 9, 50);
    assertThat(Footprint.of(polygon)).isSameAs(Footprint.of(polygon));
  }

  @Test
  void aPrismsCentroidIsHalfWayUp() {
    Shape.Polygon base = Shapes.star(new Position(48.2, 16.37, 100), 0, 4, 50);
    assertThat(Geodesy.centroid(new Shape.Prism(base, 30)).altitude()).isEqualTo(115);
  }

  @Test
  void aHalfDiscsCentroidLiesOnItsBisector() {
    assertNear(
        Geodesy.centroid(new Shape.ArcBand(VIENNA, 0, 300, 0, 180)),
        Geodesy.destination(VIENNA, 90, 4 * 300 / (3 * Math.PI)));
  }

  private static void assertNear(Position actual, Position expected) {
    assertThat(Geodesy.distance(actual, expected)).isLessThan(0.05);
  }
}
