package org.locsip.location.geodesy;

import java.util.List;
import java.util.stream.IntStream;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Shapes for tests. */
final class Shapes {

  static final Position VIENNA = new Position(48.2, 16.37);

  private Shapes() {}

  /** From latitude and longitude in turn. */
  static Shape.Polygon polygon(double... degrees) {
    return new Shape.Polygon(
        IntStream.range(0, degrees.length / 2)
            .mapToObj(i -> new Position(degrees[2 * i], degrees[2 * i + 1]))
            .toList());
  }

  /** Vertices at equal angles around a centre, taking the radii in turn. */
  static Shape.Polygon star(Position centre, double firstBearing, int vertices, double... radii) {
    List<Position> corners =
        IntStream.range(0, vertices)
            .mapToObj(
                i ->
                    Geodesy.destination(
                        centre, firstBearing + 360.0 * i / vertices, radii[i % radii.length]))
            .toList();
    return new Shape.Polygon(corners);
  }

  static Shape.Point point(double latitude, double longitude) {
    return new Shape.Point(new Position(latitude, longitude));
  }
}
