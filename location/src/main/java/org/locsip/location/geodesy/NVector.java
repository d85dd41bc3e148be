package org.locsip.location.geodesy;

import net.sf.geographiclib.Constants;
import org.locsip.location.shape.Position;

/**
 * A position as an n-vector: the unit normal of the ellipsoid there. It has no singularity at the
 * poles or the antimeridian, and the angle between two of them gives their distance within one
 * percent.
 */
record NVector(double x, double y, double z) {

  /** The ellipsoid's least radius of curvature: no radian is shorter than this many metres. */
  static final double SHORTEST_RADIAN = Constants.WGS84_a * Math.pow(1 - Constants.WGS84_f, 2);

  /** Its greatest radius of curvature: no radian is longer. */
  static final double LONGEST_RADIAN = Constants.WGS84_a / (1 - Constants.WGS84_f);

  static NVector at(Position position) {
    double latitude = Math.toRadians(position.latitude());
    double longitude = Math.toRadians(position.longitude());
    double fromAxis = Math.cos(latitude);
    return new NVector(
        fromAxis * Math.cos(longitude), fromAxis * Math.sin(longitude), Math.sin(latitude));
  }

  /** The place that a vector of any length points to. */
  static Position towards(double x, double y, double z) {
    return new Position(
        Math.toDegrees(Math.atan2(z, Math.hypot(x, y))), Math.toDegrees(Math.atan2(y, x)));
  }

  double dot(NVector other) {
    return x * other.x + y * other.y + z * other.z;
  }

  /** The straight line between the two tips: a little less than their angle, and cheaper. */
  double chordTo(NVector other) {
    double dx = x - other.x;
    double dy = y - other.y;
    double dz = z - other.z;
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  }

  /** In radians. */
  double angleTo(NVector other) {
    double chord = chordTo(other);
    // Up to 60 km the series is exact to a micrometre, and it spares the slow arc sine.
    return chord < 0.01
        ? chord + chord * chord * chord / 24
        : 2 * Math.asin(Math.min(1, chord / 2));
  }
}
