package org.locsip.location.shape;

import java.util.List;

/**
 * The shapes of RFC 5491 5.2. Lengths are in metres, and angles in degrees from north towards east.
 */
public sealed interface Shape {

  /** A position of unknown uncertainty. */
  record Point(Position position) implements Shape {}

  /** A disc. */
  record Circle(Position centre, double radius) implements Shape {
    public Circle {
      requireLength("radius", radius);
    }
  }

  /** An ellipse whose major axis points along {@code orientation}. */
  record Ellipse(Position centre, double semiMajor, double semiMinor, double orientation)
      implements Shape {
    public Ellipse {
      requireLength("semiMajorAxis", semiMajor);
      requireLength("semiMinorAxis", semiMinor);
      requireAngle("orientation", orientation);
    }
  }

  /** The part of a ring between two bearings. */
  record ArcBand(
      Position centre,
      double innerRadius,
      double outerRadius,
      double startAngle,
      double openingAngle)
      implements Shape {
    public ArcBand {
      requireLength("innerRadius", innerRadius);
      requireLength("outerRadius", outerRadius);
      requireAngle("startAngle", startAngle);
      require(innerRadius <= outerRadius, "innerRadius must not exceed outerRadius");
      require(openingAngle >= 0 && openingAngle <= 360, "openingAngle must be from 0 to 360");
    }
  }

  /**
   * A ring with geodesic edges, in either winding. The first vertex is not repeated.
   *
   * @param holes rings like it that are cut out of a region. A location has none (RFC 5491 5.1):
   *     there they are ignored.
   */
  record Polygon(List<Position> vertices, List<List<Position>> holes) implements Shape {
    public Polygon {
      require(
          vertices.size() >= 3 && holes.stream().allMatch(hole -> hole.size() >= 3),
          "a ring needs three vertices");
      vertices = List.copyOf(vertices);
      holes = List.copyOf(holes.stream().map(List::copyOf).toList());
    }

    /** A polygon without holes. */
    public Polygon(List<Position> vertices) {
      this(vertices, List.of());
    }

    /** Counts the vertices of all its rings. */
    public int vertexCount() {
      return vertices.size() + holes.stream().mapToInt(List::size).sum();
    }
  }

  /** A ball, whose centre has an altitude. */
  record Sphere(Position centre, double radius) implements Shape {
    public Sphere {
      requireAltitude(centre);
      requireLength("radius", radius);
    }
  }

  /** An ellipse with a vertical semi-axis, whose centre has an altitude. */
  record Ellipsoid(
      Position centre, double semiMajor, double semiMinor, double vertical, double orientation)
      implements Shape {
    public Ellipsoid {
      requireAltitude(centre);
      requireLength("semiMajorAxis", semiMajor);
      requireLength("semiMinorAxis", semiMinor);
      requireLength("verticalAxis", vertical);
      requireAngle("orientation", orientation);
    }
  }

  /** A polygon with altitudes, raised by {@code height}. */
  record Prism(Polygon base, double height) implements Shape {
    public Prism {
      base.vertices().forEach(Shape::requireAltitude);
      requireLength("height", height);
    }
  }

  private static void requireLength(String name, double metres) {
    if (!(metres >= 0 && Double.isFinite(metres))) {
      throw new IllegalArgumentException(name + " must be finite and not negative");
    }
  }

  private static void requireAngle(String name, double degrees) {
    if (!Double.isFinite(degrees)) {
      throw new IllegalArgumentException(name + " must be finite");
    }
  }

  private static void requireAltitude(Position position) {
    require(position.hasAltitude(), "each position of a solid needs an altitude");
  }

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw new IllegalArgumentException(rule);
    }
  }
}
