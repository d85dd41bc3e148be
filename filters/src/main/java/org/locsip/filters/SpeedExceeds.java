package org.locsip.filters;

import java.time.Duration;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.ConditionState.EdgeTrigger;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;

/** The Target's horizontal speed rises above a limit (LOCSIP 10.4). */
public record SpeedExceeds(double metresPerSecond) implements Condition {

  @Override
  public ConditionState update(ConditionState before, EvaluationContext context) {
    if (context.observation().current() == null) {
      return EdgeTrigger.after(before, false);
    }
    // A timer, or a fix that gives no speed, does not mean that the Target has slowed down.
    OptionalDouble speed = speed(context.observation());
    return speed.isEmpty()
        ? before
        : EdgeTrigger.after(before, speed.getAsDouble() > metresPerSecond);
  }

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    return after instanceof EdgeTrigger edge && edge.pending() ? "speed" : null;
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    String limit = Quantities.rounded(metresPerSecond);
    if (state instanceof EdgeTrigger edge && edge.holds()) {
      return "still above " + limit + " m/s";
    }
    OptionalDouble speed = speed(context.observation());
    return speed.isEmpty()
        ? "not above " + limit + " m/s"
        : "speed " + Quantities.rounded(speed.getAsDouble()) + " m/s of " + limit;
  }

  private static OptionalDouble speed(Observation observation) {
    Fix current = observation.current();
    Motion motion = current == null ? null : current.motion();
    Double reported = motion == null ? null : motion.speedMetresPerSecond();
    if (motion == null || reported == null) {
      return derived(observation.previous(), current);
    }
    double elevation = motion.heading().size() > 1 ? motion.heading().get(1) : 0;
    return OptionalDouble.of(Math.abs(reported * Math.cos(Math.toRadians(elevation))));
  }

  private static OptionalDouble derived(@Nullable Fix earlier, @Nullable Fix later) {
    if (earlier == null || later == null || !later.timestamp().isAfter(earlier.timestamp())) {
      return OptionalDouble.empty();
    }
    Position from = Estimate.centroid(earlier);
    Position to = Estimate.centroid(later);
    Duration time = Duration.between(earlier.timestamp(), later.timestamp());
    return from == null || to == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            Geodesy.distance(from, to) / (time.toSeconds() + time.toNanosPart() / 1e9));
  }
}
