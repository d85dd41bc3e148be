package org.locsip.location.pidf;

import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Converts from the unit in a {@code uom} attribute: an EPSG code in any notation, a UCUM code, or
 * a name. Fixes and filters share it, so that one quantity is the same number in both. Each result
 * is empty for an unknown unit.
 */
public final class Units {

  private static final double FOOT = 0.3048;
  private static final double MILE = 1609.344;
  private static final double NAUTICAL_MILE = 1852;
  private static final double HOUR = 3600;

  private Units() {}

  public static OptionalDouble metres(double length, @Nullable String uom) {
    return switch (code(uom)) {
      case "", "9001", "m", "meter", "meters", "metre", "metres" -> OptionalDouble.of(length);
      case "9036", "km", "kilometer", "kilometers", "kilometre", "kilometres" ->
          OptionalDouble.of(length * 1000);
      case "9002", "ft", "foot", "feet", "[ft_i]" -> OptionalDouble.of(length * FOOT);
      case "9003" -> OptionalDouble.of(length * (1200.0 / 3937));
      case "9093", "mi", "mile", "miles", "[mi_i]" -> OptionalDouble.of(length * MILE);
      case "9030", "nmi", "[nmi_i]" -> OptionalDouble.of(length * NAUTICAL_MILE);
      default -> OptionalDouble.empty();
    };
  }

  public static OptionalDouble metresPerSecond(double speed, @Nullable String uom) {
    return switch (code(uom)) {
      case "", "1026", "m/s" -> OptionalDouble.of(speed);
      case "km/h" -> OptionalDouble.of(speed * 1000 / HOUR);
      case "mph", "[mi_i]/h" -> OptionalDouble.of(speed * MILE / HOUR);
      case "kn", "[kn_i]" -> OptionalDouble.of(speed * NAUTICAL_MILE / HOUR);
      default -> OptionalDouble.empty();
    };
  }

  static OptionalDouble degrees(double angle, @Nullable String uom) {
    return switch (code(uom)) {
      case "", "9102", "9122", "deg", "degree", "degrees" -> OptionalDouble.of(angle);
      case "9101", "rad", "radian", "radians" -> OptionalDouble.of(Math.toDegrees(angle));
      default -> OptionalDouble.empty();
    };
  }

  /** The end of an EPSG identifier, or of a URL such as UCUM's in LOCSIP 10.4, in lower case. */
  public static String code(@Nullable String uom) {
    String code = uom == null ? "" : epsgCode(uom);
    return code.substring(code.lastIndexOf('#') + 1).strip();
  }

  /** In lower case, and only the code where the identifier is one of the EPSG's. */
  static String epsgCode(String identifier) {
    String folded = identifier.toLowerCase(Locale.ROOT);
    int last = Math.max(folded.lastIndexOf(':'), folded.lastIndexOf('/'));
    return folded.contains("epsg") ? folded.substring(last + 1) : folded;
  }
}
