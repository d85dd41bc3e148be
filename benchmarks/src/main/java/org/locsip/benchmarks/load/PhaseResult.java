package org.locsip.benchmarks.load;

import java.util.Arrays;

/** What one phase counted. */
final class PhaseResult {
  long offered;
  long refused;
  long notifies;

  /** Requests and NOTIFYs that were sent more than once. */
  long repeats;

  long wallNanos;
  long cpuNanos;

  private long[] latencies = new long[1_024];
  private int completed;

  /** From sending the request to having its response and its last NOTIFY. */
  void completed(long nanos) {
    if (completed == latencies.length) {
      latencies = Arrays.copyOf(latencies, 2 * completed);
    }
    latencies[completed++] = nanos;
  }

  /** Takes in another round of the same phase. */
  void add(PhaseResult round) {
    offered += round.offered;
    refused += round.refused;
    notifies += round.notifies;
    repeats += round.repeats;
    wallNanos += round.wallNanos;
    cpuNanos += round.cpuNanos;
    Arrays.stream(round.latencies, 0, round.completed).forEach(this::completed);
  }

  int completed() {
    return completed;
  }

  double rate() {
    return completed * 1e9 / wallNanos;
  }

  double cpuMicros() {
    return cpuNanos / 1e3 / completed;
  }

  /** By the nearest rank. */
  double latencyMillis(double percent) {
    Arrays.sort(latencies, 0, completed);
    return latencies[(int) Math.ceil(completed * percent / 100) - 1] / 1e6;
  }
}
