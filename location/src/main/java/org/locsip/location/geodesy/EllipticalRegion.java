package org.locsip.location.geodesy;

import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.util.AffineTransformation;
import org.locationtech.jts.geom.util.AffineTransformationFactory;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * An ellipse so small that its map shows it as one. Stretching the map makes it a disc and leaves
 * shares as they are, so it needs no outline.
 *
 * @param stretch takes the map's ellipse to a disc whose radius is the semi-major axis
 */
record EllipticalRegion(Shape.Ellipse shape, EqualAreaMap plane, AffineTransformation stretch)
    implements Region {

  /** Up to this semi-axis, in metres, the boundary is drawn within a metre of its place. */
  private static final double LONGEST_AXIS = 20_000;

  private static final double SHORTEST_AXIS = 1;

  static boolean fits(Shape.Ellipse ellipse) {
    return ellipse.semiMinor() >= SHORTEST_AXIS
        && ellipse.semiMinor() <= ellipse.semiMajor()
        && ellipse.semiMajor() <= LONGEST_AXIS;
  }

  static EllipticalRegion of(Shape.Ellipse ellipse) {
    Position centre = ellipse.centre();
    EqualAreaMap plane = EqualAreaMap.around(centre);
    double radius = ellipse.semiMajor();
    Position major = Geodesy.destination(centre, ellipse.orientation() % 360, radius);
    Position minor =
        Geodesy.destination(centre, ellipse.orientation() % 360 + 90, ellipse.semiMinor());
    return new EllipticalRegion(
        ellipse,
        plane,
        AffineTransformationFactory.createFromControlVectors(
            new Coordinate(0, 0),
            plane.project(NVector.at(major)),
            plane.project(NVector.at(minor)),
            new Coordinate(0, 0),
            new Coordinate(radius, 0),
            new Coordinate(0, radius)));
  }

  @Override
  public double share(Footprint fix) {
    double radius = shape.semiMajor();
    double angle = plane.up().angleTo(fix.normal());
    if (angle * NVector.SHORTEST_RADIAN - fix.reach() - Footprint.NEGLIGIBLE_METRES > radius) {
      return 0;
    }
    double farthest = angle + fix.reachAngle();
    if (farthest > EqualAreaMap.MAX_ANGLE) {
      return fix.sampledShare(this::contains);
    }
    double apart = fromCentre(fix.normal());
    double mostStretch = EqualAreaMap.stretch(farthest) * radius / shape.semiMinor();
    if (Math.abs(apart - radius) >= fix.reachAngle() * NVector.LONGEST_RADIAN * mostStretch) {
      return apart <= radius ? 1 : 0;
    }
    Ring ring = Ring.of(fix.outline(), place -> project(NVector.at(place)));
    return ring.isFlat()
        ? fix.sampledShare(this::contains)
        : Math.min(1, Overlap.ofRingAndDisc(ring, radius) / ring.area());
  }

  @Override
  public Position middle() {
    return shape.centre();
  }

  @Override
  public int outlinePoints() {
    return 0;
  }

  private boolean contains(Position place) {
    NVector normal = NVector.at(place);
    return plane.up().dot(normal) > 0 && fromCentre(normal) <= shape.semiMajor();
  }

  private double fromCentre(NVector place) {
    Coordinate point = project(place);
    return Math.sqrt(point.x * point.x + point.y * point.y);
  }

  private Coordinate project(NVector place) {
    Coordinate point = plane.project(place);
    return stretch.transform(point, point);
  }

  /** The rest follows from the shape. */
  @Override
  public boolean equals(Object other) {
    return other instanceof EllipticalRegion region && shape.equals(region.shape);
  }

  @Override
  public int hashCode() {
    return shape.hashCode();
  }
}
