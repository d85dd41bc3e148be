package org.locsip.benchmarks.load;

import java.time.Duration;

/**
 * How a phase offers its operations. It ends with its time or its count, whichever comes first.
 *
 * @param rate a second, whatever the server does; zero to keep {@code window} of them under way
 * @param mayRefuse whether a 503 is counted, where it would otherwise void the run
 */
record Pace(Duration time, long count, double rate, int window, boolean mayRefuse) {
  static final Duration WARMING = Duration.ofSeconds(3);

  static final int WINDOW = 64;

  boolean isFlood() {
    return rate > 0 && mayRefuse;
  }

  static Pace flatOut(Duration time, long count, int window) {
    return new Pace(time, count, 0, window, false);
  }

  static Pace steady(Duration time, double rate) {
    return new Pace(time, Long.MAX_VALUE, rate, Integer.MAX_VALUE, false);
  }

  static Pace tooFast(Duration time, double rate) {
    return new Pace(time, Long.MAX_VALUE, rate, Integer.MAX_VALUE, true);
  }

  /** Few at a time, which leaves the compiler a core. A cold server may put some off. */
  static Pace warming(long count) {
    return new Pace(WARMING, count, 0, 2, true);
  }

  /** For setting up, until so many have succeeded. */
  static Pace until(long count) {
    return new Pace(Duration.ofHours(1), count, 0, WINDOW / 2, true);
  }
}
