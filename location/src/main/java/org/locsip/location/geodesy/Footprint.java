package org.locsip.location.geodesy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * The ground that a fix covers (RFC 7459 5.3), with a bounding circle for quick answers. Make it
 * once to ask many regions about one fix. It is immutable.
 *
 * <p>Every shape has a footprint. That of a polygon which crosses itself is its convex hull.
 */
public final class Footprint {

  /** A smaller size counts as 0: no instrument resolves it, and rounding would swamp it. */
  static final double NEGLIGIBLE_METRES = 0.001;

  private static final int SAMPLES = 4096;
  private static final double GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

  /**
   * A polygon takes up to a tenth of a second, and rules, QoS and filters ask about the same
   * instance for each watcher. An entry goes some time after its shape does, and sooner if the heap
   * is short.
   */
  private static final Cache<Shape, Footprint> POLYGONS =
      Caffeine.newBuilder()
          .weakKeys()
          .softValues()
          .maximumSize(4096)
          .executor(Runnable::run)
          .build();

  private final Shape shape;
  private final Position centre;
  private final NVector normal;
  private final double reach;

  private Footprint(Shape shape, Position centre, double reach) {
    this.shape = shape;
    this.centre = centre;
    this.normal = NVector.at(centre);
    this.reach = reach > NEGLIGIBLE_METRES ? reach : 0;
  }

  public static Footprint of(Shape shape) {
    if (shape instanceof Shape.Point point) {
      return new Footprint(point, point.position(), 0);
    } else if (shape instanceof Shape.Circle circle) {
      return new Footprint(circle, circle.centre(), circle.radius());
    } else if (shape instanceof Shape.Ellipse ellipse) {
      double reach = Math.max(ellipse.semiMajor(), ellipse.semiMinor());
      return new Footprint(ellipse, ellipse.centre(), reach);
    } else if (shape instanceof Shape.ArcBand band) {
      return new Footprint(band, band.centre(), band.outerRadius());
    } else if (shape instanceof Shape.Sphere sphere) {
      return of(new Shape.Circle(sphere.centre(), sphere.radius()));
    } else if (shape instanceof Shape.Ellipsoid e) {
      return of(new Shape.Ellipse(e.centre(), e.semiMajor(), e.semiMinor(), e.orientation()));
    } else if (shape instanceof Shape.Prism prism) {
      return POLYGONS.get(prism, same -> ofPolygon(prism.base(), prism.height()));
    }
    return POLYGONS.get(shape, polygon -> ofPolygon((Shape.Polygon) polygon, 0));
  }

  private static Footprint ofPolygon(Shape.Polygon polygon, double height) {
    List<Position> outline = Outline.OF_FIX.trace(polygon);
    EqualAreaMap plane = EqualAreaMap.around(middleOf(outline));
    Ring ring = plane.project(outline);
    boolean simple = ring.isSimple();
    if (!simple) {
      outline = ring.hull().stream().map(plane::unproject).toList();
      ring = plane.project(outline);
    }
    Position centroid = ring.isFlat() ? middleOf(outline) : plane.unproject(ring.centroid());
    double base = polygon.vertices().stream().mapToDouble(Position::altitude).average().orElse(0);
    return new Footprint(
        // Not the polygon itself, which would then never leave the cache.
        new Shape.Polygon(simple ? polygon.vertices() : outline),
        new Position(centroid.latitude(), centroid.longitude(), base + height / 2),
        outline.stream().mapToDouble(place -> Geodesy.distance(centroid, place)).max().orElse(0));
  }

  /**
   * The centroid of the outline's edges, weighted by length, so that dense vertices do not bias it.
   */
  static Position middleOf(List<Position> outline) {
    double x = 0;
    double y = 0;
    double z = 0;
    NVector from = NVector.at(outline.get(outline.size() - 1));
    for (Position place : outline) {
      NVector to = NVector.at(place);
      double length = from.chordTo(to);
      x += length * (from.x() + to.x());
      y += length * (from.y() + to.y());
      z += length * (from.z() + to.z());
      from = to;
    }
    return x == 0 && y == 0 && z == 0 ? outline.get(0) : NVector.towards(x, y, z);
  }

  /** The point that stands for the fix (RFC 7459 5.1.1), with an altitude if the fix has one. */
  public Position centroid() {
    if (shape instanceof Shape.ArcBand band) {
      double bisector = band.startAngle() + band.openingAngle() / 2;
      return Geodesy.destination(centre, bisector, centroidOffset(band));
    }
    return centre;
  }

  /** A footprint of the same size and form, whose centroid is at that place. */
  public Footprint movedTo(Position place) {
    if (reach == 0 || shape instanceof Shape.Circle) {
      return of(new Shape.Circle(place, reach));
    }
    EqualAreaMap from = EqualAreaMap.around(centroid());
    EqualAreaMap to = EqualAreaMap.around(place);
    List<Position> moved =
        outline().stream().map(point -> to.unproject(from.project(NVector.at(point)))).toList();
    double angle = moved.stream().map(NVector::at).mapToDouble(to.up()::angleTo).max().orElse(0);
    return new Footprint(new Shape.Polygon(moved), place, angle * NVector.LONGEST_RADIAN);
  }

  /** Metres from a band's centre to its centroid (RFC 7459 5.1.1.1). */
  static double centroidOffset(Shape.ArcBand band) {
    double outer = band.outerRadius();
    if (outer == 0 || band.openingAngle() == 360) {
      return 0;
    }
    double ratio = band.innerRadius() / outer;
    double half = Math.toRadians(band.openingAngle()) / 2;
    double bend = half == 0 ? 1 : Math.sin(half) / half;
    return outer * (bend * 2 * (1 + ratio + ratio * ratio) / (3 * (1 + ratio)));
  }

  /** The shape in two dimensions. */
  Shape shape() {
    return shape;
  }

  /** The centre of the circle around the footprint. */
  Position centre() {
    return centre;
  }

  NVector normal() {
    return normal;
  }

  /** The radius of that circle in metres: 0 for a point. */
  public double reach() {
    return reach;
  }

  /** An upper bound of that radius in radians. */
  double reachAngle() {
    return reach / NVector.SHORTEST_RADIAN;
  }

  List<Position> outline() {
    return Outline.OF_FIX.trace(shape);
  }

  /**
   * The share of evenly spread places that pass a test. This slow way serves where areas cannot be
   * compared: for a footprint that has none, or one that reaches around the Earth.
   */
  double sampledShare(Predicate<Position> inside) {
    List<Position> places = outline();
    EqualAreaMap plane = EqualAreaMap.around(centre);
    Ring ring = plane.project(places);
    if (!ring.isFlat()) {
      List<Position> spread = spreadOver(ring).stream().map(plane::unproject).toList();
      places = spread.isEmpty() ? places : spread;
    }
    return (double) places.stream().filter(inside).count() / places.size();
  }

  private static List<Coordinate> spreadOver(Ring ring) {
    Envelope box = ring.bounds();
    return IntStream.range(0, SAMPLES)
        .mapToObj(
            i ->
                new Coordinate(
                    box.getMinX() + box.getWidth() * (i + 0.5) / SAMPLES,
                    box.getMinY() + box.getHeight() * (i * GOLDEN_RATIO % 1)))
        .filter(ring::contains)
        .toList();
  }
}
