package org.locsip.filters;

import org.jspecify.annotations.Nullable;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;

/** The Target is some way from the last location sent (RFC 6447 3.1, LOCSIP 10.3). */
public record Moved(Axes axes, double metres) implements Condition {

  /** What the distance is measured along. */
  public enum Axes {
    HORIZONTAL,
    VERTICAL,
    ALL
  }

  /** The altitude to measure from while the last location sent has none. */
  public record BaseAltitude(double metres) implements ConditionState {}

  /** A threshold of 0 asks for any movement, and not for standing still. */
  private static final double MIN_METRES = 0.001;

  /** Allows for binary fractions: 8.2 m less 5.2 m comes out just under 3. */
  private static final double ROUNDING_METRES = 1e-6;

  @Override
  public ConditionState update(ConditionState before, EvaluationContext context) {
    if (axes != Axes.VERTICAL || !Double.isNaN(sentAltitude(context))) {
      return ConditionState.Empty.INSTANCE;
    }
    Position here = Estimate.centroid(context.observation().current());
    return before instanceof BaseAltitude || here == null || !here.hasAltitude()
        ? before
        : new BaseAltitude(here.altitude());
  }

  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    Position here = Estimate.centroid(context.observation().current());
    return here != null && context.observation().lastSent() != null && isFar(here, after, context)
        ? "moved"
        : null;
  }

  private boolean isFar(Position here, ConditionState state, EvaluationContext context) {
    double threshold = Math.max(metres, MIN_METRES) - ROUNDING_METRES;
    if (axes == Axes.VERTICAL) {
      return climb(here, state, context) >= threshold;
    }
    Position sent = Estimate.centroid(context.observation().lastSent());
    if (sent == null) {
      // A watcher who was sent only an address needs coordinates as the baseline.
      return true;
    }
    double climb = climb(here, state, context);
    return climb >= threshold
        || Geodesy.areApart(sent, here, Math.sqrt((threshold - climb) * (threshold + climb)));
  }

  /** The difference in height, where it counts and is known; otherwise 0. */
  private double climb(Position here, ConditionState state, EvaluationContext context) {
    if (axes == Axes.HORIZONTAL || !here.hasAltitude()) {
      return 0;
    }
    double from = state instanceof BaseAltitude first ? first.metres() : sentAltitude(context);
    return Double.isNaN(from) ? 0 : Math.abs(here.altitude() - from);
  }

  private static double sentAltitude(EvaluationContext context) {
    Position sent = Estimate.centroid(context.observation().lastSent());
    return sent == null ? Double.NaN : sent.altitude();
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    Position here = Estimate.centroid(context.observation().current());
    Position sent = Estimate.centroid(context.observation().lastSent());
    if (here == null || sent == null) {
      return "no coordinates to compare";
    }
    double ground = axes == Axes.VERTICAL ? 0 : Geodesy.distance(sent, here);
    return (axes == Axes.VERTICAL ? "moved vertically " : "moved ")
        + Quantities.rounded(Math.hypot(ground, climb(here, state, context)))
        + " m of "
        + Quantities.rounded(metres);
  }
}
