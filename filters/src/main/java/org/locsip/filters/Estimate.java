package org.locsip.filters;

import org.jspecify.annotations.Nullable;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Footprint;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * The area that a Target is in, at 95 percent confidence where the fix can be scaled to that (RFC
 * 7459 5.5).
 *
 * @param percent the chance that the Target is within the footprint
 */
record Estimate(Footprint footprint, double percent) {

  private static final double USUAL_PERCENT = Confidence.DEFAULT.percent();
  private static final double DECISIVE_PERCENT = 50;

  /** A smaller share is a rounding error, and no overlap. */
  private static final double NEGLIGIBLE_SHARE = 1e-12;

  // Scaling a polygon solves two geodesics for each vertex.
  private static final FixCache<Estimate> SCALED_POLYGONS = new FixCache<>();

  /** Null for a fix without coordinates. */
  static @Nullable Estimate of(Fix fix) {
    Shape shape = fix.shape();
    if (shape == null) {
      return null;
    }
    Confidence stated = fix.confidence();
    if (stated == null || stated.percent() == USUAL_PERCENT) {
      return new Estimate(Footprint.of(shape), USUAL_PERCENT);
    }
    return shape instanceof Shape.Polygon || shape instanceof Shape.Prism
        ? SCALED_POLYGONS.get(fix, same -> scaled(shape, stated))
        : scaled(shape, stated);
  }

  /** The point that distances are measured from, or null without coordinates. */
  static @Nullable Position centroid(@Nullable Fix fix) {
    Shape shape = fix == null ? null : fix.shape();
    return shape == null ? null : Geodesy.centroid(shape);
  }

  /**
   * RFC 6447 3.4: the two chances add up to less than one, so neither side may be likely.
   *
   * @param ignoresCoarseFixes whether an overlapping fix says nothing if it is too large to be
   *     inside even at the region's middle
   */
  Side sideOf(Region region, boolean ignoresCoarseFixes) {
    double share = region.share(footprint);
    if (percent * share >= DECISIVE_PERCENT) {
      return Side.INSIDE;
    }
    if (percent * (1 - share) < DECISIVE_PERCENT) {
      return Side.UNDECIDED;
    }
    boolean ignored =
        ignoresCoarseFixes
            && share > NEGLIGIBLE_SHARE
            && percent * region.share(footprint.movedTo(region.middle())) < DECISIVE_PERCENT;
    return ignored ? Side.UNDECIDED : Side.OUTSIDE;
  }

  private static Estimate scaled(Shape shape, Confidence stated) {
    return Uncertainty.scale(shape, stated, USUAL_PERCENT)
        .map(scaled -> new Estimate(Footprint.of(scaled), USUAL_PERCENT))
        .orElseGet(() -> new Estimate(Footprint.of(shape), stated.percent()));
  }
}
