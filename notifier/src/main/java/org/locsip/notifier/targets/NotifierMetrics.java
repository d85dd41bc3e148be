package org.locsip.notifier.targets;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** The notifier's metrics. */
public final class NotifierMetrics {
  final AtomicInteger subscriptions = new AtomicInteger();

  private final Map<HeldBy, Counter> held = new EnumMap<>(HeldBy.class);

  NotifierMetrics(MeterRegistry meters, Supplier<Number> targets, Supplier<Number> writes) {
    Gauge.builder("locsip.targets", targets).description("Targets in use").register(meters);
    Gauge.builder("locsip.subscriptions", subscriptions::get)
        .description("Live subscriptions to Targets, counting each member of a list")
        .register(meters);
    Gauge.builder("locsip.targets.storing", writes)
        .description("Records that the store has yet to confirm")
        .register(meters);
    for (HeldBy step : HeldBy.values()) {
      held.put(
          step,
          Counter.builder("locsip.held")
              .description("New fixes that a step kept from a watcher")
              .tag("step", step.name().toLowerCase(Locale.ROOT))
              .register(meters));
    }
  }

  public void held(HeldBy step) {
    Objects.requireNonNull(held.get(step)).increment();
  }
}
