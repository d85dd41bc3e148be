package org.locsip.notifier.inspect;

import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** A fix in the words of a trace. */
public final class FixText {
  private FixText() {}

  /** Its time and accuracy, which QoS and rules judge, and nothing of its place. */
  public static String withoutPlace(@Nullable Fix fix) {
    if (fix == null) {
      return "no location";
    }
    String text = "a fix of " + fix.timestamp().truncatedTo(ChronoUnit.SECONDS);
    Shape shape = fix.shape();
    if (shape == null) {
      return text + " without coordinates";
    }
    double metres = Uncertainty.horizontal(shape).orElse(0);
    return metres == 0 ? text : text + " to " + Math.round(metres) + " m";
  }

  public static String withPlace(@Nullable Fix fix) {
    StringBuilder text = new StringBuilder(withoutPlace(fix));
    Shape shape = fix == null ? null : fix.shape();
    if (shape != null) {
      Position centre = Geodesy.centroid(shape);
      text.append(
          String.format(Locale.ROOT, " at %.5f,%.5f", centre.latitude(), centre.longitude()));
    }
    CivicAddress address = fix == null ? null : fix.civic();
    if (address != null) {
      text.append(" in ").append(address.valuesByName());
    }
    return text.toString();
  }
}
