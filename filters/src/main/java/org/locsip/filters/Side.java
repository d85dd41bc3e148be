package org.locsip.filters;

import org.locsip.location.Fix;
import org.locsip.location.geodesy.Region;

/** Where a Target is with respect to a region. */
public enum Side {
  INSIDE,
  OUTSIDE,

  /** No fix has been clear enough yet, or the Target has no coordinates at present. */
  UNDECIDED;

  /** The side that this fix alone shows. */
  public static Side of(Fix fix, Region region) {
    Estimate estimate = Estimate.of(fix);
    return estimate == null ? UNDECIDED : estimate.sideOf(region, true);
  }
}
