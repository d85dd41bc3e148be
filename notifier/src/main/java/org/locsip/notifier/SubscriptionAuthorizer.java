package org.locsip.notifier;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.AuditEvent.Verdict;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.policy.Decision;

/** Decides on a new subscription (LOCSIP 5.2.1). The rules come first, so refusals tell nothing. */
final class SubscriptionAuthorizer {
  static final Refused NO_RULES =
      new Refused(
          Refused.Kind.UNAVAILABLE, "the Target's rules cannot be fetched", TargetRules.RETRY);

  /** A fixed time, since the true one would tell when other watchers' subscriptions end. */
  private static final Duration RETRY_WHEN_FULL = Duration.ofMinutes(1);

  private SubscriptionAuthorizer() {}

  static void admit(Target target, Subscription wanted, Consumer<Outcome> reply) {
    Refused noKey = SubscriptionEncryption.faultIn(target.outside(), wanted);
    if (noKey != null) {
      reply.accept(noKey);
    } else if (wanted.bypassesRules()) {
      target.audit(wanted.watcher(), Verdict.EMERGENCY, List.of());
      LiveSubscription.start(target, wanted, Decision.EMERGENCY, reply);
    } else {
      target
          .rules()
          .admit(wanted.watcher(), reply, decision -> decide(target, wanted, decision, reply));
    }
  }

  private static void decide(
      Target target, Subscription wanted, @Nullable Decision decision, Consumer<Outcome> reply) {
    int limit = target.outside().policy().maxSubscriptions();
    if (decision == null) {
      reply.accept(NO_RULES);
    } else if (!decision.admitted()) {
      target.audit(wanted.watcher(), Verdict.REFUSED, decision.ruleIds());
      reply.accept(Refused.BLOCKED);
    } else if (wanted.list() != null && isSeated(target, wanted)) {
      reply.accept(new Outcome.Subscribed(wanted.terms().lifetime(), false));
    } else if (target.subscriptionCount >= limit) {
      String cause = "the Target is at its limit of " + limit + " subscriptions";
      reply.accept(new Refused(Refused.Kind.UNAVAILABLE, cause, RETRY_WHEN_FULL));
    } else {
      target.audit(wanted.watcher(), Verdict.ADMITTED, decision.ruleIds());
      LiveSubscription.start(target, wanted, decision, reply);
    }
  }

  /** A list repeats its call if the answer is slow in coming. */
  private static boolean isSeated(Target target, Subscription wanted) {
    return target.subscription(each -> each.dialog().id().equals(wanted.dialog().id())) != null;
  }
}
