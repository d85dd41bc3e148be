package org.locsip.location.geodesy;

import net.sf.geographiclib.Geodesic;
import net.sf.geographiclib.GeodesicData;
import net.sf.geographiclib.GeodesicMask;
import net.sf.geographiclib.PolygonArea;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Distances and directions on the WGS 84 ellipsoid. Altitude plays no part in a distance. */
public final class Geodesy {

  private Geodesy() {}

  /** The point that stands for a shape (RFC 7459 5.1.1), with an altitude if the shape has one. */
  public static Position centroid(Shape shape) {
    return Footprint.of(shape).centroid();
  }

  /** The square metres within a polygon's outer ring, which must not cross itself. */
  public static double area(Shape.Polygon polygon) {
    PolygonArea ring = new PolygonArea(Geodesic.WGS84, false);
    polygon.vertices().forEach(vertex -> ring.AddPoint(vertex.latitude(), vertex.longitude()));
    return Math.abs(ring.Compute().area);
  }

  /** The length of the geodesic between two places, in metres. */
  public static double distance(Position from, Position to) {
    return inverse(from, to, GeodesicMask.DISTANCE).s12;
  }

  /**
   * Whether the distance is {@code metres} or more. The geodesic is solved only near that
   * threshold.
   */
  public static boolean areApart(Position from, Position to, double metres) {
    double angle = NVector.at(from).angleTo(NVector.at(to));
    if (angle * NVector.SHORTEST_RADIAN > metres + Footprint.NEGLIGIBLE_METRES) {
      return true;
    }
    return angle * NVector.LONGEST_RADIAN > metres - Footprint.NEGLIGIBLE_METRES
        && distance(from, to) >= metres;
  }

  /** Where a geodesic ends, at the altitude of its start. The bearing is from north to east. */
  public static Position destination(Position start, double bearingDegrees, double metres) {
    GeodesicData end =
        Geodesic.WGS84.Direct(
            start.latitude(),
            start.longitude(),
            bearingDegrees,
            metres,
            GeodesicMask.LATITUDE | GeodesicMask.LONGITUDE);
    return new Position(end.lat2, end.lon2, start.altitude());
  }

  /** The direction in which the geodesic to another place starts, in degrees from north to east. */
  public static double bearing(Position from, Position to) {
    return between(from, to).azi1;
  }

  /** The metres by which a place lies beside the geodesic between two others, if it is near it. */
  public static double crossTrackDistance(Position from, Position to, Position place) {
    GeodesicData ray = between(from, place);
    return Math.abs(ray.s12 * Math.sin(Math.toRadians(ray.azi1 - between(from, to).azi1)));
  }

  /** The geodesic between two places, with its length and its bearing at the start. */
  static GeodesicData between(Position from, Position to) {
    return inverse(from, to, GeodesicMask.DISTANCE | GeodesicMask.AZIMUTH);
  }

  private static GeodesicData inverse(Position from, Position to, int wanted) {
    return Geodesic.WGS84.Inverse(
        from.latitude(), from.longitude(), to.latitude(), to.longitude(), wanted);
  }
}
