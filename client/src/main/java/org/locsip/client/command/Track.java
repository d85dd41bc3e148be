package org.locsip.client.command;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;

/** The places that a Target passes, in order. There is at least one. */
record Track(List<Position> points) {

  Track {
    points = List.copyOf(points);
  }

  /** A winding ride of 6 km that nobody took. */
  static Track madeUp() {
    List<Position> points = new ArrayList<>(List.of(new Position(52.09, 5.08)));
    for (int i = 1; i < 120; i++) {
      double bearing = 65 + 55 * Math.sin(i / 13.0) + 20 * Math.sin(i / 4.0);
      double metres = 50 + 15 * Math.sin(i / 3.0);
      points.add(Geodesy.destination(points.get(i - 1), bearing, metres));
    }
    return new Track(points);
  }

  int size() {
    return points.size();
  }

  Position first() {
    return points.get(0);
  }

  Position last() {
    return points.get(size() - 1);
  }

  /** In metres. */
  double length() {
    return IntStream.range(1, size())
        .mapToDouble(i -> Geodesy.distance(points.get(i - 1), points.get(i)))
        .sum();
  }

  /** At most this many points, evenly spread from the first to the last. */
  Track thinnedTo(int most) {
    return size() <= most
        ? this
        : new Track(
            IntStream.range(0, most)
                .mapToObj(i -> points.get((int) ((long) i * (size() - 1) / (most - 1))))
                .toList());
  }
}
