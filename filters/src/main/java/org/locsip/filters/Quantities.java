package org.locsip.filters;

import static org.locsip.filters.Elements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;

/** The thresholds of conditions: numbers, and their units as EPSG or UCUM codes. */
final class Quantities {

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  private static final double FOOT = 0.3048;
  private static final double MILE = 1609.344;
  private static final double NAUTICAL_MILE = 1852;
  private static final double HOUR = 3600;

  private Quantities() {}

  static double metres(Element element) throws InvalidDocumentException {
    return threshold(element)
        * switch (unit(element)) {
          case "", "9001", "m", "meter", "meters", "metre", "metres" -> 1;
          case "9036", "km" -> 1000;
          case "9002", "ft", "[ft_i]" -> FOOT;
          case "9093", "mi", "[mi_i]" -> MILE;
          case "9030", "nmi", "[nmi_i]" -> NAUTICAL_MILE;
          default -> throw unknownUnit(element);
        };
  }

  static double metresPerSecond(Element element) throws InvalidDocumentException {
    double speed = threshold(element);
    return switch (unit(element)) {
      case "", "1026", "m/s" -> speed;
      case "km/h" -> speed * 1000 / HOUR;
      case "mph", "[mi_i]/h" -> speed * MILE / HOUR;
      case "kn", "[kn_i]" -> speed * NAUTICAL_MILE / HOUR;
      default -> throw unknownUnit(element);
    };
  }

  /** A finite number in its shortest form, so that 3.3 less 0.3 is 3; otherwise null. */
  static @Nullable BigDecimal decimal(String text) {
    double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    return Double.isFinite(value) ? BigDecimal.valueOf(value).stripTrailingZeros() : null;
  }

  /** For people to read: whole units, with one decimal below ten. */
  static String rounded(double value) {
    return BigDecimal.valueOf(Math.min(value, Double.MAX_VALUE))
        .setScale(value < 10 ? 1 : 0, RoundingMode.HALF_UP)
        .stripTrailingZeros()
        .toPlainString();
  }

  private static double threshold(Element element) throws InvalidDocumentException {
    BigDecimal number = decimal(Elements.text(element));
    if (number == null || number.signum() < 0) {
      throw invalid(element, "must be a number, not negative, with a point for any decimals");
    }
    return number.doubleValue();
  }

  /** The end of an EPSG identifier, or of a URL such as that of UCUM in LOCSIP 10.4. */
  private static String unit(Element element) {
    String uom = Elements.attribute(element, "uom");
    String name = uom == null ? "" : uom.toLowerCase(Locale.ROOT);
    int end = name.lastIndexOf('#');
    if (name.contains("epsg")) {
      end = Math.max(end, Math.max(name.lastIndexOf(':'), name.lastIndexOf('/')));
    }
    return name.substring(end + 1).strip();
  }

  private static InvalidDocumentException unknownUnit(Element element) {
    return invalid(element, "cannot be in the unit " + excerpt(unit(element)));
  }
}
