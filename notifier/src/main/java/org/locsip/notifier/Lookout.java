package org.locsip.notifier;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.policy.Watcher;

/**
 * Watches the other Target of an {@code inRange} or {@code outOfRange} filter (LOCSIP 10.2), under
 * that Target's rules for this watcher. It stays if it is not admitted, and sees nothing, so that a
 * block looks like an unknown location.
 */
final class Lookout extends Watch {
  private final Watcher watcher;

  /** Takes each view, and whether it came from a change in what is granted. */
  private final BiConsumer<@Nullable Fix, Boolean> report;

  private View reported = View.NOTHING;
  private boolean dismissed;

  private Lookout(Target target, Watcher watcher, BiConsumer<@Nullable Fix, Boolean> report) {
    super(target, target.rules().decide(watcher, target.now()));
    this.watcher = watcher;
    this.report = report;
  }

  /** Takes up its post. It reports once the rules are in, and then at each change. */
  static Lookout post(Target target, Watcher watcher, BiConsumer<@Nullable Fix, Boolean> report) {
    Lookout lookout = new Lookout(target, watcher, report);
    target
        .rules()
        .fetch(
            fetched -> {
              if (!lookout.dismissed) {
                target.attach(lookout, false);
                lookout.look(true);
              }
            });
    return lookout;
  }

  void dismiss() {
    dismissed = true;
    alarm.cancel();
    target.detach(this);
  }

  @Override
  void locationChanged() {
    look(false);
  }

  @Override
  void rulesOutdated() {}

  @Override
  void rulesArrived() {
    decision = target.rules().decide(watcher, target.now());
    look(false);
  }

  @Override
  void wake() {
    if (!dismissed) {
      look(false);
    }
  }

  @Override
  boolean passesRules() {
    return false;
  }

  private void look(boolean first) {
    if (first || hasLapsed(target.now())) {
      decision = target.rules().decide(watcher, target.now());
    }
    if (first) {
      Admission.Verdict verdict =
          decision.admitted() ? Admission.Verdict.ADMITTED : Admission.Verdict.REFUSED;
      target.audit(watcher, verdict, decision.ruleIds());
    }
    View view = view();
    if (first || !view.content().equals(reported.content())) {
      report.accept(view.content().fix(), !stillGrants(reported));
    }
    reported = view;
    alarm.ringBy(decision.validUntil());
  }
}
