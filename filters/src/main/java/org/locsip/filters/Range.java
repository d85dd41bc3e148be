package org.locsip.filters;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.ConditionState.EdgeTrigger;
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
  public UserId otherTarget() {
    return other;
  }

  @Override
  public ConditionState update(ConditionState before, EvaluationContext context) {
    Pair pair = pair(context.observation());
    return EdgeTrigger.after(before, pair != null && holds(pair));
  }

  private boolean holds(Pair pair) {
    return within
        ? !Geodesy.areApart(pair.here(), pair.there(), metres)
        : Geodesy.areApart(pair.here(), pair.there(), Math.nextUp(metres));
  }

  /** Where both are, if both have coordinates from about the same time. */
  private @Nullable Pair pair(Observation observation) {
    Fix own = observation.current();
    Fix theirs = observation.others().get(other);
    if (own == null || theirs == null) {
      return null;
    }
    Duration maxAge = observation.maxAge();
    if (maxAge != null
        && Duration.between(own.timestamp(), theirs.timestamp()).abs().compareTo(maxAge) > 0) {
      return null;
    }
    Position here = Estimate.centroid(own);
    Position there = Estimate.centroid(theirs);
    return here == null || there == null ? null : new Pair(here, there);
  }

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    if (after instanceof EdgeTrigger edge && edge.pending()) {
      return within ? "in-range" : "out-of-range";
    }
    return null;
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    Pair pair = pair(context.observation());
    if (pair == null) {
      return "no distance to " + other;
    }
    String distance = Quantities.rounded(Geodesy.distance(pair.here(), pair.there()));
    return distance + " m from " + other + ", range " + Quantities.rounded(metres);
  }
}
