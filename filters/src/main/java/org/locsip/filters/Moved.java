package org.locsip.filters;

import org.jspecify.annotations.Nullable;
import org.locsip.filters.Memory.Altitude;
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

  /** A threshold of 0 asks for any movement, and not for standing still. */
  private static final double LEAST_METRES = 0.001;

  /** Allows for binary fractions: 8.2 m less 5.2 m comes out just under 3. */
  private static final double ROUNDING_METRES = 1e-6;

  @Override
  public Memory follow(Memory before, Scene scene) {
    if (axes != Axes.VERTICAL || !Double.isNaN(sentAltitude(scene))) {
      return Memory.Blank.INSTANCE;
    }
    Position here = Estimate.centroid(scene.seen().current());
    return before instanceof Altitude || here == null || !here.hasAltitude()
        ? before
        : new Altitude(here.altitude());
  }

  @Override
  public @Nullable String reason(Memory before, Memory after, Scene scene) {
    Position here = Estimate.centroid(scene.seen().current());
    return here != null && scene.seen().lastSent() != null && isFar(here, after, scene)
        ? "moved"
        : null;
  }

  private boolean isFar(Position here, Memory memory, Scene scene) {
    double threshold = Math.max(metres, LEAST_METRES) - ROUNDING_METRES;
    if (axes == Axes.VERTICAL) {
      return climb(here, memory, scene) >= threshold;
    }
    Position sent = Estimate.centroid(scene.seen().lastSent());
    if (sent == null) {
      // A watcher who has only an address needs coordinates to have something to measure from.
      return true;
    }
    double climb = climb(here, memory, scene);
    return climb >= threshold
        || Geodesy.areApart(sent, here, Math.sqrt((threshold - climb) * (threshold + climb)));
  }

  /** The difference in height, where it counts and is known; otherwise 0. */
  private double climb(Position here, Memory memory, Scene scene) {
    if (axes == Axes.HORIZONTAL || !here.hasAltitude()) {
      return 0;
    }
    double from = memory instanceof Altitude first ? first.metres() : sentAltitude(scene);
    return Double.isNaN(from) ? 0 : Math.abs(here.altitude() - from);
  }

  private static double sentAltitude(Scene scene) {
    Position sent = Estimate.centroid(scene.seen().lastSent());
    return sent == null ? Double.NaN : sent.altitude();
  }

  @Override
  public String describe(Memory memory, Scene scene) {
    Position here = Estimate.centroid(scene.seen().current());
    Position sent = Estimate.centroid(scene.seen().lastSent());
    if (here == null || sent == null) {
      return "no coordinates to compare";
    }
    double ground = axes == Axes.VERTICAL ? 0 : Geodesy.distance(sent, here);
    return (axes == Axes.VERTICAL ? "moved vertically " : "moved ")
        + Quantities.rounded(Math.hypot(ground, climb(here, memory, scene)))
        + " m of "
        + Quantities.rounded(metres);
  }
}
