package org.locsip.notifier;

import java.util.concurrent.CompletableFuture;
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

  private final Target home;

  /** Takes each view on the home Target's thread, and whether an earlier one is now withheld. */
  private final BiConsumer<@Nullable Fix, Boolean> report;

  private Content reported = Content.UNKNOWN;

  /** The last view that showed anything. A NOTIFY that it caused may still be waiting. */
  private View shown = View.NOTHING;

  private boolean dismissed;

  private Lookout(
      Target target, Target home, Watcher watcher, BiConsumer<@Nullable Fix, Boolean> report) {
    super(target, target.rules().decide(watcher, target.now()));
    this.home = home;
    this.watcher = watcher;
    this.report = report;
  }

  /** Takes up its post. It reports once the rules are in, and then at each change. */
  static Lookout post(
      Target target, Target home, Watcher watcher, BiConsumer<@Nullable Fix, Boolean> report) {
    Lookout lookout = new Lookout(target, home, watcher, report);
    target
        .rules()
        .fetch(
            fetched -> {
              if (!lookout.dismissed) {
                target.attach(lookout, false);
                target.rules().follow();
                lookout.look(true);
              }
            });
    return lookout;
  }

  /** Complete once the home Target has acted on every report so far. */
  CompletableFuture<Void> heard() {
    return CompletableFuture.runAsync(() -> {}, home::post);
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
    boolean regranted = !stillGrants(shown);
    if (first || regranted || !view.content().equals(reported)) {
      home.post(() -> report.accept(view.content().fix(), regranted));
    }
    reported = view.content();
    if (reported.fix() != null) {
      shown = view;
    } else if (regranted) {
      shown = View.NOTHING;
    }
    alarm.ringBy(decision.validUntil());
  }
}
