package org.locsip.location.geodesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.location.geodesy.Shapes.VIENNA;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.GeometryFactory;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** The methods that keep polygons of many edges from taking quadratic time. */
class JaggedRingsTest {
  private static final EqualAreaMap PLANE = EqualAreaMap.around(VIENNA);

  /** On so small a grid, corners touch edges and edges run along each other all the time. */
  @Test
  void theSweepAgreesWithJts() {
    Random random = new Random(1976);
    int simple = 0;
    for (int round = 0; round < 20_000; round++) {
      int grid = random.nextInt(3, 9);
      List<Position> outline =
          Stream.generate(() -> new Position(random.nextInt(grid), random.nextInt(grid)))
              .limit(random.nextInt(3, 9))
              .toList();
      Coordinate[] closed =
          Stream.concat(outline.stream(), Stream.of(outline.get(0)))
              .map(JaggedRingsTest::flat)
              .toArray(Coordinate[]::new);
      boolean valid = new GeometryFactory().createPolygon(closed).isValid();
      assertThat(Ring.of(outline, JaggedRingsTest::flat).isSimple())
          .as("%s", outline)
          .isEqualTo(valid);
      simple += valid ? 1 : 0;
    }
    assertThat(simple).isBetween(2_000, 18_000);
  }

  @Test
  void oneCrossedSpikeAmongThousandsIsFound() {
    List<Position> star = new ArrayList<>(star(5_000, 100, 2_000, 0).vertices());
    assertThat(PLANE.project(star).isSimple()).isTrue();
    star.set(1_234, star.set(1_236, star.get(1_234)));
    assertThat(PLANE.project(star).isSimple()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"2000, 0", "2000, 100", "2000, 1500", "500, 300", "3000, 1"})
  void theEstimateIsWithinAFiftiethOfTheExactShare(double spikes, double east) throws Exception {
    Shape.Polygon region = star(1_600, 100, 2_000, 0);
    Shape.Polygon fix = star(1_600, 100, spikes, east);
    Ring large = PLANE.project(region.vertices());
    Ring small = PLANE.project(fix.vertices());
    assertThat(OverlapSampler.share(large, small))
        .isCloseTo(Overlap.ofRings(large, small) / small.area(), within(0.02));
  }

  @Test
  void anEstimateNeverSaysThatAllIsInside() throws Exception {
    Shape.Polygon star = star(5_000, 100, 2_000, 0);
    assertThat(Region.of(star).share(star)).isBetween(0.99, 0.999);
  }

  @Test
  void smoothRingsAndFixesOfFewVerticesAreComparedExactly() {
    Ring round = PLANE.project(star(5_000, 2_000, 2_000, 0).vertices());
    Ring spiky = PLANE.project(star(5_000, 100, 2_000, 0).vertices());
    assertThat(Overlap.isQuick(round, round)).isTrue();
    assertThat(Overlap.isQuick(spiky, PLANE.project(star(384, 1, 2_000, 0).vertices()))).isTrue();
    assertThat(Overlap.isQuick(spiky, spiky)).isFalse();
  }

  private static Shape.Polygon star(int vertices, double inner, double outer, double east) {
    Position centre = Geodesy.destination(VIENNA, 90, east);
    return new Shape.Polygon(
        IntStream.range(0, vertices)
            .mapToObj(
                i -> Geodesy.destination(centre, 360.0 * i / vertices, i % 2 == 0 ? outer : inner))
            .toList());
  }

  private static Coordinate flat(Position place) {
    return new Coordinate(place.longitude(), place.latitude());
  }
}
