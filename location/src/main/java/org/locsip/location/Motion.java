package org.locsip.location;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The dynamic data of RFC 5962. A direction is none, one or two angles in degrees: from north
 * towards east, then up from the horizontal.
 */
public record Motion(
    @Nullable Double speedMetresPerSecond, List<Double> heading, List<Double> orientation) {

  public Motion {
    if (speedMetresPerSecond != null
        && !(speedMetresPerSecond >= 0 && Double.isFinite(speedMetresPerSecond))) {
      throw new IllegalArgumentException("speed must be finite and not negative");
    }
    heading = direction("heading", heading);
    orientation = direction("orientation", orientation);
  }

  private static List<Double> direction(String name, List<Double> angles) {
    if (angles.size() > 2 || !angles.stream().allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(name + " must be one or two angles");
    }
    return List.copyOf(angles);
  }
}
