package org.locsip.enablers.positioning;

import static java.util.Collections.max;
import static java.util.Collections.min;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.qos.Qos;

/**
 * Asks the positioning systems in order, until one has a fix.
 *
 * @param timeout how long one of them may take, unless the watcher would wait longer
 */
public record Locator(List<PositioningSource> sources, Duration timeout, Duration pollInterval)
    implements Positioning {

  /** The longest timeout of any query, which an emergency always gets. */
  public static final Duration LONGEST = Duration.ofSeconds(30);

  @Override
  public CompletionStage<Optional<Fix>> locate(UserId target, Qos qos, boolean emergency) {
    boolean urgent = emergency || qos.emergency();
    Duration asked = qos.maxResponseTime();
    Duration responseTime = asked == null ? timeout : min(List.of(asked, LONGEST));
    // An answer that is too late for this watcher still serves the others.
    Duration limit = urgent ? LONGEST : max(List.of(responseTime, timeout));
    // A fifth is left for the round trip.
    PositioningQuery query =
        new PositioningQuery(target, qos, urgent, responseTime.multipliedBy(4).dividedBy(5));
    CompletionStage<Optional<Fix>> found = CompletableFuture.completedFuture(Optional.empty());
    for (PositioningSource source : sources) {
      found =
          found.thenCompose(
              fix ->
                  fix.isPresent()
                      ? CompletableFuture.completedFuture(fix)
                      : source.locate(query, limit));
    }
    return found;
  }
}
