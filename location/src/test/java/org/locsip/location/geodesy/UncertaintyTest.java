package org.locsip.location.geodesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.location.geodesy.Shapes.VIENNA;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.Confidence;
import org.locsip.location.Confidence.Distribution;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class UncertaintyTest {

  private static final Position HIGH = new Position(48.2, 16.37, 200);
  private static final Shape CIRCLE = new Shape.Circle(VIENNA, 100);
  private static final Shape PRISM = new Shape.Prism(Shapes.star(HIGH, 0, 4, 80, 30), 12);
  private static final Shape ELLIPSOID = new Shape.Ellipsoid(HIGH, 70, 20, 90, 45);

  @Test
  void aBarePointHasNone() {
    assertThat(Uncertainty.horizontal(new Shape.Point(HIGH))).isEmpty();
    assertThat(Uncertainty.vertical(new Shape.Point(HIGH))).isEmpty();
  }

  @Test
  void horizontalIsTheFarthestPointFromTheCentroid() {
    assertThat(Uncertainty.horizontal(CIRCLE)).hasValue(100);
    assertThat(Uncertainty.horizontal(ELLIPSOID)).hasValue(70);
    assertThat(Uncertainty.horizontal(PRISM)).hasValueCloseTo(80.0, within(0.01));
    assertThat(Uncertainty.horizontal(new Shape.ArcBand(VIENNA, 0, 300, 0, 180)))
        .hasValueCloseTo(Math.hypot(300, 400 / Math.PI), within(0.01));
    assertThat(Uncertainty.horizontal(new Shape.ArcBand(VIENNA, 0, 300, 0, 0)))
        .hasValueCloseTo(200.0, within(0.01));
  }

  @Test
  void onlySolidsHaveAVertical() {
    assertThat(Uncertainty.vertical(CIRCLE)).isEmpty();
    assertThat(Uncertainty.vertical(new Shape.Sphere(HIGH, 15))).hasValue(15);
    assertThat(Uncertainty.vertical(ELLIPSOID)).hasValue(90);
    assertThat(Uncertainty.vertical(PRISM)).hasValue(6);
  }

  /** 68.27 % and 95.45 % on one axis are one and two standard deviations. */
  @Test
  void aNormalOrUnstatedDistributionScalesAxisByAxis() {
    double one = 0.682689492;
    double two = 0.954499736;
    Confidence flat = new Confidence(100 * one * one, Distribution.UNKNOWN);
    Confidence solid = new Confidence(100 * two * two * two, Distribution.NORMAL);
    assertThat(Uncertainty.horizontal(CIRCLE, flat, 100 * two * two))
        .hasValueCloseTo(200.0, within(0.001));
    assertThat(Uncertainty.vertical(ELLIPSOID, solid, 100 * one * one * one))
        .hasValueCloseTo(45.0, within(0.001));
  }

  @Test
  void aRectangularDistributionOnlyShrinks() {
    Confidence stated = new Confidence(80, Distribution.RECTANGULAR);
    assertThat(Uncertainty.horizontal(CIRCLE, stated, 20)).hasValueCloseTo(50.0, within(1e-9));
    assertThat(Uncertainty.horizontal(CIRCLE, stated, 80)).hasValue(100);
    assertThat(Uncertainty.horizontal(CIRCLE, stated, 95)).isEmpty();
    assertThat(Uncertainty.scale(CIRCLE, stated, 95)).isEmpty();
  }

  @Test
  void aScaledShapeKeepsItsCentroidAndHasTheScaledFigures() {
    Confidence stated = new Confidence(67, Distribution.NORMAL);
    for (Shape shape : List.of(new Shape.Sphere(HIGH, 15), ELLIPSOID, PRISM)) {
      Shape scaled = Uncertainty.scale(shape, stated, 95).orElseThrow();
      assertThat(Geodesy.distance(Geodesy.centroid(scaled), HIGH)).isLessThan(0.01);
      assertThat(Geodesy.centroid(scaled).altitude())
          .isCloseTo(Geodesy.centroid(shape).altitude(), within(1e-6));
      assertThat(Uncertainty.horizontal(scaled))
          .hasValueCloseTo(Uncertainty.horizontal(shape, stated, 95).orElseThrow(), within(0.01));
      assertThat(Uncertainty.vertical(scaled))
          .hasValueCloseTo(Uncertainty.vertical(shape, stated, 95).orElseThrow(), within(0.01));
    }
  }

  @Test
  void anArcBandScalesInRangeAndBearing() {
    Shape band = new Shape.ArcBand(VIENNA, 1000, 1400, 350, 40);
    assertThat(Uncertainty.scale(band, new Confidence(64, Distribution.RECTANGULAR), 16))
        .contains(new Shape.ArcBand(VIENNA, 1100, 1300, 0, 20));
  }
}
