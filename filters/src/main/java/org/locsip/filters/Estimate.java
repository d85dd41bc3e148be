package org.locsip.filters;

import java.util.Optional;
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
 * The ground that a Target is on, at 95 percent confidence where the fix can be scaled to that (RFC
 * 7459 5.5).
 *
 * @param percent the chance that the Target is on the footprint
 */
record Estimate(Footprint footprint, double percent) {

  private static final double DECISIVE_PERCENT = 50;

  // A polygon takes time in step with its vertices. Other shapes cost less than a look-up.
  private static final PerFix<Estimate> POLYGONS = new PerFix<>();
  private static final PerFix<Position> POLYGON_CENTROIDS = new PerFix<>();

  /** Null for a fix that is only an address. */
  static @Nullable Estimate of(Fix fix) {
    Shape shape = fix.shape();
    if (shape == null) {
      return null;
    }
    return isPolygonal(shape)
        ? POLYGONS.get(fix, same -> scaled(shape, same.confidence()))
        : scaled(shape, fix.confidence());
  }

  /** The point that distances are measured from, or null without coordinates. */
  static @Nullable Position centroid(@Nullable Fix fix) {
    Shape shape = fix == null ? null : fix.shape();
    if (fix == null || shape == null) {
      return null;
    }
    return isPolygonal(shape)
        ? POLYGON_CENTROIDS.get(fix, same -> Geodesy.centroid(shape))
        : Geodesy.centroid(shape);
  }

  /** RFC 6447 3.4: the two chances add up to less than one, so neither side may be likely. */
  Side sideOf(Region region) {
    double share = region.share(footprint);
    if (percent * share >= DECISIVE_PERCENT) {
      return Side.INSIDE;
    }
    return percent * (1 - share) >= DECISIVE_PERCENT ? Side.OUTSIDE : Side.UNDECIDED;
  }

  private static Estimate scaled(Shape shape, @Nullable Confidence stated) {
    double usual = Confidence.DEFAULT.percent();
    if (stated == null) {
      return new Estimate(Footprint.of(shape), usual);
    }
    Optional<Shape> scaled = Uncertainty.scale(shape, stated, usual);
    return new Estimate(
        Footprint.of(scaled.orElse(shape)), scaled.isPresent() ? usual : stated.percent());
  }

  private static boolean isPolygonal(Shape shape) {
    return shape instanceof Shape.Polygon || shape instanceof Shape.Prism;
  }
}
