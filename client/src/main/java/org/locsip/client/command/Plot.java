package org.locsip.client.command;

import java.util.Collections;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * What the demo's watchers ask for, chosen so that the track gives each something to hear.
 *
 * @param step the metres of movement that are worth a NOTIFY
 */
record Plot(Track track, double step, Shape.Circle fence) {
  private static final int MAX_FIXES = 1_000;
  private static final double MAX_METRES = 1_000_000;

  static Plot around(Track recorded) {
    Track track = recorded.thinnedTo(MAX_FIXES);
    ToDoubleFunction<Position> fromStart = point -> Geodesy.distance(track.first(), point);
    ToDoubleFunction<Position> fromEnds =
        point -> Math.min(fromStart.applyAsDouble(point), Geodesy.distance(track.last(), point));
    Position farthest = best(track, fromStart);
    double reach = fromStart.applyAsDouble(farthest);

    // A fence that is clear of both ends is entered and left. Failing that, one is entered.
    Position between = best(track, fromEnds);
    double clearance = fromEnds.applyAsDouble(between);
    Shape.Circle fence =
        clearance > reach / 10
            ? new Shape.Circle(between, round(clearance / 3))
            : new Shape.Circle(farthest, round(reach / 3));
    // Laps make a track long without taking it far.
    return new Plot(track, round(Math.min(track.length() / 5, reach / 2)), fence);
  }

  private static Position best(Track track, ToDoubleFunction<Position> score) {
    return Collections.max(track.points(), Comparator.comparingDouble(score));
  }

  /** Down to 1, 2 or 5 times a power of ten, within bounds that suit a filter. */
  private static double round(double metres) {
    double bounded = Math.max(1, Math.min(metres, MAX_METRES));
    double power = Math.pow(10, Math.floor(Math.log10(bounded)));
    double digit = bounded / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
  }
}
