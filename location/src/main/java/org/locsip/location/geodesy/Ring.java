package org.locsip.location.geodesy;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.locationtech.jts.algorithm.Area;
import org.locationtech.jts.algorithm.Centroid;
import org.locationtech.jts.algorithm.ConvexHull;
import org.locationtech.jts.algorithm.Distance;
import org.locationtech.jts.algorithm.Length;
import org.locationtech.jts.algorithm.RayCrossingCounter;
import org.locationtech.jts.algorithm.construct.MaximumInscribedCircle;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateArrays;
import org.locationtech.jts.geom.CoordinateSequence;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.impl.PackedCoordinateSequence;
import org.locsip.location.shape.Position;

/**
 * A closed line on a plane, in either winding. Its boundary is inside it.
 *
 * <p>The points are packed, and a box around each run of edges lets a question skip most of them.
 * JTS's prepared geometries would take ten times the memory, for each subscription.
 */
final class Ring {

  static final int RUN = 64;
  private static final GeometryFactory JTS = new GeometryFactory();

  /** The x and y of each point in turn. The last point repeats the first. */
  private final double[] points;

  private final Envelope[] runs;

  private Ring(double[] points) {
    this.points = points;
    runs = new Envelope[(edges() + RUN - 1) / RUN];
    Arrays.setAll(runs, run -> new Envelope());
    for (int i = 0; i < edges(); i++) {
      runs[i / RUN].expandToInclude(x(i), y(i));
      runs[i / RUN].expandToInclude(x(i + 1), y(i + 1));
    }
  }

  static Ring of(List<Position> outline, Function<Position, Coordinate> projection) {
    double[] points = new double[2 * outline.size() + 2];
    int next = 0;
    for (Position place : outline) {
      Coordinate point = projection.apply(place);
      points[next++] = point.x;
      points[next++] = point.y;
    }
    System.arraycopy(points, 0, points, next, 2);
    return new Ring(points);
  }

  int edges() {
    return points.length / 2 - 1;
  }

  double x(int point) {
    return points[2 * point];
  }

  double y(int point) {
    return points[2 * point + 1];
  }

  double left(int edge) {
    return x(edge) < x(edge + 1) ? x(edge) : x(edge + 1);
  }

  double right(int edge) {
    return x(edge) < x(edge + 1) ? x(edge + 1) : x(edge);
  }

  int runs() {
    return runs.length;
  }

  /** Whether a run has some x between these two. */
  boolean spans(int run, double left, double right) {
    return runs[run].getMaxX() > left && runs[run].getMinX() < right;
  }

  /** How many pairs of runs, one of each ring, lie above or below each other. */
  long runPairsOverlappingInX(Ring other) {
    long pairs = 0;
    for (Envelope box : runs) {
      for (int run = 0; run < other.runs(); run++) {
        pairs += other.spans(run, box.getMinX(), box.getMaxX()) ? 1 : 0;
      }
    }
    return pairs;
  }

  Envelope bounds() {
    Envelope bounds = new Envelope();
    for (Envelope run : runs) {
      bounds.expandToInclude(run);
    }
    return bounds;
  }

  double area() {
    return Area.ofRing(sequence());
  }

  /** Whether it is so thin that it is only a line or a point. */
  boolean isFlat() {
    return area() <= Footprint.NEGLIGIBLE_METRES * Length.ofLine(sequence()) / 2;
  }

  /** Whether it encloses something, and neither crosses nor touches itself. */
  boolean isSimple() {
    return SweepLine.isSimple(
        CoordinateArrays.removeRepeatedPoints(sequence().toCoordinateArray()));
  }

  /** Only for a simple ring. */
  Coordinate centroid() {
    return Centroid.getCentroid(JTS.createPolygon(sequence()));
  }

  /** The point inside that is about the farthest from this ring and from its holes. */
  Coordinate deepestPoint(List<Ring> holes) {
    Polygon polygon =
        JTS.createPolygon(
            JTS.createLinearRing(sequence()),
            holes.stream()
                .map(hole -> JTS.createLinearRing(hole.sequence()))
                .toArray(LinearRing[]::new));
    // A twentieth of the mean width, but not so fine that a long, thin polygon takes long.
    double tolerance =
        Math.max(polygon.getArea() / polygon.getLength() / 10, bounds().getDiameter() / 2_000);
    return MaximumInscribedCircle.getCenter(polygon, tolerance).getCoordinate();
  }

  /** The corners of the convex hull: at least three, so a line or a point repeats some. */
  List<Coordinate> hull() {
    Coordinate[] corners =
        new ConvexHull(sequence().toCoordinateArray(), JTS).getConvexHull().getCoordinates();
    return corners.length >= 3
        ? List.of(corners)
        : List.of(corners[0], corners[0], corners[corners.length - 1]);
  }

  boolean contains(Coordinate point) {
    return locate(point) != Location.EXTERIOR;
  }

  /** Like {@link #contains}, but false on the boundary. */
  boolean surrounds(Coordinate point) {
    return locate(point) == Location.INTERIOR;
  }

  private int locate(Coordinate point) {
    RayCrossingCounter crossings = new RayCrossingCounter(point);
    for (int run = 0; run < runs.length; run++) {
      Envelope box = runs[run];
      if (point.y >= box.getMinY() && point.y <= box.getMaxY() && point.x <= box.getMaxX()) {
        for (int i = run * RUN; i < endOf(run); i++) {
          crossings.countSegment(point(i), point(i + 1));
        }
      }
    }
    return crossings.getLocation();
  }

  /** Whether the boundary comes within a distance of a point. */
  boolean passesNear(Coordinate point, double distance) {
    Envelope near = new Envelope(point);
    near.expandBy(distance);
    for (int run = 0; run < runs.length; run++) {
      if (runs[run].intersects(near)) {
        for (int i = run * RUN; i < endOf(run); i++) {
          if (Distance.pointToSegment(point, point(i), point(i + 1)) <= distance) {
            return true;
          }
        }
      }
    }
    return false;
  }

  int endOf(int run) {
    return Math.min(edges(), (run + 1) * RUN);
  }

  private Coordinate point(int index) {
    return new Coordinate(x(index), y(index));
  }

  private CoordinateSequence sequence() {
    return new PackedCoordinateSequence.Double(points, 2, 0);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Ring ring && Arrays.equals(points, ring.points);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(points);
  }
}
