package org.locsip.location.text;

import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a number with a unit, as people type it. */
public final class Quantities {

  public static final String NUMBER = "[-+]?(?:\\d{1,12}(?:\\.\\d{0,20})?|\\.\\d{1,20})";

  public static final Map<String, Double> METRES =
      Map.of("", 1.0, "m", 1.0, "km", 1e3, "ft", 0.3048, "mi", 1609.344, "nmi", 1852.0);

  private static final Pattern QUANTITY = Pattern.compile("(" + NUMBER + ") ?([a-z/]*)");

  private Quantities() {}

  /** Empty for a negative number, and for a unit that is not among those with a factor. */
  public static OptionalDouble parse(String text, Map<String, Double> units) {
    Matcher quantity = QUANTITY.matcher(text.strip().toLowerCase(Locale.ROOT));
    Double unit = quantity.matches() ? units.get(quantity.group(2)) : null;
    return unit == null || quantity.group(1).startsWith("-")
        ? OptionalDouble.empty()
        : OptionalDouble.of(Double.parseDouble(quantity.group(1)) * unit);
  }
}
