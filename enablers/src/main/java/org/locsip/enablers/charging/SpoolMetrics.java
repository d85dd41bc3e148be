package org.locsip.enablers.charging;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Supplier;

/** The metrics of one way for records, offline or online, whose names begin alike. */
record SpoolMetrics(String prefix, MeterRegistry meters) {
  Counter records(String outcome) {
    return meters.counter(prefix + ".records", "outcome", outcome);
  }

  void gauge(String name, Supplier<Number> value) {
    Gauge.builder(prefix + "." + name, value).register(meters);
  }

  Spool watch(Spool spool) {
    gauge("spool.records", spool::waiting);
    gauge("spool.bytes", spool::bytes);
    return spool;
  }
}
