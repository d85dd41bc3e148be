package org.locsip.filters;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** The way from one fix to the next, taken as a geodesic at an even speed. */
final class Line {

  /** Over a longer time, a straight line says too little about the real way. */
  private static final Duration LONGEST = Duration.ofMinutes(5);

  private static final double STEP_METRES = 10;
  private static final int MAX_STEPS = 256;

  /** A circle around the start holds the whole line, even where it is drawn as a polygon. */
  private static final double REACH = 1.01;

  private Line() {}

  /**
   * Fixes along it, without its ends, each as uncertain as the worse end. None if the two are too
   * far apart in time, or the line is nowhere near the region, if one is given.
   */
  static List<Fix> between(Fix from, Fix to, @Nullable Region region) {
    Duration time = Duration.between(from.timestamp(), to.timestamp());
    Estimate first = Estimate.of(from);
    Estimate second = Estimate.of(to);
    if (first == null || second == null || time.toMillis() <= 0 || time.compareTo(LONGEST) > 0) {
      return List.of();
    }
    Position start = first.footprint().centroid();
    Position end = second.footprint().centroid();
    double metres = Geodesy.distance(start, end);
    double radius = Math.max(first.footprint().reach(), second.footprint().reach());
    if (region != null && region.share(new Shape.Circle(start, REACH * metres + radius)) == 0) {
      return List.of();
    }
    double bearing = Geodesy.bearing(start, end);
    int steps = (int) Math.min(MAX_STEPS, Math.ceil(metres / STEP_METRES));
    List<Fix> fixes = new ArrayList<>(steps);
    for (int step = 1; step < steps; step++) {
      Position place = Geodesy.destination(start, bearing, metres * step / steps);
      fixes.add(
          Fix.of(
              from.timestamp().plusMillis(time.toMillis() * step / steps),
              radius == 0 ? new Shape.Point(place) : new Shape.Circle(place, radius)));
    }
    return fixes;
  }
}
