package org.locsip.cli.demo;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.locsip.cli.geo.Track;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * What the demo's watchers ask for, chosen so that the track triggers each of their filters.
 *
 * @param step the metres of movement that are worth a NOTIFY
 */
record DemoPlan(Track track, double step, Shape.Circle fence) {
  private static final int MAX_FIXES = 1_000;
  private static final double MAX_METRES = 1_000_000;
  private static final int POINTS_BEYOND_FENCE = 6;

  static DemoPlan around(Track recorded) {
    Track track = recorded.thinnedTo(MAX_FIXES);
    ToDoubleFunction<Position> fromStart = point -> Geodesy.distance(track.first(), point);
    ToDoubleFunction<Position> fromEnds =
        point -> Math.min(fromStart.applyAsDouble(point), Geodesy.distance(track.last(), point));
    Position farthest = ranked(track, fromStart, 1);
    double reach = fromStart.applyAsDouble(farthest);

    // Where the track spends its time counts for more than a stray point, unless it is mostly
    // parked. A fence that is clear of both ends is entered and left; failing that, one is entered.
    double least = reach / 20;
    Shape.Circle fence =
        Stream.of(ranked(track, fromEnds, 0.5), ranked(track, fromEnds, 1))
            .filter(centre -> fromEnds.applyAsDouble(centre) > least)
            .map(centre -> new Shape.Circle(centre, round(fromEnds.applyAsDouble(centre) / 2)))
            .findFirst()
            .orElse(new Shape.Circle(farthest, round(reach / 2)));
    // Laps make a track long without taking it far.
    double usual = Math.max(least, fromStart.applyAsDouble(ranked(track, fromStart, 0.5)));
    return new DemoPlan(track, round(Math.min(track.length() / 5, usual)), fence);
  }

  /** The stretch of the track that passes the fence's centre, from just outside to just outside. */
  Track throughFence() {
    int from = track.points().indexOf(fence.centre());
    int to = from;
    while (from > 0 && isInside(from - 1)) {
      from--;
    }
    while (to < track.size() && isInside(to)) {
      to++;
    }
    return new Track(
        track
            .points()
            .subList(
                Math.max(0, from - POINTS_BEYOND_FENCE),
                Math.min(track.size(), to + POINTS_BEYOND_FENCE)));
  }

  private boolean isInside(int point) {
    return Geodesy.distance(fence.centre(), track.points().get(point)) <= fence.radius();
  }

  /** The point at this quantile of the score: 0.5 for the median, 1 for the highest. */
  private static Position ranked(Track track, ToDoubleFunction<Position> score, double quantile) {
    List<Position> sorted =
        track.points().stream().sorted(Comparator.comparingDouble(score)).toList();
    return sorted.get((int) (quantile * (sorted.size() - 1)));
  }

  /** Down to 1, 2 or 5 times a power of ten, within bounds that suit a filter. */
  private static double round(double metres) {
    double bounded = Math.max(1, Math.min(metres, MAX_METRES));
    double power = Math.pow(10, Math.floor(Math.log10(bounded)));
    double digit = bounded / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
  }
}
