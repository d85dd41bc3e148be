package org.locsip.location.geodesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.location.geodesy.Geodesy.destination;
import static org.locsip.location.geodesy.Shapes.VIENNA;
import static org.locsip.location.geodesy.Shapes.point;
import static org.locsip.location.geodesy.Shapes.polygon;
import static org.locsip.location.geodesy.Shapes.star;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import net.sf.geographiclib.GeodesicData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.shape.Shape.ArcBand;
import org.locsip.location.shape.Shape.Circle;
import org.locsip.location.shape.Shape.Ellipse;
import org.locsip.location.xml.InvalidDocumentException;

class RegionTest {

  /** An eighth of the Earth. */
  private static final Shape.Polygon OCTANT = polygon(0, 0, 0, 90, 90, 0);

  @ParameterizedTest
  @ValueSource(doubles = {5, 80, 30_000, 5_000_000, 19_000_000})
  void aCircleOfAnySizeEndsAtItsRadius(double radius) throws Exception {
    Region region = Region.of(new Circle(VIENNA, radius));
    for (int bearing = 0; bearing < 360; bearing += 40) {
      assertThat(region.share(new Shape.Point(destination(VIENNA, bearing, radius - 0.01))))
          .isOne();
      assertThat(region.share(new Shape.Point(destination(VIENNA, bearing, radius + 0.01))))
          .isZero();
      Position edge = destination(VIENNA, bearing, radius);
      double size = radius / 1000;
      for (Shape fix : List.of(new Circle(edge, size), new Ellipse(edge, size, size / 3, 20))) {
        assertThat(region.share(fix)).isCloseTo(0.5, within(0.01));
      }
    }
  }

  @Test
  void equalCirclesOneRadiusApartShareALens() throws Exception {
    double lens = 2.0 / 3 - Math.sqrt(3) / (2 * Math.PI);
    Position beside = destination(VIENNA, 70, 500);
    for (Shape region : List.of(new Circle(VIENNA, 500), new Ellipse(VIENNA, 500, 500, 0))) {
      assertShare(Region.of(region), new Circle(beside, 500), lens);
      assertShare(Region.of(region), new Shape.Sphere(raised(beside), 500), lens);
      assertShare(Region.of(region), new Shape.Ellipsoid(raised(beside), 500, 500, 9, 0), lens);
    }
  }

  @Test
  void aRegionWithinTheFixHasItsShareOfTheArea() throws Exception {
    Shape fix = new Circle(VIENNA, 200);
    assertShare(Region.of(new Circle(VIENNA, 100)), fix, 0.25);
    assertShare(Region.of(new Ellipse(VIENNA, 100, 40, 30)), fix, 0.1);
    assertShare(Region.of(new ArcBand(VIENNA, 100, 200, 300, 120)), fix, 0.25);
    assertShare(Region.of(star(VIENNA, 0, 4, 200)), fix, 2 / Math.PI);
  }

  @Test
  void aFullArcBandHasAHole() throws Exception {
    Region ring = Region.of(new ArcBand(VIENNA, 100, 200, 0, 360));
    assertThat(ring.share(new Circle(VIENNA, 90))).isZero();
    assertShare(ring, new Circle(destination(VIENNA, 0, 150), 30), 1);
  }

  @Test
  void aFixThatCoincidesWithTheRegionIsInside() throws Exception {
    Shape.Polygon concave = star(VIENNA, 0, 10, 900, 300);
    assertShare(Region.of(concave), concave, 1);
  }

  @Test
  void windingDoesNotMatter() throws Exception {
    List<Position> reversed = new ArrayList<>(OCTANT.vertices());
    Collections.reverse(reversed);
    for (Shape shape : List.of(OCTANT, new Shape.Polygon(reversed))) {
      assertThat(Region.of(shape).share(point(30, 45))).isOne();
      assertThat(Region.of(shape).share(point(-30, -135))).isZero();
      assertShare(Region.of(shape), new Circle(new Position(0, 90), 5000), 0.25);
    }
  }

  @Test
  void edgesAreGeodesics() throws Exception {
    Position west = new Position(50, -60);
    GeodesicData edge = Geodesy.between(west, new Position(50, 10));
    Region region = Region.of(polygon(50, -60, 50, 10, 10, -25));
    for (double along = 0.013; along < 1; along += 0.05) {
      Position on = destination(west, edge.azi1, edge.s12 * along);
      assertThat(region.share(new Shape.Point(destination(on, 180, 1)))).isOne();
      assertThat(region.share(new Shape.Point(destination(on, 0, 1)))).isZero();
    }
  }

