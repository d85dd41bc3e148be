package org.locsip.benchmarks.load;

import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A fleet's sites: circles on a grid, about a kilometre apart. */
record Sites(int count) {
  static final int RADIUS_METRES = 100;

  private static final int COLUMNS = 400;

  record Position(double latitude, double longitude) {}

  /** The name of their fence collection. */
  String name() {
    return "sites" + count;
  }

  Position centre(int site) {
    int row = site / COLUMNS;
    return new Position(47 + row * 0.009, 12 + site % COLUMNS * 0.0135);
  }

  /**
   * Where a van's fix of that round is: at its site or 400 m north of it, and never twice in a row
   * at the same spot. It starts outside, and from round 1 on one van in five crosses.
   */
  Position position(int van, int round) {
    Position site = centre(van * 97 % count);
    boolean inside = (round + van % 5) / 5 % 2 == 1;
    return new Position(site.latitude + (inside ? 0 : 0.0036) + round % 7 * 1e-5, site.longitude);
  }

  String geoJson() {
    return IntStream.range(0, count)
        .mapToObj(
            site ->
                ("{\"type\":\"Feature\",\"properties\":{\"name\":\"site %s\",\"radius\":%s},"
                        + "\"geometry\":{\"type\":\"Point\",\"coordinates\":[%s,%s]}}")
                    .formatted(site, RADIUS_METRES, centre(site).longitude, centre(site).latitude))
        .collect(Collectors.joining(",", "{\"type\":\"FeatureCollection\",\"features\":[", "]}"));
  }
}
