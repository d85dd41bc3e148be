package org.locsip.server;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.policy.Rules;
import org.locsip.xcap.RulesClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator when the XDMS fails, without a line for each of a million Targets. */
final class LoggingRuleSource implements RuleSource {
  private static final Logger LOG = LoggerFactory.getLogger(LoggingRuleSource.class);
  private static final Duration QUIET = Duration.ofSeconds(30);

  private final RulesClient client;
  private final Clock clock;
  private Instant quietUntil = Instant.MIN;

  LoggingRuleSource(RulesClient client, Clock clock) {
    this.client = client;
    this.clock = clock;
  }

  @Override
  public CompletionStage<Rules> rules(UserId target) {
    return client
        .rules(target)
        .whenComplete(
            (rules, failure) -> {
              if (failure != null) {
                warn(target, failure);
              }
            });
  }

  private synchronized void warn(UserId target, Throwable failure) {
    Instant now = clock.instant();
    if (now.isAfter(quietUntil)) {
      quietUntil = now.plus(QUIET);
      Throwable cause =
          failure instanceof CompletionException && failure.getCause() != null
              ? failure.getCause()
              : failure;
      LOG.warn("Cannot fetch the rules of {}: {}", target, cause.getMessage());
    }
  }
}
