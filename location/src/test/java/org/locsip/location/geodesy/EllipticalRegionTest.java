package org.locsip.location.geodesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class EllipticalRegionTest {

  @ParameterizedTest
  @CsvSource({
    "45, 20000, 20000, 0, 1",
    "45, 20000, 300, 30, 1",
    "0, 20000, 9000, 45, 1",
    "90, 20000, 9000, 200, 1",
    "-33, 400, 1, 100, 0.01"
  })
  void itKeepsNoOutlineAndItsBoundaryIsInPlace(
      double latitude, double major, double minor, double orientation, double metres)
      throws Exception {
    Position centre = new Position(latitude, 180);
    Region region = Region.of(new Shape.Ellipse(centre, major, minor, orientation));
    assertThat(region.outlinePoints()).isZero();
    for (double turn = 0; turn < 2 * Math.PI; turn += 0.05) {
      double along = major * Math.cos(turn);
      double across = minor * Math.sin(turn);
      double normal = Math.atan2(across / minor / minor, along / major / major);
      for (int side : new int[] {-1, 1}) {
        double x = along + side * metres * Math.cos(normal);
        double y = across + side * metres * Math.sin(normal);
        double bearing = orientation + Math.toDegrees(Math.atan2(y, x));
        Shape place = new Shape.Point(Geodesy.destination(centre, bearing, Math.hypot(x, y)));
        assertThat(region.share(place)).as("at %s", turn).isEqualTo(side < 0 ? 1 : 0);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 50", "900, 300", "1500, 700", "2500, 700", "0, 9000", "9e6, 12e6"})
  void itsShareIsThatOfItsOutline(double metresEast, double radius) throws Exception {
    Shape ellipse = new Shape.Ellipse(Shapes.VIENNA, 2_000, 600, 70);
    Shape fix = new Shape.Circle(Geodesy.destination(Shapes.VIENNA, 90, metresEast), radius);
    assertThat(Region.of(ellipse).share(fix))
        .isCloseTo(OutlinedRegion.of(ellipse).share(fix), within(0.003));
  }
}
