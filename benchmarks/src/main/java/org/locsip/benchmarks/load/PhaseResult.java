package org.locsip.benchmarks.load;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** What one phase counted. */
final class PhaseResult {
  long offered;
  long refused;
  long notifies;

  /** Requests and NOTIFYs that were sent more than once. */
  long repeats;

  /** Answers of 500, where the generator is told to count them. */
  long errors;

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

  /** The turn whose CPU for an operation lies in the middle. */
  static PhaseResult median(List<PhaseResult> turns) {
    return turns.stream()
        .sorted(Comparator.comparingDouble(PhaseResult::cpuMicros))
        .toList()
        .get(turns.size() / 2);
  }

  /** Takes in another round of the same phase. */
  void add(PhaseResult round) {
    offered += round.offered;
    refused += round.refused;
    notifies += round.notifies;
    repeats += round.repeats;
    errors += round.errors;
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
