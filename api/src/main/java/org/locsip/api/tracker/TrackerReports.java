package org.locsip.api.tracker;

import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.TrackerTokens;
import org.locsip.accounts.TrackerTokens.Token;
import org.locsip.api.http.Credentials;
import org.locsip.api.tracker.TrackerResponse.Result;
import org.locsip.enablers.tracker.App;
import org.locsip.enablers.tracker.TrackerMessage;
import org.locsip.enablers.tracker.TrackerReport;
import org.locsip.enablers.tracker.TrackerReport.Located;
import org.locsip.enablers.tracker.TrackerReport.Unusable;
import org.locsip.location.Fix;
import org.locsip.location.pidf.PidfReader;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;

/**
 * Authenticates a tracker's request, reads its fixes, and passes them to the Target. The token
 * alone decides which Target it is.
 */
record TrackerReports(
    TrackerTokens tokens,
    PidfReader checker,
    InstantSource clock,
    Tracer tracer,
    BiFunction<Token, @Nullable Fix, CompletionStage<Outcome>> notifier) {

  private static final TrackerReport TOO_LARGE =
      new Unusable(
          TrackerReport.Cause.TOO_LARGE,
          "the body is over the limit of " + RequestBody.MAX_BYTES + " bytes");

  CompletionStage<TrackerResponse> handle(
      App app, String query, RequestBody body, @Nullable String authorization) throws IOException {
    TrackerMessage message = TrackerMessage.read(app, query, body.bytes());
    Optional<Token> token = verify(message.deviceId());
    if (token.isEmpty()) {
      token = verify(Credentials.basicPassword(authorization));
    }
    if (token.isEmpty()) {
      return CompletableFuture.completedFuture(TrackerResponse.UNAUTHORIZED);
    }
    List<TrackerReport> usable = new ArrayList<>();
    List<Result> results = new ArrayList<>();
    for (TrackerReport report :
        body.isTooLarge() ? List.of(TOO_LARGE) : message.reports(checker, clock.instant())) {
      if (report instanceof Unusable unusable && !unusable.isHeartbeat()) {
        results.add(Result.of(unusable));
      } else {
        usable.add(report);
      }
    }
    // Filters must see a track in its order, since a fix that follows a newer one is late.
    usable.sort(
        Comparator.comparing(
            it -> it instanceof Located one ? one.fix().timestamp() : Instant.MAX));
    TraceScope trace = tracer.about(token.get().target(), null, null);
    CompletionStage<TrackerResponse> stored = store(token.get(), usable, results);
    return trace == null ? stored : stored.thenApply(response -> traced(trace, app, response));
  }

  private static TrackerResponse traced(TraceScope trace, App app, TrackerResponse response) {
    String head = "report of the tracker " + app.label() + ": " + response.status() + ", ";
    for (Result result : new LinkedHashSet<>(response.results())) {
      int count = Collections.frequency(response.results(), result);
      String tail = count == 1 ? "" : " (" + count + " reports)";
      boolean mayQuote = result.outcome().equals("invalid");
      String plain = mayQuote ? TraceScope.withoutValues(result.text()) : result.text();
      trace.add(Kind.REQUEST, head + plain + tail, head + result.text() + tail);
    }
    return response;
  }

  /** Stores one report after the other. None follows a failure, or its retry would be late. */
  private CompletionStage<TrackerResponse> store(
      Token token, List<TrackerReport> reports, List<Result> results) {
    CompletionStage<Outcome> last = CompletableFuture.completedFuture(null);
    for (TrackerReport report : reports) {
      Fix fix = report instanceof Located located ? located.fix() : null;
      last =
          last.thenCompose(
                  before ->
                      failureIn(before) == null
                          ? notifier.apply(token, fix)
                          : CompletableFuture.completedFuture(before))
              .thenApply(
                  outcome -> {
                    results.add(Result.of(report, outcome));
                    return outcome;
                  });
    }
    return last.thenApply(
        outcome -> {
          Refused failure = failureIn(outcome);
          return failure == null
              ? TrackerResponse.ok(results)
              : TrackerResponse.failed(failure, results);
        });
  }

  private static @Nullable Refused failureIn(@Nullable Outcome outcome) {
    return outcome instanceof Refused refusal && !TrackerResponse.isFinal(refusal) ? refusal : null;
  }

  private Optional<Token> verify(@Nullable String token) throws IOException {
    return token == null ? Optional.empty() : tokens.verify(token);
  }
}
