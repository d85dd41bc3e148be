package org.locsip.enablers.mlp;

import static org.locsip.enablers.http.MessageXml.child;
import static org.locsip.enablers.http.MessageXml.required;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Reads MLP's shapes, without their altitude. One that RFC 5491 lacks becomes a larger one that
 * holds all of it, so that the Target is at least as likely to be inside.
 */
final class ShapeReader {

  private ShapeReader() {}

  static Shape read(Element shape) throws InvalidDocumentException {
    String system = shape.attribute("srsName");
    if (system != null && !system.matches(".*(?<!\\d)(4326|4979)")) {
      throw new InvalidDocumentException("srsName must be WGS 84, not " + excerpt(system));
    }
    return switch (shape.name()) {
      case "Point" -> new Shape.Point(centre(shape));
      case "CircularArea" -> new Shape.Circle(centre(shape), metres(shape, "radius"));
      case "EllipticalArea" ->
          new Shape.Ellipse(
              centre(shape),
              metres(shape, "semiMajor"),
              metres(shape, "semiMinor"),
              degrees(shape, "angle"));
      case "CircularArcArea" -> arc(shape);
      case "Polygon" -> read(required(required(shape, "outerBoundaryIs"), "LinearRing"));
      case "LinearRing" -> ring(CoordReader.all(shape));
      case "Box" -> box(CoordReader.all(shape));
      case "LineString" ->
          around(CoordReader.all(shape).stream().<Shape>map(Shape.Point::new).toList());
      case "MultiPoint", "MultiLineString", "MultiPolygon" -> around(members(shape));
      default -> throw new InvalidDocumentException(excerpt(shape.name()) + " is no MLP shape");
    };
  }

  /** Whatever its name says, {@code stopAngle} counts from the start, not from north. */
  private static Shape arc(Element shape) throws InvalidDocumentException {
    double opening = degrees(shape, "stopAngle");
    return new Shape.ArcBand(
        centre(shape),
        metres(shape, "inRadius"),
        metres(shape, "outRadius"),
        degrees(shape, "startAngle"),
        // A full turn in rounded radians comes out a little over.
        Math.round(opening) == 360 ? 360 : opening);
  }

  /** A ring may or may not repeat its first vertex. */
  private static Shape ring(List<Position> vertices) {
    int last = vertices.size() - 1;
    boolean closed = last > 0 && vertices.get(0).equals(vertices.get(last));
    return new Shape.Polygon(closed ? vertices.subList(0, last) : vertices);
  }

  private static Shape box(List<Position> corners) throws InvalidDocumentException {
    if (corners.size() != 2) {
      throw new InvalidDocumentException("Box must hold two corners");
    }
    Position one = corners.get(0);
    Position other = corners.get(1);
    if (one.latitude() == other.latitude() || one.longitude() == other.longitude()) {
      return around(List.of(new Shape.Point(one), new Shape.Point(other)));
    }
    return new Shape.Polygon(
        List.of(
            one,
            new Position(one.latitude(), other.longitude()),
            other,
            new Position(other.latitude(), one.longitude())));
  }

  private static List<Shape> members(Element collection) throws InvalidDocumentException {
    List<Shape> members = new ArrayList<>();
    for (Element member : collection.children()) {
      members.add(read(member));
    }
    return members;
  }

  /** A circle that holds them all, about their mean on the sphere. */
  private static Shape around(List<Shape> shapes) throws InvalidDocumentException {
    if (shapes.isEmpty()) {
      throw new InvalidDocumentException("a line or a collection of shapes is empty");
    }
    if (shapes.size() == 1) {
      return shapes.get(0);
    }
    Position centre = mean(shapes.stream().map(Geodesy::centroid).toList());
    double radius = 0;
    for (Shape shape : shapes) {
      double away = Geodesy.distance(centre, Geodesy.centroid(shape));
      radius = Math.max(radius, away + Uncertainty.horizontal(shape).orElse(0));
    }
    return new Shape.Circle(centre, Math.ceil(radius));
  }

  private static Position mean(List<Position> positions) {
    double x = 0;
    double y = 0;
    double z = 0;
    for (Position position : positions) {
      double latitude = Math.toRadians(position.latitude());
      double longitude = Math.toRadians(position.longitude());
      x += Math.cos(latitude) * Math.cos(longitude);
      y += Math.cos(latitude) * Math.sin(longitude);
      z += Math.sin(latitude);
    }
    return new Position(
        Math.toDegrees(Math.atan2(z, Math.hypot(x, y))), Math.toDegrees(Math.atan2(y, x)));
  }

  private static Position centre(Element shape) throws InvalidDocumentException {
    return CoordReader.position(required(shape, "coord"));
  }

  private static double metres(Element shape, String name) throws InvalidDocumentException {
    double value = Measurements.number(name, required(shape, name).text());
    return switch (unit(shape, "distanceUnit")) {
      case "", "m", "meter", "metre" -> value;
      case "km", "kilometer", "kilometre" -> value * 1000;
      default -> throw new InvalidDocumentException("distanceUnit must be meter or kilometer");
    };
  }

  private static double degrees(Element shape, String name) throws InvalidDocumentException {
    double value = Measurements.number(name, required(shape, name).text());
    return switch (unit(shape, "angularUnit")) {
      case "", "degree" -> value;
      case "radian" -> Math.toDegrees(value);
      default -> throw new InvalidDocumentException("angularUnit must be Degrees or Radians");
    };
  }

  /** In lower case and in the singular; empty for the default. */
  private static String unit(Element shape, String name) {
    Element unit = child(shape, name);
    return unit == null ? "" : unit.text().toLowerCase(Locale.ROOT).replaceFirst("s$", "");
  }
}
