package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.Admission.Verdict;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.policy.Decision;

/** Decides on a new subscription (LOCSIP 5.2.1). The rules come first, so refusals tell nothing. */
final class Gate {

  private static final Refused NO_RULES =
      new Refused(503, "the Target's rules cannot be fetched", TargetRules.RETRY);

  /** A fixed time, since the true one would tell when other watchers' subscriptions end. */
  private static final Duration RETRY_WHEN_FULL = Duration.ofMinutes(1);

  private Gate() {}

  /** With a feed, the subscription is a list's member. */
  static void admit(
      Target target, Subscription wanted, @Nullable LocalFeed feed, Consumer<Outcome> reply) {
    if (wanted.passesRules()) {
      target.audit(wanted.watcher(), Verdict.EMERGENCY, List.of());
      Target.answering(
          reply, () -> LiveSubscription.start(target, wanted, Decision.EMERGENCY, feed, reply));
      return;
    }
    target
        .rules()
        .fetch(
            fetched -> {
              if (fetched) {
                Target.answering(reply, () -> decide(target, wanted, feed, reply));
              } else {
                reply.accept(NO_RULES);
              }
            });
  }

  private static void decide(
      Target target, Subscription wanted, @Nullable LocalFeed feed, Consumer<Outcome> reply) {
    Instant now = target.now();
    Decision decision = target.rules().decide(wanted.watcher(), now);
    int limit = target.outside().policy().maxSubscriptions();
    if (!decision.admitted()) {
      target.audit(wanted.watcher(), Verdict.REFUSED, decision.ruleIds());
      reply.accept(Refused.BLOCKED);
    } else if (target.subscriptions().size() >= limit) {
      String cause = "the Target is at its limit of " + limit + " subscriptions";
      reply.accept(new Refused(503, cause, RETRY_WHEN_FULL));
    } else {
      target.audit(wanted.watcher(), Verdict.ADMITTED, decision.ruleIds());
      LiveSubscription.start(target, wanted, decision, feed, reply);
    }
  }
}
