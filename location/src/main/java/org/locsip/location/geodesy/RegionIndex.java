package org.locsip.location.geodesy;

import java.util.Collection;
import java.util.function.Consumer;
import java.util.function.Function;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.hprtree.HPRtree;
import org.locsip.location.shape.Shape;

/** Finds, among many regions, the few that a fix may be in. It is immutable. */
public final class RegionIndex<T> {

  /** In metres. Up to here, the maps that shares are computed on keep a shape's symmetry. */
  private static final double MAX_SYMMETRIC_REACH = 500_000;

  private final HPRtree tree = new HPRtree();

  public RegionIndex(Collection<T> items, Function<T, Region> region) {
    for (T item : items) {
      Cap.around(region.apply(item)).boxes().forEach(box -> tree.insert(box, item));
    }
    tree.build();
  }

  /**
   * Gives every item whose region holds more than half of the fix, and some others. An item may
   * come more than once.
   */
  @SuppressWarnings("unchecked") // The tree holds nothing else.
  public void forEachCandidate(Footprint fix, Consumer<T> action) {
    // A cap that misses the centre of a symmetric shape holds at most half of it. So a coarse fix
    // costs no more than a fine one.
    boolean symmetric =
        (fix.shape() instanceof Shape.Circle || fix.shape() instanceof Shape.Ellipse)
            && fix.reach() <= MAX_SYMMETRIC_REACH;
    for (Envelope box : new Cap(fix.normal(), symmetric ? 0 : fix.reachAngle()).boxes()) {
      tree.query(box, item -> action.accept((T) item));
    }
  }
}
