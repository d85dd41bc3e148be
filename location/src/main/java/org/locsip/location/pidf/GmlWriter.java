package org.locsip.location.pidf;

import static org.locsip.location.pidf.Namespaces.GML;
import static org.locsip.location.pidf.Namespaces.SHAPES;

import java.util.List;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Writes the shapes of RFC 5491 5.2. */
record GmlWriter(PresenceOutput out) {

  private static final String WGS84_2D = "urn:ogc:def:crs:EPSG::4326";
  private static final String WGS84_3D = "urn:ogc:def:crs:EPSG::4979";
  private static final String METRES = "urn:ogc:def:uom:EPSG::9001";
  private static final String DEGREES = "urn:ogc:def:uom:EPSG::9102";

  void write(Shape shape) {
    if (shape instanceof Shape.Point point) {
      start(GML, "Point", point.position(), point.position().hasAltitude());
    } else if (shape instanceof Shape.Circle circle) {
      start(SHAPES, "Circle", circle.centre(), false);
      measure("radius", circle.radius(), METRES);
    } else if (shape instanceof Shape.Sphere sphere) {
      start(SHAPES, "Sphere", sphere.centre(), true);
      measure("radius", sphere.radius(), METRES);
    } else if (shape instanceof Shape.Ellipse ellipse) {
      start(SHAPES, "Ellipse", ellipse.centre(), false);
      measure("semiMajorAxis", ellipse.semiMajor(), METRES);
      measure("semiMinorAxis", ellipse.semiMinor(), METRES);
      measure("orientation", ellipse.orientation(), DEGREES);
    } else if (shape instanceof Shape.Ellipsoid ellipsoid) {
      start(SHAPES, "Ellipsoid", ellipsoid.centre(), true);
      measure("semiMajorAxis", ellipsoid.semiMajor(), METRES);
      measure("semiMinorAxis", ellipsoid.semiMinor(), METRES);
      measure("verticalAxis", ellipsoid.vertical(), METRES);
      measure("orientation", ellipsoid.orientation(), DEGREES);
    } else if (shape instanceof Shape.ArcBand band) {
      start(SHAPES, "ArcBand", band.centre(), false);
      measure("innerRadius", band.innerRadius(), METRES);
      measure("outerRadius", band.outerRadius(), METRES);
      measure("startAngle", band.startAngle(), DEGREES);
      measure("openingAngle", band.openingAngle(), DEGREES);
    } else if (shape instanceof Shape.Polygon polygon) {
      boolean raised = polygon.vertices().stream().allMatch(Position::hasAltitude);
      out.start(GML, "Polygon").attribute("srsName", raised ? WGS84_3D : WGS84_2D);
      exterior(polygon.vertices(), raised);
    } else {
      Shape.Prism prism = (Shape.Prism) shape;
      out.start(SHAPES, "Prism").attribute("srsName", WGS84_3D);
      out.start(SHAPES, "base").start(GML, "Polygon");
      exterior(prism.base().vertices(), true);
      out.end().end();
      measure("height", prism.height(), METRES);
    }
    out.end();
  }

  private void start(String namespace, String name, Position centre, boolean raised) {
    out.start(namespace, name).attribute("srsName", raised ? WGS84_3D : WGS84_2D);
    out.start(GML, "pos");
    position(centre, raised);
    out.end();
  }

  /** Counter-clockwise, as RFC 5491 5.1 demands, from the first vertex and back to it. */
  private void exterior(List<Position> ring, boolean raised) {
    int size = ring.size();
    int step = isClockwise(ring) ? -1 : 1;
    out.start(GML, "exterior").start(GML, "LinearRing").start(GML, "posList");
    for (int i = 0; i <= size; i++) {
      out.text(i == 0 ? "" : " ");
      position(ring.get(Math.floorMod(i * step, size)), raised);
    }
    out.end().end().end();
  }

  private void position(Position position, boolean raised) {
    out.number(position.latitude()).text(" ").number(position.longitude());
    if (raised) {
      out.text(" ").number(position.altitude());
    }
  }

  private void measure(String name, double value, String unit) {
    out.start(SHAPES, name).attribute("uom", unit).number(value).end();
  }

  /**
   * The sign of the ring's area in a stereographic projection about its first vertex, where poles
   * and the antimeridian are ordinary places. StrictMath makes every node decide alike.
   */
  private static boolean isClockwise(List<Position> ring) {
    Position origin = ring.get(0);
    double sinOrigin = StrictMath.sin(Math.toRadians(origin.latitude()));
    double cosOrigin = StrictMath.cos(Math.toRadians(origin.latitude()));
    double area = 0;
    double lastEast = 0;
    double lastNorth = 0;
    for (Position vertex : ring) {
      double latitude = Math.toRadians(vertex.latitude());
      double longitude = Math.toRadians(vertex.longitude() - origin.longitude());
      double sin = StrictMath.sin(latitude);
      double cos = StrictMath.cos(latitude);
      double meridian = cos * StrictMath.cos(longitude);
      double scale = 1 + sinOrigin * sin + cosOrigin * meridian;
      double east = cos * StrictMath.sin(longitude) / scale;
      double north = (cosOrigin * sin - sinOrigin * meridian) / scale;
      area += lastEast * north - east * lastNorth;
      lastEast = east;
      lastNorth = north;
    }
    return area < 0;
  }
}
