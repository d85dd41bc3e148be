package org.locsip.enablers.tracker;

import java.util.Locale;

/**
 * A kind of tracker. Each has its own route, because the first two send the same parameters in
 * different units, and nothing in a message tells which.
 */
public enum App {
  /** Traccar Client and what imitates it: speed in knots, and {@code hdop} is no length. */
  TRACCAR,
  /** OsmAnd's online tracking: speed in metres a second, and {@code hdop} is the accuracy. */
  OSMAND,
  OWNTRACKS;

  /** Its name in routes and metrics. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
