package org.locsip.enablers.positioning;

import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Motion;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** Makes fixes of the plain numbers that a GMLC or a tracker gives. */
public final class Measurements {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?+\\d{1,3})?");

  private Measurements() {}

  /** A finite decimal. Java alone would also take NaN, hexadecimal and suffixes such as 1d. */
  public static double number(String name, String text) throws InvalidDocumentException {
    double value = NUMBER.matcher(text.strip()).matches() ? Double.parseDouble(text) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw new InvalidDocumentException(name + " must be a number with a decimal point");
    }
    return value;
  }

  /**
   * The shape at an altitude, where RFC 5491 has such a shape. A circle or an ellipse has none
   * without a vertical uncertainty, and an arc band has none at all.
   */
  public static Shape withAltitude(
      Shape shape, @Nullable Double altitude, @Nullable Double uncertainty) {
    if (altitude == null) {
      return shape;
    } else if (shape instanceof Shape.Point point) {
      return new Shape.Point(at(point.position(), altitude));
    } else if (shape instanceof Shape.Polygon polygon) {
      double base = uncertainty == null ? altitude : altitude - uncertainty;
      Shape.Polygon level =
          new Shape.Polygon(polygon.vertices().stream().map(each -> at(each, base)).toList());
      return uncertainty == null ? level : new Shape.Prism(level, 2 * uncertainty);
    } else if (uncertainty != null && shape instanceof Shape.Circle circle) {
      double radius = circle.radius();
      return new Shape.Ellipsoid(at(circle.centre(), altitude), radius, radius, uncertainty, 0);
    } else if (uncertainty != null && shape instanceof Shape.Ellipse oval) {
      Position centre = at(oval.centre(), altitude);
      return new Shape.Ellipsoid(
          centre, oval.semiMajor(), oval.semiMinor(), uncertainty, oval.orientation());
    }
    return shape;
  }

  public static @Nullable Motion motion(@Nullable Double speed, @Nullable Double heading) {
    return speed == null && heading == null
        ? null
        : new Motion(speed, heading == null ? List.of() : List.of(heading), List.of());
  }

  /**
   * Validates a fix by writing and reading it as PIDF-LO. So impossible values, limits and future
   * timestamps are treated exactly as in a PUBLISH.
   */
  public static Fix checked(Fix fix, PidfReader reader, Instant arrival)
      throws InvalidDocumentException {
    byte[] document = PidfWriter.write("pres:checked@invalid", fix, LocationType.GEODETIC, arrival);
    return reader
        .read(document, arrival)
        .filter(Fix::hasPlace)
        .orElseThrow(() -> new InvalidDocumentException("it names no place"));
  }

  private static Position at(Position position, double altitude) {
    return new Position(position.latitude(), position.longitude(), altitude);
  }
}
