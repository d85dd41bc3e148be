package org.locsip.location.geodesy;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import net.sf.geographiclib.GeodesicData;
import org.apache.commons.numbers.gamma.InverseErf;
import org.locsip.location.Confidence;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * How far a shape reaches from its centroid (LOCSIP 5.1.5.2), and how far it would at another
 * confidence (RFC 7459 5.4). An unstated distribution is taken as normal. A rectangular one can be
 * scaled down but not up: there the answer is empty.
 */
public final class Uncertainty {

  private Uncertainty() {}

  /** Metres from the centroid to the farthest point on the ground. A bare point has none. */
  public static OptionalDouble horizontal(Shape shape) {
    if (shape instanceof Shape.Point) {
      return OptionalDouble.empty();
    } else if (shape instanceof Shape.ArcBand band) {
      return OptionalDouble.of(
          Math.max(toCorner(band, band.innerRadius()), toCorner(band, band.outerRadius())));
    }
    return OptionalDouble.of(Footprint.of(shape).reach());
  }

  /** The horizontal uncertainty at {@code percent}, of a shape that holds at {@code stated}. */
  public static OptionalDouble horizontal(Shape shape, Confidence stated, double percent) {
    return times(horizontal(shape), factor(shape, stated, percent));
  }

  /** Metres from the centroid to the top. Only a three-dimensional shape has one. */
  public static OptionalDouble vertical(Shape shape) {
    if (shape instanceof Shape.Sphere sphere) {
      return OptionalDouble.of(sphere.radius());
    } else if (shape instanceof Shape.Ellipsoid ellipsoid) {
      return OptionalDouble.of(ellipsoid.vertical());
    } else if (shape instanceof Shape.Prism prism) {
      return OptionalDouble.of(prism.height() / 2);
    }
    return OptionalDouble.empty();
  }

  /** The vertical uncertainty at {@code percent}, of a shape that holds at {@code stated}. */
  public static OptionalDouble vertical(Shape shape, Confidence stated, double percent) {
    return times(vertical(shape), factor(shape, stated, percent));
  }

  /** The shape that holds at {@code percent}, given one that holds at {@code stated}. */
  public static Optional<Shape> scale(Shape shape, Confidence stated, double percent) {
    if (shape instanceof Shape.Point || percent == stated.percent()) {
      return Optional.of(shape);
    }
    OptionalDouble factor = factor(shape, stated, percent);
    return factor.isEmpty() ? Optional.empty() : Optional.of(scale(shape, factor.getAsDouble()));
  }

  /** RFC 7459 5.2: the farthest point of a band is the end of one of its arcs. */
  private static double toCorner(Shape.ArcBand band, double radius) {
    double half = Math.toRadians(band.openingAngle()) / 2;
    return Math.hypot(
        radius * Math.cos(half) - Footprint.centroidOffset(band), radius * Math.sin(half));
  }

  private static OptionalDouble factor(Shape shape, Confidence stated, double percent) {
    double perAxis = vertical(shape).isPresent() ? 1.0 / 3 : 1.0 / 2;
    double from = Math.pow(stated.percent() / 100, perAxis);
    double to = Math.pow(percent / 100, perAxis);
    if (stated.distribution() == Confidence.Distribution.RECTANGULAR) {
      return to > from ? OptionalDouble.empty() : OptionalDouble.of(to / from);
    }
    double factor = InverseErf.value(to) / InverseErf.value(from);
    return Double.isFinite(factor) ? OptionalDouble.of(factor) : OptionalDouble.empty();
  }

  private static OptionalDouble times(OptionalDouble metres, OptionalDouble factor) {
    return metres.isPresent() && factor.isPresent()
        ? OptionalDouble.of(metres.getAsDouble() * factor.getAsDouble())
        : OptionalDouble.empty();
  }

  private static Shape scale(Shape shape, double factor) {
    if (shape instanceof Shape.Circle circle) {
      return new Shape.Circle(circle.centre(), scale(circle.radius(), factor));
    } else if (shape instanceof Shape.Sphere sphere) {
      return new Shape.Sphere(sphere.centre(), scale(sphere.radius(), factor));
    } else if (shape instanceof Shape.Ellipse e) {
      return new Shape.Ellipse(
          e.centre(), scale(e.semiMajor(), factor), scale(e.semiMinor(), factor), e.orientation());
    } else if (shape instanceof Shape.Ellipsoid e) {
      return new Shape.Ellipsoid(
          e.centre(),
          scale(e.semiMajor(), factor),
          scale(e.semiMinor(), factor),
          scale(e.vertical(), factor),
          e.orientation());
    } else if (shape instanceof Shape.ArcBand band) {
      return widen(band, factor);
    } else if (shape instanceof Shape.Prism prism) {
      double height = scale(prism.height(), factor);
      return new Shape.Prism(spread(prism.base(), factor, (prism.height() - height) / 2), height);
    }
    return spread((Shape.Polygon) shape, factor, 0);
  }

  /** No length grows beyond the way from pole to pole. */
  private static double scale(double metres, double factor) {
    return Math.min(metres * factor, Math.PI * EqualAreaMap.RADIUS);
  }

  /** A band's two dimensions are range and bearing. A sector keeps its tip. */
  private static Shape.ArcBand widen(Shape.ArcBand band, double factor) {
    double middle = band.innerRadius() == 0 ? 0 : band.innerRadius() / 2 + band.outerRadius() / 2;
    double depth = scale(band.outerRadius() - middle, factor);
    double opening = band.openingAngle() >= 360 ? 360 : Math.min(360, band.openingAngle() * factor);
    double start = band.startAngle() + (band.openingAngle() - opening) / 2;
    return new Shape.ArcBand(
        band.centre(), Math.max(0, middle - depth), middle + depth, (start + 360) % 360, opening);
  }

  private static Shape.Polygon spread(Shape.Polygon polygon, double factor, double lift) {
    Position centroid = Geodesy.centroid(polygon);
    List<Position> vertices =
        polygon.vertices().stream()
            .map(
                vertex -> {
                  GeodesicData ray = Geodesy.between(centroid, vertex);
                  Position to = Geodesy.destination(centroid, ray.azi1, scale(ray.s12, factor));
                  return new Position(to.latitude(), to.longitude(), vertex.altitude() + lift);
                })
            .toList();
    return new Shape.Polygon(vertices);
  }
}
