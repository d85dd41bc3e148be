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
    heading = List.copyOf(heading);
    orientation = List.copyOf(orientation);
  }
}
