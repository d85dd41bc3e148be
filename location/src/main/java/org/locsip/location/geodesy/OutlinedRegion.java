package org.locsip.location.geodesy;

import java.util.List;
import org.locationtech.jts.geom.Coordinate;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A polygon, ellipse or arc band, drawn on a map of its own.
 *
 * @param reachAngle the radians from the map's centre within which all of it lies
 */
record OutlinedRegion(Shape shape, EqualAreaMap plane, Ring ring, double reachAngle)
    implements Region {

  private static final double HEMISPHERE = 2 * Math.PI * EqualAreaMap.RADIUS * EqualAreaMap.RADIUS;

  /** An estimate never reaches 1, since a location condition would then reveal more. */
  private static final double NEARLY_ALL = 0.999;

  static OutlinedRegion of(Shape shape) throws InvalidDocumentException {
    boolean polygon = shape instanceof Shape.Polygon;
    List<Position> outline = Outline.OF_REGION.trace(shape);
    EqualAreaMap plane =
        EqualAreaMap.around(polygon ? Footprint.middleOf(outline) : Footprint.of(shape).centre());
    double reachAngle =
        outline.stream().map(NVector::at).mapToDouble(plane.up()::angleTo).max().orElse(0);
    Ring ring = plane.project(outline);
    if (reachAngle > EqualAreaMap.MAX_ANGLE || (polygon && ring.area() > HEMISPHERE)) {
      throw refusal(shape, "reaches too far around the Earth");
    }
    if (polygon && !ring.isSimple()) {
      Ring hull = plane.project(ring.hull().stream().map(plane::unproject).toList());
      throw refusal(shape, hull.isFlat() ? "encloses no area" : "crosses itself");
    }
    if (ring.isFlat()) {
      throw refusal(shape, "encloses no area");
    }
    return new OutlinedRegion(shape, plane, ring, reachAngle);
  }

  private static InvalidDocumentException refusal(Shape shape, String fault) {
    return new InvalidDocumentException(
        "the " + shape.getClass().getSimpleName() + " of a region " + fault);
  }

  @Override
  public double share(Footprint fix) {
    double angle = plane.up().angleTo(fix.normal());
    if (angle - fix.reachAngle() > reachAngle) {
      return 0;
    }
    double farthest = angle + fix.reachAngle();
    if (farthest > EqualAreaMap.MAX_ANGLE) {
      return fix.sampledShare(this::contains);
    }
    Coordinate centre = plane.project(fix.normal());
    double drawnReach = fix.reachAngle() * EqualAreaMap.RADIUS * EqualAreaMap.stretch(farthest);
    if (fix.reach() == 0 || !ring.passesNear(centre, drawnReach)) {
      return ring.contains(centre) ? 1 : 0;
    }
    Ring drawn = plane.project(fix.outline());
    if (drawn.isFlat()) {
      return fix.sampledShare(this::contains);
    }
    return Overlap.isQuick(ring, drawn)
        ? Math.min(1, Overlap.ofRings(ring, drawn) / drawn.area())
        : Math.min(NEARLY_ALL, OverlapSampler.share(ring, drawn));
  }

  @Override
  public int outlinePoints() {
    return ring.edges();
  }

  private boolean contains(Position place) {
    NVector normal = NVector.at(place);
    return plane.up().angleTo(normal) <= reachAngle && ring.contains(plane.project(normal));
  }
}
