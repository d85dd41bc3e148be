package org.locsip.container.transaction;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** Counts and times the transactions. A sender cannot make up a new label. */
public final class TransactionMetrics {
  private static final List<String> METHODS =
      List.of("SUBSCRIBE", "PUBLISH", "NOTIFY", "OPTIONS", "REGISTER", "other");

  private static final Duration[] BUCKETS =
      LongStream.of(1, 2, 5, 10, 25, 50, 100, 250, 500, 1_000, 5_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private record Kind(String name, int method, int status) {}

  private final MeterRegistry meters;
  private final Map<Kind, Counter> counters = new ConcurrentHashMap<>();
  private final List<Timer> latencies;
  private final Counter retransmissions;

  public TransactionMetrics(MeterRegistry meters) {
    this.meters = meters;
    latencies =
        METHODS.stream()
            .map(
                method ->
                    Timer.builder("locsip.sip.latency")
                        .description("From reading a request to its final response")
                        .tag("method", method)
                        .serviceLevelObjectives(BUCKETS)
                        .register(meters))
            .toList();
    retransmissions =
        Counter.builder("locsip.sip.retransmissions")
            .description("Requests that the server had to send again")
            .register(meters);
  }

  void answered(String method, int status, long nanos) {
    count("locsip.sip.requests", "Requests answered", method, status);
    latencies.get(index(method)).record(nanos, TimeUnit.NANOSECONDS);
  }

  void sent(String method, int status) {
    count("locsip.sip.sent", "Requests sent, by how they ended", method, status);
  }

  void retransmitted() {
    retransmissions.increment();
  }

  private void count(String name, String description, String method, int status) {
    counters
        .computeIfAbsent(
            new Kind(name, index(method), status),
            kind ->
                Counter.builder(name)
                    .description(description)
                    .tags("method", METHODS.get(kind.method()), "status", Integer.toString(status))
                    .register(meters))
        .increment();
  }

  private static int index(String method) {
    int index = METHODS.indexOf(method);
    return index < 0 ? METHODS.size() - 1 : index;
  }
}
