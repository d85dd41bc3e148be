package org.locsip.location.pidf;

import static org.locsip.location.pidf.Elements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.Locale;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads a number with a {@code uom} attribute: an EPSG code in any notation, or a unit's name. */
final class Measures {

  /** No two places on Earth are further apart. */
  static final double MAX_METRES = 20_004_000;

  private Measures() {}

  /** A length, in metres unless the element says otherwise. */
  static double metres(Element element) throws InvalidDocumentException {
    double factor =
        switch (unit(element)) {
          case "", "9001", "m", "meter", "meters", "metre", "metres" -> 1;
          case "9036", "km", "kilometer", "kilometers", "kilometre", "kilometres" -> 1000;
          case "9002", "ft", "foot", "feet" -> 0.3048;
          case "9003" -> 1200.0 / 3937;
          case "9093", "mi", "mile", "miles" -> 1609.344;
          case "9030", "nmi" -> 1852;
          default -> throw unknownUnit(element);
        };
    double metres = Numbers.of(element) * factor;
    if (metres < 0) {
      throw invalid(element, "must not be negative");
    }
    if (metres > MAX_METRES) {
      throw invalid(element, "is longer than half the way around the Earth");
    }
    return metres;
  }

  /** An angle, in degrees unless the element says otherwise. */
  static double degrees(Element element) throws InvalidDocumentException {
    return switch (unit(element)) {
      case "", "9102", "9122", "deg", "degree", "degrees" -> Numbers.of(element);
      case "9101", "rad", "radian", "radians" -> Math.toDegrees(Numbers.of(element));
      default -> throw unknownUnit(element);
    };
  }

  /** A speed, which RFC 5962 gives in metres a second. */
  static double metresPerSecond(Element element) throws InvalidDocumentException {
    return switch (unit(element)) {
      case "", "1026", "m/s" -> Numbers.of(element);
      case "km/h" -> Numbers.of(element) / 3.6;
      default -> throw unknownUnit(element);
    };
  }

  /** In lower case, and only the code where the identifier is one of the EPSG's. */
  static String code(String identifier) {
    String folded = identifier.toLowerCase(Locale.ROOT);
    int last = Math.max(folded.lastIndexOf(':'), folded.lastIndexOf('/'));
    return folded.contains("epsg") ? folded.substring(last + 1) : folded;
  }

  private static String unit(Element element) {
    String uom = element.attribute("uom");
    return uom == null ? "" : code(uom);
  }

  private static InvalidDocumentException unknownUnit(Element element) {
    return invalid(
        element, "cannot be in the unit " + excerpt(String.valueOf(element.attribute("uom"))));
  }
}
