package org.locsip.api.camara.retrieval.v05;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.locsip.api.camara.common.Areas;
import org.locsip.api.json.JsonValue;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

class RetrievedAreaTest {
  private static final Position HERE = new Position(48, 179.999, 100);

  static Stream<Shape> shapesWithoutAForm() {
    List<Position> square = ring(4).vertices();
    return Stream.of(
        new Shape.Point(HERE),
        new Shape.Circle(HERE, 0.2),
        new Shape.Sphere(HERE, 30),
        new Shape.Ellipse(HERE, 900, 100, 30),
        new Shape.ArcBand(HERE, 1_000, 2_000, 10, 200),
        ring(16),
        new Shape.Polygon(List.of(square.get(0), square.get(2), square.get(1), square.get(3))));
  }

  @ParameterizedTest
  @MethodSource("shapesWithoutAForm")
  void aShapeThatCannotBeCarriedBecomesACircleAroundIt(Shape shape)
      throws InvalidDocumentException {
    Shape.Circle circle = Areas.read(new JsonValue(RetrievedArea.of(shape).json(), "area"));

    assertThat(Region.of(circle).share(shape)).isGreaterThan(0.9999);
    assertThat(circle.radius()).isLessThan(3_000);
  }

  @Test
  void aSmallPolygonStaysOneWithItsOwnSurface() {
    RetrievedArea area = RetrievedArea.of(new Shape.Prism(ring(4), 3));

    assertThat(area.json().getAsJsonArray("boundary")).hasSize(4);
    assertThat(area.squareMetres()).isCloseTo(2_000_000, withinPercentage(0.01));
  }

  private static Shape.Polygon ring(int corners) {
    return new Shape.Polygon(
        IntStream.range(0, corners)
            .mapToObj(i -> Geodesy.destination(HERE, i * 360.0 / corners, 1_000))
            .toList());
  }
}
