package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.pidf.Units;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;

/** The thresholds of conditions: numbers, in one of the {@link Units}. */
final class Quantities {

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  private Quantities() {}

  static double metres(Element element) throws InvalidDocumentException {
    return Units.metres(threshold(element), unit(element)).orElseThrow(() -> unknownUnit(element));
  }

  static double metresPerSecond(Element element) throws InvalidDocumentException {
    return Units.metresPerSecond(threshold(element), unit(element))
        .orElseThrow(() -> unknownUnit(element));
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
    BigDecimal number = decimal(FilterElements.text(element));
    if (number == null || number.signum() < 0) {
      throw invalid(element, "must be a number, not negative, with a point for any decimals");
    }
    return number.doubleValue();
  }

  private static @Nullable String unit(Element element) {
    return FilterElements.attribute(element, "uom");
  }

  private static InvalidDocumentException unknownUnit(Element element) {
    return invalid(element, "cannot be in the unit " + excerpt(Units.code(unit(element))));
  }
}
