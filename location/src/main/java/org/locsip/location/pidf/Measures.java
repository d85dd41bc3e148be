package org.locsip.location.pidf;

import static org.locsip.location.pidf.PidfElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads a number with a {@code uom} attribute, in one of the {@link Units}. */
final class Measures {

  /** No two places on Earth are further apart. */
  static final double MAX_METRES = 20_004_000;

  private Measures() {}

  /** A length, in metres unless the element says otherwise. */
  static double metres(Element element) throws InvalidDocumentException {
    double metres =
        Units.metres(Numbers.of(element), unit(element)).orElseThrow(() -> unknownUnit(element));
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
    return Units.degrees(Numbers.of(element), unit(element))
        .orElseThrow(() -> unknownUnit(element));
  }

  /** A speed, which RFC 5962 gives in metres a second. */
  static double metresPerSecond(Element element) throws InvalidDocumentException {
    return Units.metresPerSecond(Numbers.of(element), unit(element))
        .orElseThrow(() -> unknownUnit(element));
  }

  private static @Nullable String unit(Element element) {
    return element.attribute("uom");
  }

  private static InvalidDocumentException unknownUnit(Element element) {
    return invalid(
        element, "cannot be in the unit " + excerpt(String.valueOf(element.attribute("uom"))));
  }
}
