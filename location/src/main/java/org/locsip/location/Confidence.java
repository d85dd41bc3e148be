package org.locsip.location;

/** How likely the Target is to be within a shape, and how that chance is spread (RFC 7459 4). */
public record Confidence(double percent, Distribution distribution) {

  /** What holds for a shape that states nothing (RFC 5491 5). */
  public static final Confidence DEFAULT = new Confidence(95, Distribution.UNKNOWN);

  /** The probability density over the shape. */
  public enum Distribution {
    UNKNOWN,
    NORMAL,
    RECTANGULAR
  }

  public Confidence {
    if (!(percent > 0 && percent < 100)) {
      throw new IllegalArgumentException("confidence must be above 0 and below 100 percent");
    }
  }
}
