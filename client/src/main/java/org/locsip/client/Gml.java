package org.locsip.client;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Writes the flat shapes of RFC 5491 that a fence can have. */
final class Gml {
  static final String PREFIXES =
      " xmlns:gml=\"http://www.opengis.net/gml\" xmlns:gs=\"http://www.opengis.net/pidflo/1.0\"";

  private static final int METRES = 9001;
  private static final int DEGREES = 9102;

  private Gml() {}

  static String region(Shape shape) {
    if (shape instanceof Shape.Circle circle) {
      return shape(
          "gs:Circle", centre(circle.centre()) + measure("radius", METRES, circle.radius()));
    } else if (shape instanceof Shape.Ellipse ellipse) {
      return shape(
          "gs:Ellipse",
          centre(ellipse.centre())
              + measure("semiMajorAxis", METRES, ellipse.semiMajor())
              + measure("semiMinorAxis", METRES, ellipse.semiMinor())
              + measure("orientation", DEGREES, ellipse.orientation()));
    } else if (shape instanceof Shape.ArcBand band) {
      return shape(
          "gs:ArcBand",
          centre(band.centre())
              + measure("innerRadius", METRES, band.innerRadius())
              + measure("outerRadius", METRES, band.outerRadius())
              + measure("startAngle", DEGREES, band.startAngle())
              + measure("openingAngle", DEGREES, band.openingAngle()));
    } else if (shape instanceof Shape.Polygon polygon) {
      return shape(
          "gml:Polygon",
          ring("exterior", polygon.vertices())
              + polygon.holes().stream().map(hole -> ring("interior", hole)).collect(joining()));
    }
    throw new IllegalArgumentException("a fence must be a circle, ellipse, arc band or polygon");
  }

  private static String ring(String name, List<Position> vertices) {
    String closed =
        Stream.concat(vertices.stream(), vertices.stream().limit(1))
            .map(vertex -> rounded(vertex.latitude()) + " " + rounded(vertex.longitude()))
            .collect(joining(" "));
    return "<gml:%s><gml:LinearRing><gml:posList>%s</gml:posList></gml:LinearRing></gml:%s>"
        .formatted(name, closed, name);
  }

  private static String shape(String name, String content) {
    return "<%s srsName=\"urn:ogc:def:crs:EPSG::4326\">%s</%s>".formatted(name, content, name);
  }

  private static String centre(Position position) {
    return "<gml:pos>%s %s</gml:pos>"
        .formatted(Arguments.decimal(position.latitude()), Arguments.decimal(position.longitude()));
  }

  /** To about a centimetre. Drawing tools give twice the digits, which would fill a request. */
  private static String rounded(double degrees) {
    return Arguments.decimal(Math.rint(degrees * 1e7) / 1e7);
  }

  private static String measure(String name, int unit, double value) {
    return "<gs:%s uom=\"urn:ogc:def:uom:EPSG::%s\">%s</gs:%s>"
        .formatted(name, unit, Arguments.decimal(value), name);
  }
}