  @Test
  void aPolygonMayHoldAPoleOrSpanMoreThanHalfTheEquator() throws Exception {
    Region south = Region.of(polygon(-5, 0, -5, 90, -5, 180, -5, -90));
    assertThat(south.share(point(-90, 0))).isOne();
    assertThat(south.share(point(1, 45))).isZero();
    Region belt = Region.of(polygon(5, 60, 5, 180, 5, -60, -5, -60, -5, 180, -5, 60));
    assertThat(belt.share(point(0, -180))).isOne();
    assertThat(belt.share(point(0, -61))).isOne();
    assertThat(belt.share(point(0, 0))).isZero();
  }

  @Test
  void fiveThousandVerticesMakeACircle() throws Exception {
    Region many = Region.of(star(VIENNA, 0, 5000, 10_000));
    Region round = Region.of(new Circle(VIENNA, 10_000));
    for (int metres = 0; metres < 11_000; metres += 130) {
      Shape fix = new Circle(destination(VIENNA, metres, metres), 700);
      assertShare(many, fix, round.share(fix));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {2.1e7, 1e12, Double.MAX_VALUE})
  void aFixLargerThanTheEarthCoversItOnce(double radius) throws Exception {
    for (Position centre : List.of(VIENNA, new Position(-35, -135), new Position(90, 0))) {
      assertThat(Region.of(OCTANT).share(new Circle(centre, radius)))
          .isCloseTo(0.125, within(0.01));
      assertThat(Region.of(new Circle(VIENNA, 1e7)).share(new Circle(centre, radius)))
          .isCloseTo(0.5, within(0.01));
    }
  }

  @Test
  void aFixWithoutAreaCountsByItsPoints() throws Exception {
    Position edge = destination(VIENNA, 0, 1000);
    for (Shape shape : List.of(new Circle(VIENNA, 1000), star(VIENNA, 0, 360, 1000))) {
      Region region = Region.of(shape);
      assertThat(region.share(new Circle(VIENNA, 0))).isOne();
      assertThat(region.share(polygon(48.2, 16.37, 48.2, 16.37, 48.2, 16.37))).isOne();
      assertThat(region.share(new Ellipse(edge, 100, 0, 0))).isCloseTo(0.5, within(0.03));
      assertThat(region.share(new ArcBand(VIENNA, 1200, 1200, 0, 300))).isZero();
    }
  }

  @Test
  void aFixThatCrossesItselfCountsAsItsHull() throws Exception {
    assertShare(Region.of(OCTANT), polygon(1, 1, -1, -1, 1, -1, -1, 1), 0.25);
  }

  @Test
  void regionsOfEqualShapesAreEqual() throws Exception {
    assertThat(Region.of(star(VIENNA, 0, 5, 90)))
        .isEqualTo(Region.of(star(VIENNA, 0, 5, 90)))
        .isNotEqualTo(Region.of(star(VIENNA, 0, 5, 91)));
  }

  @Test
  void refusesWhatIsNoArea() {
    assertRefused(polygon(1, 1, -1, -1, 1, -1, -1, 1), "Polygon of a region crosses itself");
    assertRefused(polygon(1, 7, 2, 7, 3, 7), "Polygon of a region encloses no area");
    assertRefused(polygon(1, 7, 1, 7, 1, 7), "Polygon of a region encloses no area");
    assertRefused(polygon(0, 0, 0, 120, 0, -120), "Polygon of a region");
    assertRefused(new Circle(VIENNA, 0), "Circle of a region encloses no area");
    assertRefused(new Ellipse(VIENNA, 10, 0, 0), "Ellipse of a region encloses no area");
    assertRefused(new Ellipse(VIENNA, 1e9, 5, 0), "reaches too far");
    assertRefused(new ArcBand(VIENNA, 10, 10, 0, 90), "ArcBand of a region encloses no area");
    assertRefused(new Shape.Point(VIENNA), "not a Point");
    assertRefused(new Shape.Sphere(raised(VIENNA), 5), "not a Sphere");
  }

  private static Position raised(Position place) {
    return new Position(place.latitude(), place.longitude(), 100);
  }

  private static void assertShare(Region region, Shape fix, double expected) {
    assertThat(region.share(fix)).isCloseTo(expected, within(0.003));
  }

  private static void assertRefused(Shape shape, String message) {
    assertThatThrownBy(() -> Region.of(shape))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(message);
  }
}
