package org.locsip.location.geodesy;

import net.sf.geographiclib.GeodesicData;
import org.locationtech.jts.geom.Coordinate;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** Every place within a geodesic distance of a centre. It needs no outline, so it is small. */
record CircularRegion(Position centre, NVector normal, double radius) implements Region {

  /** Up to this radius, in metres, the Earth's curvature does not show in a fix's share. */
  private static final double FLAT_FIX = 20_000;

  static CircularRegion of(Shape.Circle circle) throws InvalidDocumentException {
    if (circle.radius() == 0) {
      throw new InvalidDocumentException("the Circle of a region encloses no area");
    }
    return new CircularRegion(circle.centre(), NVector.at(circle.centre()), circle.radius());
  }

  @Override
  public Shape shape() {
    return new Shape.Circle(centre, radius);
  }

  @Override
  public double share(Footprint fix) {
    double angle = normal.angleTo(fix.normal());
    double margin = fix.reach() + Footprint.NEGLIGIBLE_METRES;
    if (angle * NVector.SHORTEST_RADIAN - margin > radius) {
      return 0;
    }
    if (angle * NVector.LONGEST_RADIAN + margin < radius) {
      return 1;
    }
    double apart = Geodesy.distance(centre, fix.centre());
    if (Math.abs(apart - radius) >= fix.reach()) {
      return apart <= radius ? 1 : 0;
    }
    if (angle + fix.reachAngle() > EqualAreaMap.MAX_ANGLE) {
      return fix.sampledShare(this::contains);
    }
    if (fix.shape() instanceof Shape.Circle && fix.reach() <= FLAT_FIX) {
      double area = Math.PI * fix.reach() * fix.reach();
      return Math.min(1, Overlap.ofDiscs(fix.reach(), radius, apart) / area);
    }
    Ring ring = Ring.of(fix.outline(), this::project);
    return ring.isFlat()
        ? fix.sampledShare(this::contains)
        : Math.min(
            1, Overlap.ofRingAndDisc(ring, EqualAreaMap.drawnDistance(radius)) / ring.area());
  }

  @Override
  public Position middle() {
    return centre;
  }

  @Override
  public int outlinePoints() {
    return 0;
  }

  private boolean contains(Position place) {
    return !Geodesy.areApart(centre, place, Math.nextUp(radius));
  }

  /** By true bearing and distance, so that this region is drawn as an exact disc. */
  private Coordinate project(Position place) {
    GeodesicData line = Geodesy.between(centre, place);
    double distance = EqualAreaMap.drawnDistance(line.s12);
    double bearing = Math.toRadians(line.azi1);
    return new Coordinate(distance * Math.sin(bearing), distance * Math.cos(bearing));
  }
}
