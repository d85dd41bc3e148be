package org.locsip.filters;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Memory.Truth;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;

/**
 * The Target comes closer to another than a distance, or gets farther away (LOCSIP 10.2).
 *
 * @param within true for {@code inRange}, and false for {@code outOfRange}
 */
public record Range(UserId other, boolean within, double metres) implements Condition {

  private record Pair(Position here, Position there) {}

  @Override
  public Memory follow(Memory before, Scene scene) {
    Pair pair = pair(scene.seen());
    return Truth.after(before, pair != null && holds(pair));
  }

  private boolean holds(Pair pair) {
    return within
        ? !Geodesy.areApart(pair.here(), pair.there(), metres)
        : Geodesy.areApart(pair.here(), pair.there(), Math.nextUp(metres));
  }

  /** Where both are, if both have coordinates from about the same time. */
  private @Nullable Pair pair(Observation seen) {
    Fix own = seen.current();
    Fix theirs = seen.others().get(other);
    if (own == null || theirs == null) {
      return null;
    }
    Duration maxAge = seen.maxAge();
    if (maxAge != null
        && Duration.between(own.timestamp(), theirs.timestamp()).abs().compareTo(maxAge) > 0) {
      return null;
    }
    Position here = Estimate.centroid(own);
    Position there = Estimate.centroid(theirs);
    return here == null || there == null ? null : new Pair(here, there);
  }

  @Override
  public @Nullable String reason(Memory before, Memory after, Scene scene) {
    if (after instanceof Truth truth && truth.untold()) {
      return within ? "in-range" : "out-of-range";
    }
    return null;
  }

  @Override
  public String describe(Memory memory, Scene scene) {
    Pair pair = pair(scene.seen());
    if (pair == null) {
      return "no distance to " + other;
    }
    String distance = Quantities.rounded(Geodesy.distance(pair.here(), pair.there()));
    return distance + " m from " + other + ", range " + Quantities.rounded(metres);
  }
}
