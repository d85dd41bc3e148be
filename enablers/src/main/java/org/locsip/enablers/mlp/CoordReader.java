package org.locsip.enablers.mlp;

import static org.locsip.enablers.http.MessageXml.child;
import static org.locsip.enablers.http.MessageXml.required;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.enablers.http.MessageXml;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Reads {@code coord} elements. X is the latitude, as in {@code 51 03 07.25N} or {@code 51.052}.
 */
final class CoordReader {
  private static final String PART = "\\d{1,3}+(?:\\.\\d++)?+";
  private static final Pattern ANGLE =
      Pattern.compile(
          "(?<before>[-+NSEW])?+\\s*+(?<degrees>PART)(?:\\s++(?<minutes>PART))?+"
                  .replace("PART", PART)
              + "(?:\\s++(?<seconds>PART))?+\\s*+(?<after>[NSEW])?".replace("PART", PART));

  private record Angle(double degrees, String sign) {
    boolean isOneOf(String hemispheres) {
      return hemispheres.contains(sign);
    }
  }

  private CoordReader() {}

  /** The positions directly in a shape. */
  static List<Position> all(Element shape) throws InvalidDocumentException {
    List<Position> positions = new ArrayList<>();
    for (Element coord : MessageXml.all(shape, "coord")) {
      positions.add(position(coord));
    }
    return positions;
  }

  static Position position(Element coord) throws InvalidDocumentException {
    if (child(coord, "Zone") != null) {
      throw new InvalidDocumentException("coord must be in WGS 84 degrees, not in a UTM zone");
    }
    Angle x = angle(required(coord, "X"));
    Angle y = angle(required(coord, "Y"));
    // Hemisphere letters override the order of X and Y.
    boolean swapped = x.isOneOf("EW") || y.isOneOf("NS");
    Angle latitude = swapped ? y : x;
    Angle longitude = swapped ? x : y;
    if (latitude.isOneOf("EW") || longitude.isOneOf("NS")) {
      throw new InvalidDocumentException("coord must hold one latitude and one longitude");
    }
    return new Position(latitude.degrees(), longitude.degrees());
  }

  private static Angle angle(Element element) throws InvalidDocumentException {
    Matcher angle = ANGLE.matcher(element.text().toUpperCase(Locale.ROOT));
    if (!angle.matches() || (angle.group("before") != null && angle.group("after") != null)) {
      throw new InvalidDocumentException("coord has a value that is not an angle");
    }
    double minutes = part(angle, "minutes");
    double seconds = part(angle, "seconds");
    // A writer that rounds 59.9996 seconds prints 60.000.
    if (minutes >= 60 || seconds > 60) {
      throw new InvalidDocumentException("coord has more minutes or seconds than there are");
    }
    String sign =
        Objects.requireNonNullElse(
            angle.group("before"), Objects.requireNonNullElse(angle.group("after"), "+"));
    double degrees = part(angle, "degrees") + (minutes * 60 + seconds) / 3600;
    return new Angle("-SW".contains(sign) ? -degrees : degrees, sign);
  }

  private static double part(Matcher angle, String name) {
    String digits = angle.group(name);
    return digits == null ? 0 : Double.parseDouble(digits);
  }
}
