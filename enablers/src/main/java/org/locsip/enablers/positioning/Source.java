package org.locsip.enablers.positioning;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.enablers.http.Neighbour;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.enablers.http.Outcomes;
import org.locsip.location.Fix;
import org.locsip.xcap.QueryClient;

/** One positioning system. */
public final class Source {
  private final Protocol protocol;
  private final Neighbour neighbour;
  private final Throttle throttle;
  private final InstantSource clock;

  /** The name, such as {@code HELD}, is for the log and the metrics. */
  public Source(
      String name,
      Protocol protocol,
      QueryClient client,
      Throttle throttle,
      MeterRegistry meters,
      InstantSource clock) {
    this.protocol = protocol;
    this.neighbour = new Neighbour(client, new Outcomes(name, meters, clock));
    this.throttle = throttle;
    this.clock = clock;
    String tag = name.toLowerCase(Locale.ROOT);
    Gauge.builder("locsip.positioning.running", throttle, Throttle::running)
        .description("Queries that a positioning system has not answered yet")
        .tag("neighbour", tag)
        .register(meters);
    Gauge.builder("locsip.positioning.waiting", throttle, Throttle::waiting)
        .description("Queries that wait for their turn")
        .tag("neighbour", tag)
        .register(meters);
  }

  /** Never fails. Why there is no fix is in the log. */
  CompletionStage<Optional<Fix>> locate(Query query, Duration timeout) {
    return throttle
        .turn(query.emergency())
        .thenCompose(given -> given ? ask(query, timeout) : giveUp(query));
  }

  private CompletionStage<Optional<Fix>> ask(Query query, Duration timeout) {
    return neighbour
        .ask(
            query.target(),
            protocol.mediaType(),
            () -> protocol.request(query, clock.instant()),
            timeout,
            answer -> protocol.read(answer, query, clock.instant()))
        .handle(
            (fix, failure) -> {
              throttle.done();
              return Optional.ofNullable(fix);
            });
  }

  private CompletionStage<Optional<Fix>> giveUp(Query query) {
    String reason = "it was not asked, since the limit on rate or concurrency is reached";
    neighbour.outcomes().notAsked(query.target(), new NoAnswerException(Kind.OVERLOADED, reason));
    return CompletableFuture.completedFuture(Optional.empty());
  }
}
