package org.locsip.cli.geo;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import net.sf.geographiclib.Geodesic;
import net.sf.geographiclib.GeodesicData;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * The places that a Target passes, in order. There is at least one.
 *
 * @param times by index, of the points that have one
 */
public record Track(List<Position> points, Map<Integer, Instant> times) {
  private static final Duration UNTIMED_PAUSE = Duration.ofSeconds(1);

  public Track {
    points = List.copyOf(points);
    times = Map.copyOf(times);
  }

  public Track(List<Position> points) {
    this(points, Map.of());
  }

  /** A winding ride of 6 km that nobody took. */
  public static Track madeUp() {
    List<Position> points = new ArrayList<>(List.of(new Position(52.09, 5.08)));
    for (int i = 1; i < 120; i++) {
      double bearing = 65 + 55 * Math.sin(i / 13.0) + 20 * Math.sin(i / 4.0);
      double metres = 50 + 15 * Math.sin(i / 3.0);
      points.add(Geodesy.destination(points.get(i - 1), bearing, metres));
    }
    return new Track(points);
  }

  public int size() {
    return points.size();
  }

  public Position first() {
    return points.get(0);
  }

  public Position last() {
    return points.get(size() - 1);
  }

  /** In metres. */
  public double length() {
    return IntStream.range(1, size())
        .mapToDouble(i -> Geodesy.distance(points.get(i - 1), points.get(i)))
        .sum();
  }

  public Duration pauseBefore(int index) {
    Duration pause = recordedPause(index).orElse(UNTIMED_PAUSE);
    return index == 0 || pause.isNegative() ? Duration.ZERO : pause;
  }

  /** It reports the recorded speed, since the server would derive one from the pace of a replay. */
  public Fix fix(int index, Shape shape, Instant now) {
    return recordedPause(index)
        .filter(pause -> pause.toMillis() > 0)
        .map(
            pause ->
                moving(
                    now, shape, points.get(index - 1), points.get(index), pause.toMillis() / 1e3))
        .orElseGet(() -> Fix.of(now, shape));
  }

  public static Fix moving(Instant now, Shape shape, Position from, Position to, double seconds) {
    GeodesicData leg =
        Geodesic.WGS84.Inverse(from.latitude(), from.longitude(), to.latitude(), to.longitude());
    List<Double> heading =
        leg.s12 == 0 ? List.of() : List.of((double) Math.floorMod(Math.round(leg.azi2), 360));
    Motion motion = new Motion(Math.round(leg.s12 / seconds * 100) / 100.0, heading, List.of());
    return new Fix(now, shape, null, null, motion, UsageRules.NONE, Provenance.NONE);
  }

  private Optional<Duration> recordedPause(int index) {
    Instant before = times.get(index - 1);
    Instant now = times.get(index);
    return before == null || now == null
        ? Optional.empty()
        : Optional.of(Duration.between(before, now));
  }

  /** At most this many points, evenly spread from the first to the last. */
  public Track thinnedTo(int most) {
    return size() <= most
        ? this
        : new Track(
            IntStream.range(0, most)
                .mapToObj(i -> points.get((int) ((long) i * (size() - 1) / (most - 1))))
                .toList());
  }
}
