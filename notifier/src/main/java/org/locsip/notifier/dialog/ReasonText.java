package org.locsip.notifier.dialog;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.notifier.model.Reason;

/** A reason as the Locsip-Reason header spells it, such as {@code moved+exit;home=outside}. */
public final class ReasonText {
  private ReasonText() {}

  public static String format(Reason reason) {
    StringBuilder text = new StringBuilder(String.join("+", reason.causes()));
    for (RegionSide region : reason.sides()) {
      text.append(';').append(region.name()).append('=').append(nameOf(region.side()));
    }
    return text.toString();
  }

  /** A parameter that names no side is left out. */
  public static Reason parse(String text) {
    String[] fields = text.split(";", -1);
    List<RegionSide> sides = new ArrayList<>();
    for (int i = 1; i < fields.length; i++) {
      String[] pair = fields[i].split("=", 2);
      for (Side side : Side.values()) {
        if (pair.length == 2 && pair[1].equals(nameOf(side))) {
          sides.add(new RegionSide(pair[0], side));
        }
      }
    }
    return new Reason(List.of(fields[0].split("\\+", 0)), sides);
  }

  private static String nameOf(Side side) {
    return side.name().toLowerCase(Locale.ROOT);
  }
}
