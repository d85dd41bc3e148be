package org.locsip.notifier;

import java.time.Instant;
import org.locsip.location.Fix;
import org.locsip.notifier.time.Alarm;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;

/** One watcher's place at a Target. All that it learns of the location passes {@link #view}. */
abstract sealed class Watch permits LiveSubscription, Lookout {
  final Target target;
  final Alarm alarm;
  Decision decision;

  Watch(Target target, Decision decision) {
    this.target = target;
    this.decision = decision;
    this.alarm =
        new Alarm(target.outside().scheduler(), target.id(), () -> target.runInTurn(this::wake));
  }

  abstract void locationChanged();

  /** New rules are on their way. Nothing may be sent until {@link #rulesArrived}. */
  abstract void rulesOutdated();

  abstract void rulesArrived();

  abstract void wake();

  abstract boolean passesRules();

  /** Step 1 of LOCSIP 5.2.1. */
  final View view() {
    Fix fix = target.views().location().fix();
    return fix == null ? View.NOTHING : target.views().under(grantFor(fix));
  }

  /** Whether the rules, as they are now, would give the same view of that fix. */
  final boolean stillGrants(View view) {
    return view.source() == null || view.grant().equals(grantFor(view.source()));
  }

  /** Whether a validity period has begun or ended since the decision was made. */
  final boolean hasLapsed(Instant now) {
    return Alarm.isDue(decision.validUntil(), now);
  }

  private Grant grantFor(Fix fix) {
    return decision.admitted() && (passesRules() || target.rules().isReliable())
        ? decision.grantFor(fix)
        : Grant.NOTHING;
  }
}
