package org.locsip.benchmarks.load;

import java.time.Duration;

/**
 * How a phase offers its operations. It ends with its time or its count, whichever comes first.
 *
 * @param rate a second, whatever the server does; zero to keep {@code window} of them under way
 * @param mayRefuse whether a 503 is counted, where it would otherwise void the run
 * @param gentle whether the client is slow, and {@code window} counts the messages owed to it
 */
record LoadProfile(
    Duration time, long count, double rate, int window, boolean mayRefuse, boolean gentle) {
  static final Duration WARMING = Duration.ofSeconds(3);

  static final int WINDOW = 64;

  /** Enough to make the server's queues long. */
  private static final int DEEP_WINDOW = 512;

  private static final int GENTLE_WINDOW = 40;

  private LoadProfile(Duration time, long count, double rate, int window, boolean mayRefuse) {
    this(time, count, rate, window, mayRefuse, false);
  }

  /** Whether requests will queue in the server, so that the generator can read in batches. */
  boolean queuesInServer() {
    return window >= DEEP_WINDOW && mayRefuse;
  }

  /**
   * A refusal narrows a deep window, or it would only bring another request and another refusal. A
   * hundred successes widen it again.
   */
  long windowAfter(long refusals, long successes) {
    return Math.max(Math.min(window, WINDOW), window - Math.max(0, refusals - successes / 100));
  }

  static LoadProfile peak(Duration time, long count, int window) {
    return new LoadProfile(time, count, 0, window, false);
  }

  /** The most that the server can be made to serve. */
  static LoadProfile saturating(Duration time) {
    return new LoadProfile(time, Long.MAX_VALUE, 0, DEEP_WINDOW, true);
  }

  /** One slow client, which lets the server's threads sleep between its requests. */
  static LoadProfile gentle(Duration time, long count, boolean mayRefuse) {
    return new LoadProfile(time, count, 0, GENTLE_WINDOW, mayRefuse, true);
  }

  static LoadProfile overloading(Duration time, double rate) {
    return new LoadProfile(time, Long.MAX_VALUE, rate, Integer.MAX_VALUE, true);
  }

  /** Few at a time, which leaves the compiler a core. A cold server may refuse some. */
  static LoadProfile warming(long count) {
    return new LoadProfile(WARMING, count, 0, 2, true);
  }

  /** For setting up, until so many have succeeded. */
  static LoadProfile until(long count) {
    return new LoadProfile(Duration.ofHours(1), count, 0, WINDOW / 2, true);
  }
}
