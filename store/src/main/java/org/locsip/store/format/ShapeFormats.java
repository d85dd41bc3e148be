package org.locsip.store.format;

import static org.locsip.store.format.Format.REAL;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;

import java.util.List;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** The shapes of RFC 5491, to the last bit. */
final class ShapeFormats {

  static final Format<Position> POSITION =
      message(
          (it, out) ->
              out.put(1, it.latitude())
                  .put(2, it.longitude())
                  .put(3, REAL, it.hasAltitude() ? it.altitude() : null),
          in -> new Position(in.real(1), in.real(2), in.get(3, REAL, Double.NaN)));

  private static final Format<Shape.Circle> CIRCLE =
      message(
          (it, out) -> out.put(1, POSITION, it.centre()).put(2, it.radius()),
          in -> new Shape.Circle(in.get(1, POSITION), in.real(2)));

  private static final Format<Shape.Ellipse> ELLIPSE =
      message(
          (it, out) ->
              out.put(1, POSITION, it.centre())
                  .put(2, it.semiMajor())
                  .put(3, it.semiMinor())
                  .put(4, it.orientation()),
          in -> new Shape.Ellipse(in.get(1, POSITION), in.real(2), in.real(3), in.real(4)));

  private static final Format<Shape.ArcBand> ARC_BAND =
      message(
          (it, out) ->
              out.put(1, POSITION, it.centre())
                  .put(2, it.innerRadius())
                  .put(3, it.outerRadius())
                  .put(4, it.startAngle())
                  .put(5, it.openingAngle()),
          in ->
              new Shape.ArcBand(
                  in.get(1, POSITION), in.real(2), in.real(3), in.real(4), in.real(5)));

  private static final Format<Shape.Sphere> SPHERE =
      message(
          (it, out) -> out.put(1, POSITION, it.centre()).put(2, it.radius()),
          in -> new Shape.Sphere(in.get(1, POSITION), in.real(2)));

  private static final Format<Shape.Ellipsoid> ELLIPSOID =
      message(
          (it, out) ->
              out.put(1, POSITION, it.centre())
                  .put(2, it.semiMajor())
                  .put(3, it.semiMinor())
                  .put(4, it.vertical())
                  .put(5, it.orientation()),
          in ->
              new Shape.Ellipsoid(
                  in.get(1, POSITION), in.real(2), in.real(3), in.real(4), in.real(5)));

  private static final Format<List<Position>> RING = POSITION.list();

  private static final Format<Shape.Polygon> POLYGON =
      message(
          (it, out) -> out.putAll(1, POSITION, it.vertices()).putAll(2, RING, it.holes()),
          in -> new Shape.Polygon(in.all(1, POSITION), in.all(2, RING)));

  private static final Format<Shape.Prism> PRISM =
      message(
          (it, out) -> out.put(1, POLYGON, it.base()).put(2, it.height()),
          in -> new Shape.Prism(in.get(1, POLYGON), in.real(2)));

  static final Format<Shape> SHAPE =
      anyOf(
          Shape.class,
          new Type<>(1, Shape.Point.class, POSITION.as(Shape.Point::new, Shape.Point::position)),
          new Type<>(2, Shape.Circle.class, CIRCLE),
          new Type<>(3, Shape.Ellipse.class, ELLIPSE),
          new Type<>(4, Shape.ArcBand.class, ARC_BAND),
          new Type<>(5, Shape.Polygon.class, POLYGON),
          new Type<>(6, Shape.Sphere.class, SPHERE),
          new Type<>(7, Shape.Ellipsoid.class, ELLIPSOID),
          new Type<>(8, Shape.Prism.class, PRISM));

  private ShapeFormats() {}
}
