package org.locsip.enablers.positioning;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BinaryOperator;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.qos.Qos;

/**
 * Asks the positioning systems in order, until one has a fix.
 *
 * @param timeout how long one of them may take, unless the watcher would wait longer
 */
public record Locator(List<Source> sources, Duration timeout, Duration pollInterval)
    implements Positioning {

  /** The most that any query is given. An emergency is given all of it. */
  public static final Duration LONGEST = Duration.ofSeconds(30);

  private static final BinaryOperator<Duration> SHORTER =
      BinaryOperator.minBy(Comparator.naturalOrder());
  private static final BinaryOperator<Duration> LONGER =
      BinaryOperator.maxBy(Comparator.naturalOrder());

  @Override
  public CompletionStage<Optional<Fix>> locate(UserId target, Qos qos, boolean emergency) {
    boolean urgent = emergency || qos.emergency();
    Duration asked = qos.maxResponseTime();
    Duration patience = asked == null ? timeout : SHORTER.apply(asked, LONGEST);
    // An answer that is too late for this watcher still serves the others.
    Duration limit = urgent ? LONGEST : LONGER.apply(patience, timeout);
    // A fifth is left for the way there and back.
    Query query = new Query(target, qos, urgent, patience.multipliedBy(4).dividedBy(5));
    CompletionStage<Optional<Fix>> found = CompletableFuture.completedFuture(Optional.empty());
    for (Source source : sources) {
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
