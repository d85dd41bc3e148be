package org.locsip.enablers.positioning;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.enablers.http.QueryMonitor;
import org.locsip.enablers.http.XmlService;
import org.locsip.location.Fix;
import org.locsip.xcap.QueryClient;

/** One positioning system. */
public final class PositioningSource {
  private final PositioningProtocol protocol;
  private final XmlService service;
  private final QueryLimiter limiter;
  private final InstantSource clock;

  /** The name, such as {@code HELD}, is for the log and the metrics. */
  public PositioningSource(
      String name,
      PositioningProtocol protocol,
      QueryClient client,
      QueryLimiter limiter,
      MeterRegistry meters,
      InstantSource clock) {
    this.protocol = protocol;
    this.service = new XmlService(client, new QueryMonitor(name, meters, clock));
    this.limiter = limiter;
    this.clock = clock;
    String tag = name.toLowerCase(Locale.ROOT);
    Gauge.builder("locsip.positioning.running", limiter, QueryLimiter::running)
        .description("Queries that a positioning system has not answered yet")
        .tag("neighbour", tag)
        .register(meters);
    Gauge.builder("locsip.positioning.waiting", limiter, QueryLimiter::waiting)
        .description("Queries that wait for their turn")
        .tag("neighbour", tag)
        .register(meters);
  }

  /** Never fails. Why there is no fix is in the log. */
  CompletionStage<Optional<Fix>> locate(PositioningQuery query, Duration timeout) {
    return limiter
        .acquire(query.emergency())
        .thenCompose(granted -> granted ? ask(query, timeout) : giveUp(query));
  }

  private CompletionStage<Optional<Fix>> ask(PositioningQuery query, Duration timeout) {
    return service
        .ask(
            query.target(),
            protocol.mediaType(),
            () -> protocol.request(query, clock.instant()),
            timeout,
            answer -> protocol.read(answer, query, clock.instant()))
        .handle(
            (fix, failure) -> {
              limiter.release();
              return Optional.ofNullable(fix);
            });
  }

  private CompletionStage<Optional<Fix>> giveUp(PositioningQuery query) {
    String reason = "it was not asked, since the limit on rate or concurrency is reached";
    service.monitor().notAsked(query.target(), new NoAnswerException(Kind.OVERLOADED, reason));
    return CompletableFuture.completedFuture(Optional.empty());
  }
}
