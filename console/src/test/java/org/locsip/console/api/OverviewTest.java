package org.locsip.console.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class OverviewTest {

  @Test
  void itHoldsOurSeriesThatJsonCanCarry() {
    PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    meters.counter("locsip.held", "step", "rate limit").increment(12e9);
    meters.counter("jvm.other").increment();
    Gauge.builder("locsip.unknown", () -> Double.NaN).register(meters);
    Timer.builder("locsip.delay").serviceLevelObjectives(Duration.ofSeconds(1)).register(meters);
    assertThat(Overview.samples(meters.scrape()))
        .containsEntry("locsip_held_total{step=\"rate limit\"}", 12e9)
        .containsOnlyKeys(
            "locsip_held_total{step=\"rate limit\"}",
            "locsip_delay_seconds_count",
            "locsip_delay_seconds_sum",
            "locsip_delay_seconds_max");
  }
}
