package org.locsip.stress;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Polygons of any number of vertices, around one place. */
public final class Shapes {
  public static final Position CENTRE = new Position(48.2, 16.37);
  public static final int RADIUS = 2_000;

  private Shapes() {}

  /** The place so many metres east of the centre. */
  public static Position east(double metres) {
    return Geodesy.destination(CENTRE, 90, metres);
  }

  public static Shape.Polygon round(Position centre, int vertices) {
    return polygon(centre, vertices, vertex -> RADIUS);
  }

  /** A star whose edges all run from its middle to its rim, so that each is near most others. */
  public static Shape.Polygon spiky(Position centre, int vertices) {
    return polygon(centre, vertices, vertex -> vertex % 2 == 0 ? RADIUS : RADIUS / 20.0);
  }

  public static String gml(Shape.Polygon polygon) {
    List<Position> ring = polygon.vertices();
    return IntStream.rangeClosed(0, ring.size())
        .mapToObj(i -> ring.get(i % ring.size()))
        .map(place -> rounded(place.latitude()) + " " + rounded(place.longitude()))
        .collect(
            Collectors.joining(
                " ",
                "<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>",
                "</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>"));
  }

  private static Shape.Polygon polygon(Position centre, int vertices, IntToDoubleFunction radius) {
    return new Shape.Polygon(
        IntStream.range(0, vertices)
            .mapToObj(
                i -> Geodesy.destination(centre, 360.0 * i / vertices, radius.applyAsDouble(i)))
            .toList());
  }

  private static double rounded(double degrees) {
    return Math.round(degrees * 1e7) / 1e7;
  }
}
