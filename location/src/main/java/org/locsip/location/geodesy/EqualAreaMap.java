package org.locsip.location.geodesy;

import java.util.List;
import org.locationtech.jts.geom.Coordinate;
import org.locsip.location.shape.Position;

/**
 * Lambert's azimuthal equal-area projection around one position, for planar geometry. Its unit is
 * about a metre. Areas are true within one percent, so nearby ones compare exactly.
 */
record EqualAreaMap(NVector up, NVector east, NVector north) {

  /** The Earth's mean radius, in metres. */
  static final double RADIUS = 6_371_009;

  /** The angle from the centre beyond which the projection distorts lines too much. */
  static final double MAX_ANGLE = Math.toRadians(150);

  static EqualAreaMap around(Position centre) {
    NVector up = NVector.at(centre);
    double longitude = Math.toRadians(centre.longitude());
    NVector east = new NVector(-Math.sin(longitude), Math.cos(longitude), 0);
    NVector north =
        new NVector(-up.z() * east.y(), up.z() * east.x(), up.x() * east.y() - up.y() * east.x());
    return new EqualAreaMap(up, east, north);
  }

  /** How far from the map's centre a place is drawn that is so many metres away. */
  static double drawnDistance(double metres) {
    return 2 * RADIUS * Math.sin(Math.min(metres / RADIUS, Math.PI) / 2);
  }

  /** The most that the map stretches a length, up to an angle from its centre. */
  static double stretch(double angle) {
    return 1 / Math.cos(angle / 2);
  }

  Coordinate project(NVector place) {
    double scale = RADIUS * Math.sqrt(2 / Math.max(1 + place.dot(up), 1e-15));
    return new Coordinate(scale * place.dot(east), scale * place.dot(north));
  }

  Ring project(List<Position> outline) {
    return Ring.of(outline, place -> project(NVector.at(place)));
  }

  Position unproject(Coordinate point) {
    double x = point.x / RADIUS;
    double y = point.y / RADIUS;
    double height = 1 - (x * x + y * y) / 2;
    double scale = Math.sqrt(Math.max(0, (1 + height) / 2));
    return NVector.towards(
        height * up.x() + scale * (x * east.x() + y * north.x()),
        height * up.y() + scale * (x * east.y() + y * north.y()),
        height * up.z() + scale * (x * east.z() + y * north.z()));
  }
}
