package org.locsip.fences;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntConsumer;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * Makes a polygon of GeoJSON's rings. Their edges are straight in longitude and latitude (RFC 7946
 * 3.1.1) and a polygon's are geodesics, so long edges get vertices in between.
 */
final class GeoJsonPolygons {
  private static final double EARTH_RADIUS_METRES = 6_400_000;
  private static final double TOLERANCE_METRES = 1;
  private static final double MAX_TOLERANCE_METRES = 1_000;

  /** The tolerance is doubled until a polygon needs no more, so that it fits into a request. */
  private static final int MAX_ADDED_VERTICES = 1_000;

  /**
   * An edge that spans more longitude, short of a full turn, is meant to cross the antimeridian.
   */
  private static final double WIDEST_EDGE_DEGREES = 270;

  /** A position as the file has it. Drawing tools go on counting beyond the antimeridian. */
  record Corner(double longitude, double latitude) {
    Position position() {
      boolean wraps = Math.abs(longitude) > 180;
      return new Position(latitude, wraps ? Math.IEEEremainder(longitude, 360) : longitude);
    }

    /** Rounded to about a centimetre, which keeps the request short. */
    private Corner towards(Corner end, double fraction) {
      return new Corner(
          Math.rint((longitude + fraction * (end.longitude - longitude)) * 1e7) / 1e7,
          Math.rint((latitude + fraction * (end.latitude - latitude)) * 1e7) / 1e7);
    }

    private boolean isPole() {
      return Math.abs(latitude) == 90;
    }
  }

  private final double toleranceMetres;
  private int added;

  private GeoJsonPolygons(double toleranceMetres) {
    this.toleranceMetres = toleranceMetres;
  }

  /**
   * The first ring is the outline and the others are holes. A ring may be closed or not.
   *
   * @param traced is told the vertices of each attempt, which are a measure of the work done
   */
  static Shape.Polygon of(List<List<Corner>> rings, IntConsumer traced) {
    if (rings.stream().anyMatch(ring -> ring.stream().distinct().count() < 3)) {
      throw new IllegalArgumentException("a ring needs three vertices");
    }
    for (double tolerance = TOLERANCE_METRES; tolerance < MAX_TOLERANCE_METRES; tolerance *= 2) {
      GeoJsonPolygons attempt = new GeoJsonPolygons(tolerance);
      List<List<Position>> result = rings.stream().map(attempt::trace).toList();
      traced.accept(result.stream().mapToInt(List::size).sum());
      if (attempt.added <= MAX_ADDED_VERTICES) {
        return new Shape.Polygon(result.get(0), result.subList(1, result.size()));
      }
    }
    throw new IllegalArgumentException("a Polygon has too many long edges");
  }

  private List<Position> trace(List<Corner> ring) {
    List<Corner> corners = new ArrayList<>();
    for (int i = 0; i < ring.size(); i++) {
      Corner start = ring.get(i);
      Corner end = ring.get((i + 1) % ring.size());
      double span = end.longitude() - start.longitude();
      if (Math.abs(span) > WIDEST_EDGE_DEGREES && Math.abs(span) < 360) {
        end = new Corner(end.longitude() - Math.copySign(360, span), end.latitude());
      }
      corners.add(start);
      split(start, end, corners);
    }
    // A ring around a pole goes there and back along one meridian, which is no boundary.
    if (hasFullTurnAtPole(ring)) {
      corners.removeIf(Corner::isPole);
    }
    List<Position> vertices = new ArrayList<>();
    for (int i = 0; i < corners.size(); i++) {
      Position vertex = corners.get(i).position();
      if (Geodesy.areApart(vertex, corners.get((i + 1) % corners.size()).position(), 1e-3)) {
        vertices.add(vertex);
      }
    }
    return vertices;
  }

  private static boolean hasFullTurnAtPole(List<Corner> ring) {
    DoubleSummaryStatistics longitudes =
        ring.stream().filter(Corner::isPole).mapToDouble(Corner::longitude).summaryStatistics();
    return longitudes.getMax() - longitudes.getMin() == 360;
  }

  /** Adds the corners between these two. */
  private void split(Corner start, Corner end, List<Corner> corners) {
    if (added <= MAX_ADDED_VERTICES && strays(start, end)) {
      Corner middle = start.towards(end, 0.5);
      added++;
      split(start, middle, corners);
      corners.add(middle);
      split(middle, end, corners);
    }
  }

  /** Not only the middle is tried, since an edge across the equator bends both ways. */
  private boolean strays(Corner start, Corner end) {
    double across = Math.toRadians(Math.abs(end.longitude() - start.longitude()));
    double up = Math.toRadians(Math.abs(end.latitude() - start.latitude()));
    // Twice the most that such an edge can bend. This spares most edges six geodesics.
    if (EARTH_RADIUS_METRES * across * (across + 2 * up) / 4 < toleranceMetres) {
      return false;
    }
    for (double fraction : new double[] {0.5, 0.25, 0.75}) {
      Position between = start.towards(end, fraction).position();
      if (Geodesy.crossTrackDistance(start.position(), end.position(), between) > toleranceMetres) {
        return true;
      }
    }
    // Along the equator nothing strays, but the geodesic would go the short way round.
    return Math.abs(end.longitude() - start.longitude()) >= 179 && !start.isPole();
  }
}
