package org.locsip.filters;

import org.locsip.location.xml.InvalidDocumentException;

/**
 * How much one subscription's filters may hold.
 *
 * @param vertices of one polygon
 * @param triggers of all its filters together, where a filter without any counts as one
 */
record FilterLimits(int vertices, int triggers) {

  private static final int CONDITIONS = 16;

  /** 1.6 to 6 MB. A long edge is kept in pieces, so a few vertices can make many points. */
  private static final int OUTLINE_POINTS = 100_000;

  void checkVertices(int count) throws InvalidDocumentException {
    check(count, vertices, "a Polygon is", "vertices");
  }

  void checkTriggers(int count) throws InvalidDocumentException {
    check(count, triggers, "the filters are", "triggers");
  }

  void checkConditions(int count) throws InvalidDocumentException {
    check(count, CONDITIONS, "a trigger is", "conditions");
  }

  void checkOutlinePoints(int count) throws InvalidDocumentException {
    check(count, Math.max(OUTLINE_POINTS, 2L * vertices), "the regions are", "outline points");
  }

  private static void check(int count, long limit, String subject, String unit)
      throws InvalidDocumentException {
    if (count > limit) {
      throw new InvalidDocumentException(subject + " over the limit of " + limit + " " + unit);
    }
  }
}
