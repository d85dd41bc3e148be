package org.locsip.client.command;

import java.util.Locale;
import org.locsip.location.shape.Position;

/** Numbers as a person would say them. */
final class Words {
  private Words() {}

  /** Such as {@code 500 m}, {@code 2 km} or {@code 1.25 km}. */
  static String distance(double metres) {
    return Math.round(metres) < 1_000
        ? Math.round(metres) + " m"
        : String.format(Locale.ROOT, "%.2f", metres / 1_000).replaceFirst("\\.?0+$", "") + " km";
  }

  static String place(Position position) {
    return String.format(Locale.ROOT, "%.5f, %.5f", position.latitude(), position.longitude());
  }

  static String count(int count, String one, String many) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? one : many);
  }
}
