package org.locsip.location.geodesy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.sf.geographiclib.GeodesicData;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Traces a shape's boundary, in points so close that a map may join them with straight lines. */
enum Outline {
  /** Coarse: a fix is traced whenever it straddles a boundary, and only its area matters. */
  OF_FIX(48, 128),

  /** Fine: a region is traced once, and must put each point on the right side. */
  OF_REGION(96, 4096);

  /** On a piece this long, a geodesic's image is within centimetres of a straight line. */
  private static final double PIECE_METRES = 5_000;

  /** A geodesic much longer than this passes the antipode, and would turn a ring inside out. */
  private static final double FARTHEST_METRES = 19_800_000;

  private final int fewestPoints;
  private final int mostPoints;

  Outline(int fewestPoints, int mostPoints) {
    this.fewestPoints = fewestPoints;
    this.mostPoints = mostPoints;
  }

  /** The boundary of a two-dimensional shape. The first point is not repeated. */
  List<Position> trace(Shape shape) {
    if (shape instanceof Shape.Circle circle) {
      return ellipse(new Shape.Ellipse(circle.centre(), circle.radius(), circle.radius(), 0));
    } else if (shape instanceof Shape.Ellipse ellipse) {
      return ellipse(ellipse);
    } else if (shape instanceof Shape.ArcBand band) {
      return alongGeodesics(arcs(band));
    } else if (shape instanceof Shape.Polygon polygon) {
      return alongGeodesics(polygon.vertices());
    }
    return List.of(Geodesy.centroid(shape));
  }

  /** The boundaries of a shape's holes. They share one budget of added points. */
  List<List<Position>> traceHoles(Shape shape) {
    List<List<Position>> holes = shape instanceof Shape.Polygon it ? it.holes() : List.of();
    double perimeter =
        holes.stream().flatMapToDouble(hole -> Arrays.stream(edgeLengths(hole))).sum();
    return holes.stream().map(hole -> split(hole, edgeLengths(hole), perimeter)).toList();
  }

  private List<Position> ellipse(Shape.Ellipse ellipse) {
    double major = Math.min(ellipse.semiMajor(), FARTHEST_METRES);
    double minor = Math.min(ellipse.semiMinor(), FARTHEST_METRES);
    int steps = stepsAround(Math.max(major, minor));
    List<Position> points = new ArrayList<>(steps);
    for (int i = 0; i < steps; i++) {
      double along = major * Math.cos(2 * Math.PI * i / steps);
      double across = minor * Math.sin(2 * Math.PI * i / steps);
      double bearing = ellipse.orientation() + Math.toDegrees(Math.atan2(across, along));
      points.add(Geodesy.destination(ellipse.centre(), bearing, Math.hypot(along, across)));
    }
    return points;
  }

  /** Out along one arc and back along the other. A full ring is slit where it starts. */
  private List<Position> arcs(Shape.ArcBand band) {
    double opening = band.openingAngle();
    double outer = Math.min(band.outerRadius(), FARTHEST_METRES);
    double inner = Math.min(band.innerRadius(), outer);
    int steps = Math.max(fewestPoints / 4, (int) Math.ceil(stepsAround(outer) * opening / 360));
    List<Position> points = new ArrayList<>();
    for (int i = 0; i <= steps; i++) {
      double bearing = band.startAngle() + opening * i / steps;
      points.add(Geodesy.destination(band.centre(), bearing, outer));
    }
    for (int i = inner > 0 ? steps : 0; i >= 0; i--) {
      double bearing = band.startAngle() + opening * i / steps;
      points.add(Geodesy.destination(band.centre(), bearing, inner));
    }
    return points;
  }

  /** Enough that no chord strays more than a metre from the circle. */
  private int stepsAround(double radius) {
    return Math.max(fewestPoints, (int) Math.min(mostPoints, Math.PI * Math.sqrt(radius / 2)));
  }

  /** Splits long edges, adding at most {@link #mostPoints} points however long they are. */
  private List<Position> alongGeodesics(List<Position> vertices) {
    double[] lengths = edgeLengths(vertices);
    double perimeter = 0;
    for (double length : lengths) {
      perimeter += length;
    }
    return split(vertices, lengths, perimeter);
  }

  private static double[] edgeLengths(List<Position> vertices) {
    int count = vertices.size();
    List<NVector> normals = vertices.stream().map(NVector::at).toList();
    double[] lengths = new double[count];
    Arrays.setAll(
        lengths, i -> normals.get(i).angleTo(normals.get((i + 1) % count)) * EqualAreaMap.RADIUS);
    return lengths;
  }

  private List<Position> split(List<Position> vertices, double[] lengths, double perimeter) {
    int count = vertices.size();
    double piece = Math.max(PIECE_METRES, perimeter / mostPoints);
    List<Position> points = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      Position start = vertices.get(i);
      points.add(start);
      int pieces = (int) Math.ceil(lengths[i] / piece);
      if (pieces > 1) {
        GeodesicData edge = Geodesy.between(start, vertices.get((i + 1) % count));
        for (int j = 1; j < pieces; j++) {
          points.add(Geodesy.destination(start, edge.azi1, edge.s12 * j / pieces));
        }
      }
    }
    return points;
  }
}
