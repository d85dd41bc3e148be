package org.locsip.location.shape;

import java.util.List;

/**
 * The shapes of RFC 5491 5.2. Lengths are in metres, and angles in degrees from north towards east.
 */
public sealed interface Shape {

  /** A position of unknown uncertainty. */
  record Point(Position position) implements Shape {}

  /** A disc. */
  record Circle(Position centre, double radius) implements Shape {}

  /** An ellipse whose major axis points along {@code orientation}. */
  record Ellipse(Position centre, double semiMajor, double semiMinor, double orientation)
      implements Shape {}

  /** The part of a ring between two bearings. */
  record ArcBand(
      Position centre,
      double innerRadius,
      double outerRadius,
      double startAngle,
      double openingAngle)
      implements Shape {}

  /** A ring with geodesic edges, in either winding. The first vertex is not repeated. */
  record Polygon(List<Position> vertices) implements Shape {
    public Polygon {
      vertices = List.copyOf(vertices);
    }
  }

  /** A ball, whose centre has an altitude. */
  record Sphere(Position centre, double radius) implements Shape {}

  /** An ellipse with a vertical semi-axis, whose centre has an altitude. */
  record Ellipsoid(
      Position centre, double semiMajor, double semiMinor, double vertical, double orientation)
      implements Shape {}

  /** A polygon with altitudes, raised by {@code height}. */
  record Prism(Polygon base, double height) implements Shape {}
}
