package org.locsip.location.geodesy;

import java.util.Arrays;
import org.locationtech.jts.geom.Envelope;

/**
 * Estimates how much of a fix lies in a region from points in columns across the fix. It serves
 * where both are so jagged that they can cross millions of times, which is too slow for any exact
 * method. An edge costs one step for each column that it crosses.
 */
final class OverlapSampler {
  private static final int COLUMNS = 256;
  private static final int ROWS = Long.SIZE;

  private interface CrossingVisitor {
    void at(int column, double y);
  }

  private final double[] x = new double[COLUMNS];

  /** A column's points lie between its lowest and highest crossing, so a sliver gets its share. */
  private final double[] low = new double[COLUMNS];

  private final double[] high = new double[COLUMNS];

  private OverlapSampler(Ring fix) {
    Envelope box = fix.bounds();
    // The spacing is uneven, here and in the rows, to avoid aliasing with a regular shape.
    Arrays.setAll(x, i -> box.getMinX() + box.getWidth() * (i + i * Math.sqrt(2) % 1) / COLUMNS);
    Arrays.fill(low, box.getMaxY());
    Arrays.fill(high, box.getMinY());
    cross(
        fix,
        (column, y) -> {
          low[column] = y < low[column] ? y : low[column];
          high[column] = y > high[column] ? y : high[column];
        });
  }

  /** From 0 to 1; a half if no point falls in the fix, as then nothing is known. */
  static double share(Ring region, Ring fix) {
    OverlapSampler sampler = new OverlapSampler(fix);
    long[] inFix = sampler.pointsIn(fix);
    long[] inRegion = sampler.pointsIn(region);
    double whole = 0;
    double shared = 0;
    for (int column = 0; column < COLUMNS; column++) {
      double height = sampler.high[column] - sampler.low[column];
      whole += height * Long.bitCount(inFix[column]);
      shared += height * Long.bitCount(inFix[column] & inRegion[column]);
    }
    return whole > 0 ? shared / whole : 0.5;
  }

  /** A bit for each row. Each crossing toggles the points above it. */
  private long[] pointsIn(Ring ring) {
    long[] inside = new long[COLUMNS];
    double[] rowsPerMetre = new double[COLUMNS];
    double[] shift = new double[COLUMNS];
    Arrays.setAll(rowsPerMetre, i -> high[i] > low[i] ? ROWS / (high[i] - low[i]) : 0);
    Arrays.setAll(shift, i -> (i + 1) * Math.sqrt(3) % 1);
    cross(
        ring,
        (column, y) -> {
          int below = (int) ((y - low[column]) * rowsPerMetre[column] + shift[column]);
          inside[column] ^= below < ROWS ? -1L << Math.max(0, below) : 0;
        });
    return inside;
  }

  private void cross(Ring ring, CrossingVisitor crossings) {
    for (int edge = 0; edge < ring.edges(); edge++) {
      double left = ring.left(edge);
      double right = ring.right(edge);
      double slope = (ring.y(edge + 1) - ring.y(edge)) / (ring.x(edge + 1) - ring.x(edge));
      int found = Arrays.binarySearch(x, left);
      for (int i = found < 0 ? -found - 1 : found; i < COLUMNS && x[i] < right; i++) {
        crossings.at(i, ring.y(edge) + slope * (x[i] - ring.x(edge)));
      }
    }
  }
}
