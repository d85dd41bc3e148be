package org.locsip.filters;

/** Where a Target is with respect to a region. */
public enum Side {
  INSIDE,
  OUTSIDE,

  /** No fix has been clear enough yet, or the Target has no coordinates at present. */
  UNDECIDED
}
