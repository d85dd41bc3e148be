package org.locsip.notifier;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.model.View;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;
import org.locsip.policy.Watcher;

/** One watcher's place at a Target. All that it learns of the location passes {@link #view}. */
abstract sealed class Watch permits LiveSubscription, RangeWatch {
  final Target target;

  final @Nullable GpmPermission consent;
  private final boolean bypassesRules;

  /** Null while it is not known, and the watcher then sees nothing. */
  @Nullable Decision decision;

  /** When to call {@link #wake}. All of a Target's watches share one timer. */
  @Nullable Instant wakeAt;

  Watch(Target target, @Nullable Decision decision, boolean bypassesRules) {
    this.target = target;
    this.bypassesRules = bypassesRules;
    this.decision = bypassesRules ? Decision.EMERGENCY : decision;

    consent =
        bypassesRules || target.outside().enablers().permissions() == null
            ? null
            : new GpmPermission(this);
  }

  abstract Watcher watcher();

  abstract void locationChanged();

  /** New rules are on their way. Nothing may be sent until {@link #rulesArrived}. */
  abstract void rulesOutdated();

  abstract void rulesArrived();

  abstract void wake();

  /** The fixes that it wants of a positioning system, if any. */
  abstract PositioningPoller.@Nullable Need need();

  /** The Target has left this node. */
  abstract void abandon();

  /** Makes sure that it wakes by then. It may wake with nothing due. Null asks for nothing. */
  final void wakeBy(@Nullable Instant deadline) {
    if (deadline != null && (wakeAt == null || deadline.isBefore(wakeAt))) {
      wakeAt = deadline;
      target.wakeWatchesBy(deadline);
    }
  }

  final boolean bypassesRules() {
    return bypassesRules;
  }

  final boolean isRefused() {
    return decision != null && !decision.admitted();
  }

  /** Takes the decision anew from the Target's own rules, where those decide. */
  final void decide(Instant now) {
    if (!bypassesRules && consent == null) {
      decision = target.rules().decide(watcher(), now);
    }
  }

  /** Step 1 of LOCSIP 5.2.1. */
  final View view() {
    Fix fix = target.views().location().fix();
    return fix == null ? View.NOTHING : target.views().under(grantFor(fix));
  }

  /** Whether the rules, as they are now, would give the same view of that fix. */
  final boolean stillGrants(View view) {
    return view.source() == null || view.grant().equals(grantFor(view.source()));
  }

  /** When a validity period next begins or ends. */
  final @Nullable Instant lapsesAt() {
    return decision == null || consent != null ? null : decision.validUntil();
  }

  final void seekFixes() {
    PositioningPoller locating = target.locating();
    PositioningPoller.Need need = locating == null ? null : need();
    if (locating != null && need != null) {
      locating.serve(need);
    }
  }

  private Grant grantFor(Fix fix) {
    return decision != null
            && decision.admitted()
            && (bypassesRules || target.rules().isReliable() || target.rules().isTarget(watcher()))
        ? decision.grantFor(fix)
        : Grant.NOTHING;
  }
}
