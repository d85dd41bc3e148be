package org.locsip.location.geodesy;

import org.locationtech.jts.geom.Envelope;

/**
 * The area that two flat figures have in common. Each is a signed sum over edges: unlike an overlay
 * it builds no geometry, so it needs no memory and no coincidence of edges can make it fail.
 */
final class Overlap {

  /**
   * For each run of edges, on average. Two smooth rings have 2, and no pair has more than this if
   * one ring has at most 384 points.
   */
  private static final int MAX_OVERLAPPING_RUNS = 6;

  private Overlap() {}

  /** Two discs whose centres are {@code apart} (RFC 7459 5.5.1). */
  static double ofDiscs(double radius, double other, double apart) {
    if (apart >= radius + other) {
      return 0;
    }
    if (apart <= Math.abs(radius - other)) {
      return Math.PI * Math.pow(Math.min(radius, other), 2);
    }
    double toChord = ((apart - other) * (apart + other) + radius * radius) / (2 * apart);
    double halfChord = Math.sqrt(Math.max(0, radius * radius - toChord * toChord));
    return radius * radius * Math.atan2(halfChord, toChord)
        + other * other * Math.atan2(halfChord, apart - toChord)
        - apart * halfChord;
  }

  /**
   * A ring and a disc around the origin. Seen from there, an edge sweeps a triangle where it runs
   * inside the disc, and a sector where it runs outside.
   */
  static double ofRingAndDisc(Ring ring, double radius) {
    double twice = 0;
    for (int i = 0; i < ring.edges(); i++) {
      double dx = ring.x(i + 1) - ring.x(i);
      double dy = ring.y(i + 1) - ring.y(i);
      double length = Math.sqrt(dx * dx + dy * dy);
      if (length > 0) {
        // The edge's line passes the origin at `offset`; places on it count from the nearest one.
        double offset = (ring.x(i) * dy - ring.y(i) * dx) / length;
        double start = (ring.x(i) * dx + ring.y(i) * dy) / length;
        double end = start + length;
        double halfChord = Math.sqrt(Math.max(0, (radius - offset) * (radius + offset)));
        double in = Math.min(end, Math.max(start, -halfChord));
        double out = Math.min(end, Math.max(start, halfChord));
        twice += offset * (out - in);
        twice += radius * radius * (sweep(offset, start, in) + sweep(offset, out, end));
      }
    }
    return Math.abs(twice) / 2;
  }

  private static double sweep(double offset, double from, double to) {
    return from == to ? 0 : Math.atan2(offset * (to - from), offset * offset + from * to);
  }

  /**
   * Two rings. A ring is the signed sum of the strips below its edges, so what two rings share is
   * the signed sum of what each pair of strips shares.
   */
  static double ofRings(Ring large, Ring small) {
    Envelope box = small.bounds();
    double sum = 0;
    for (int run = 0; run < large.runs(); run++) {
      if (large.spans(run, box.getMinX(), box.getMaxX())) {
        for (int i = run * Ring.RUN; i < large.endOf(run); i++) {
          sum += ofStripAndRing(large, i, small, box.getMinY());
        }
      }
    }
    return Math.abs(sum);
  }

  /**
   * Whether {@link #ofRings} takes time proportional to the number of edges. For jagged rings it
   * does not.
   */
  static boolean isQuick(Ring large, Ring small) {
    return large.runPairsOverlappingInX(small)
        <= (long) MAX_OVERLAPPING_RUNS * (large.runs() + small.runs());
  }

  private static double ofStripAndRing(Ring a, int i, Ring b, double floor) {
    double sum = 0;
    for (int run = 0; run < b.runs(); run++) {
      if (b.spans(run, a.left(i), a.right(i))) {
        for (int j = run * Ring.RUN; j < b.endOf(run); j++) {
          sum += ofStrips(a, i, b, j, floor);
        }
      }
    }
    return sum;
  }

  /** The area between the floor and the lower of two edges, negative if they run opposite ways. */
  private static double ofStrips(Ring a, int i, Ring b, int j, double floor) {
    double left = Math.max(a.left(i), b.left(j));
    double right = Math.min(a.right(i), b.right(j));
    if (left >= right) {
      return 0;
    }
    double leftOfB = heightAt(b, j, left) - floor;
    double rightOfB = heightAt(b, j, right) - floor;
    double leftOfA = heightAt(a, i, left) - floor;
    double rightOfA = heightAt(a, i, right) - floor;
    // Above the floor, min(a, b) is a less its excess over b.
    double height =
        meanAboveZero(leftOfA, rightOfA) - meanAboveZero(leftOfA - leftOfB, rightOfA - rightOfB);
    boolean sameWay = (a.x(i) < a.x(i + 1)) == (b.x(j) < b.x(j + 1));
    return (sameWay ? height : -height) * (right - left);
  }

  /** The mean of a straight line's positive part, given its two ends. */
  private static double meanAboveZero(double start, double end) {
    double high = Math.max(start, end);
    double low = Math.min(start, end);
    if (high <= 0) {
      return 0;
    }
    return low >= 0 ? (high + low) / 2 : high * high / (2 * (high - low));
  }

  private static double heightAt(Ring ring, int edge, double x) {
    double along = (x - ring.x(edge)) / (ring.x(edge + 1) - ring.x(edge));
    return ring.y(edge) + along * (ring.y(edge + 1) - ring.y(edge));
  }
}
