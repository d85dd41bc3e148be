package org.locsip.location.geodesy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.List;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A polygon, ellipse or arc band, drawn on a map of its own.
 *
 * @param reachAngle the radians from the map's centre within which all of it lies
 */
record OutlinedRegion(
    Shape shape, EqualAreaMap plane, Ring ring, List<Ring> holes, double reachAngle)
    implements Region {

  private static final double HEMISPHERE = 2 * Math.PI * EqualAreaMap.RADIUS * EqualAreaMap.RADIUS;

  /** An estimate never reaches 1, since a location condition would then reveal more. */
  private static final double NEARLY_ALL = 0.999;

  /** The share of a hole that may stick out, since a hole may touch the outline or another hole. */
  private static final double HOLE_TOLERANCE = 1e-4;

  /** Found on demand, since that is slow and most regions never meet a coarse fix. */
  private static final Cache<OutlinedRegion, Position> MIDDLES =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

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
    List<Ring> holes = Outline.OF_REGION.traceHoles(shape).stream().map(plane::project).toList();

    checkHoles(shape, ring, holes);
    return new OutlinedRegion(shape, plane, ring, List.copyOf(holes), reachAngle);
  }

  /** Shares are subtracted, which is right only for holes that are inside and apart. */
  private static void checkHoles(Shape shape, Ring ring, List<Ring> holes)
      throws InvalidDocumentException {
    List<Envelope> boxes = holes.stream().map(Ring::bounds).toList();
    double cutOut = 0;
    for (int i = 0; i < holes.size(); i++) {
      Ring hole = holes.get(i);
      double area = hole.area();
      if (!hole.isSimple() || hole.isFlat()) {
        throw refusal(shape, "has a hole that crosses itself or encloses no area");
      }
      if (Overlap.ofRings(ring, hole) < area * (1 - HOLE_TOLERANCE)) {
        throw refusal(shape, "has a hole that is not inside it");
      }
      for (int j = 0; j < i; j++) {
        if (boxes.get(i).intersects(boxes.get(j))
            && Overlap.ofRings(holes.get(j), hole)
                > Math.min(area, holes.get(j).area()) * HOLE_TOLERANCE) {
          throw refusal(shape, "has holes that overlap");
        }
      }
      cutOut += area;
    }
    if (cutOut > ring.area() * (1 - HOLE_TOLERANCE)) {
      throw refusal(shape, "encloses no area");
    }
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
    if (fix.reach() == 0 || !passesNear(centre, drawnReach)) {
      return contains(centre) ? 1 : 0;
    }
    Ring drawn = plane.project(fix.outline());
    if (drawn.isFlat()) {
      return fix.sampledShare(this::contains);
    }
    double share = shareIn(ring, drawn);
    for (Ring hole : holes) {
      if (hole.bounds().intersects(drawn.bounds())) {
        share =
            Math.min(share - shareIn(hole, drawn), Overlap.isQuick(hole, drawn) ? 1 : NEARLY_ALL);
      }
    }
    return Math.max(0, share);
  }

  private static double shareIn(Ring ring, Ring fix) {
    return Overlap.isQuick(ring, fix)
        ? Math.min(1, Overlap.ofRings(ring, fix) / fix.area())
        : Math.min(NEARLY_ALL, OverlapSampler.share(ring, fix));
  }

  @Override
  public Position middle() {
    return MIDDLES.get(this, same -> plane.unproject(ring.deepestPoint(holes)));
  }

  @Override
  public int outlinePoints() {
    return ring.edges() + holes.stream().mapToInt(Ring::edges).sum();
  }

  private boolean passesNear(Coordinate point, double distance) {
    for (Ring hole : holes) {
      if (hole.passesNear(point, distance)) {
        return true;
      }
    }
    return ring.passesNear(point, distance);
  }

  private boolean contains(Coordinate point) {
    for (Ring hole : holes) {
      if (hole.surrounds(point)) {
        return false;
      }
    }
    return ring.contains(point);
  }

  private boolean contains(Position place) {
    NVector normal = NVector.at(place);
    return plane.up().angleTo(normal) <= reachAngle && contains(plane.project(normal));
  }
}
