package org.locsip.client;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.locsip.client.LocationEvent.Side;
import org.locsip.location.Fix;
import org.locsip.location.identity.PercentEncoding;

/**
 * The header in which locsip says why it sent a NOTIFY, and on which side of each fence the Target
 * is.
 */
final class LocsipReason {
  private LocsipReason() {}

  /** Reads a value such as {@code moved+enter;home=inside}, which may be empty. */
  static LocationEvent.Located located(String target, Fix fix, String why) {
    List<String> parts = List.of(why.replace(" ", "").split(";", -1));
    Map<String, Side> sides = new LinkedHashMap<>();
    for (String part : parts.subList(1, parts.size())) {
      int equals = part.indexOf('=');
      if (equals > 0) {
        String name = part.substring(0, equals);
        sides.put(PercentEncoding.decode(name).orElse(name), side(part.substring(equals + 1)));
      }
    }
    List<String> reasons = parts.get(0).isEmpty() ? List.of() : List.of(parts.get(0).split("\\+"));
    return new LocationEvent.Located(target, fix, reasons, sides);
  }

  private static Side side(String word) {
    return switch (word) {
      case "inside" -> Side.INSIDE;
      case "outside" -> Side.OUTSIDE;
      default -> Side.UNDECIDED;
    };
  }
}
