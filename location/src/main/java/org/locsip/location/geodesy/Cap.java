package org.locsip.location.geodesy;

import java.util.List;
import org.locationtech.jts.geom.Envelope;

/**
 * All places within an angle of a centre.
 *
 * @param angle in radians, between the places' normals
 */
record Cap(NVector centre, double angle) {

  /** About a metre, which is more than rounding or the drawing of an outline moves a boundary. */
  private static final double MARGIN = 2e-7;

  static Cap around(Region region) {
    if (region instanceof CircularRegion circle) {
      return new Cap(circle.normal(), circle.radius() / NVector.SHORTEST_RADIAN);
    } else if (region instanceof EllipticalRegion ellipse) {
      return new Cap(ellipse.plane().up(), ellipse.shape().semiMajor() / NVector.SHORTEST_RADIAN);
    }
    OutlinedRegion outlined = (OutlinedRegion) region;
    return new Cap(outlined.plane().up(), outlined.reachAngle());
  }

  /**
   * Boxes of longitude and latitude, in radians, that hold it: two where it lies across the
   * antimeridian. A cap beyond a hemisphere is not convex, and gets the whole Earth.
   */
  List<Envelope> boxes() {
    double reach = 1.01 * angle + MARGIN;
    if (reach >= Math.PI / 2) {
      return List.of(new Envelope(-Math.PI, Math.PI, -Math.PI / 2, Math.PI / 2));
    }
    double fromAxis = Math.sqrt(centre.x() * centre.x() + centre.y() * centre.y());
    double latitude = Math.atan2(centre.z(), fromAxis);
    double south = latitude - reach;
    double north = latitude + reach;
    if (north >= Math.PI / 2 || south <= -Math.PI / 2) {
      return List.of(new Envelope(-Math.PI, Math.PI, south, north));
    }
    double longitude = Math.atan2(centre.y(), centre.x());
    double halfWidth = Math.asin(Math.min(1, Math.sin(reach) / fromAxis));
    Envelope box = new Envelope(longitude - halfWidth, longitude + halfWidth, south, north);
    if (Math.abs(longitude) + halfWidth < Math.PI) {
      return List.of(box);
    }
    Envelope beyond = new Envelope(box);
    beyond.translate(-Math.copySign(2 * Math.PI, longitude), 0);
    return List.of(box, beyond);
  }
}
