package org.locsip.cli.common;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Numbers and locations as a person would say them. */
public final class HumanText {
  private HumanText() {}

  /** Such as {@code 500 m}, {@code 2 km} or {@code 1.25 km}. */
  public static String distance(double metres) {
    return Math.round(metres) < 1_000
        ? Math.round(metres) + " m"
        : String.format(Locale.ROOT, "%.2f", metres / 1_000).replaceFirst("\\.?0+$", "") + " km";
  }

  public static String place(Position position) {
    return String.format(Locale.ROOT, "%.5f, %.5f", position.latitude(), position.longitude());
  }

  /** Such as {@code at 48.20820, 16.37380 (within 25 m), Wien, AT}. */
  public static String fix(Fix fix) {
    List<String> parts = new ArrayList<>();
    Shape shape = fix.shape();
    if (shape != null) {
      Position centre = Geodesy.centroid(shape);
      OptionalDouble radius = Uncertainty.horizontal(shape);
      parts.add(
          "at "
              + place(centre)
              + (radius.isPresent() ? " (within " + distance(radius.getAsDouble()) + ")" : ""));
      if (centre.hasAltitude()) {
        parts.add("height " + Math.round(centre.altitude()) + " m");
      }
    }
    if (fix.civic() != null) {
      parts.add("in " + address(fix.civic()));
    }
    Double speed = fix.motion() == null ? null : fix.motion().speedMetresPerSecond();
    if (speed != null) {
      parts.add("going " + Math.round(speed * 3.6) + " km/h");
    }
    return parts.isEmpty() ? "at an unknown place" : String.join(", ", parts);
  }

  public static String unseen(boolean assured) {
    return "cannot be seen: the location is unknown"
        + (assured ? ", withheld, or not good enough" : " or withheld");
  }

  /** Such as {@code 40 s}, {@code 5 min} or {@code 2 h 10 min}. */
  public static String time(Duration time) {
    long seconds = (time.toMillis() + 500) / 1_000;
    long minutes = (seconds + 30) / 60;
    if (seconds < 120) {
      return seconds + " s";
    } else if (minutes < 60) {
      return minutes + " min";
    } else if (minutes < 48 * 60) {
      return minutes / 60 + " h" + (minutes % 60 == 0 ? "" : " " + minutes % 60 + " min");
    }
    return count((int) (minutes / (24 * 60)), "day", "days");
  }

  public static String ago(Instant then, Instant now) {
    Duration age = Duration.between(then, now);
    return age.toSeconds() < 1 ? "now" : time(age) + " ago";
  }

  public static String hostPort(InetAddress address, int port) {
    String host = address.getHostAddress();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  /** From the country down, since no order of a street address suits every country. */
  private static String address(CivicAddress address) {
    return Stream.concat(
            CivicAddress.ELEMENT_NAMES.stream()
                .map(address.elements()::get)
                .filter(Objects::nonNull),
            address.extensions().stream().map(CivicAddress.Extension::value))
        .collect(Collectors.joining(" / "));
  }

  public static String count(int count, String one, String many) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? one : many);
  }
}
