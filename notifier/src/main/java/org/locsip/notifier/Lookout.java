package org.locsip.notifier;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.link.Call;
import org.locsip.notifier.saved.TargetRecord.Posted;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.time.Alarm;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/**
 * Watches the other Target of an {@code inRange} or {@code outOfRange} filter (LOCSIP 10.2), under
 * that Target's rules for this watcher. It stays if it is not admitted, and sees nothing, so that a
 * block looks like an unknown location.
 */
final class Lookout extends Watch {
  private static final int MAX_UNHEARD = 16;

  /**
   * The home Target's moves are measured against the last sighting, so a GPM is asked this often.
   */
  private static final Duration RECONSULT = Duration.ofSeconds(30);

  private final UserId home;
  private final long subscription;
  private final Watcher watcher;
  private @Nullable Content reported;

  /** The last view that showed anything. A NOTIFY that it caused may still be waiting. */
  private View shown;

  /** The same, as of the last report that the home Target has acted on. */
  private View confirmed;

  private CompletableFuture<?> heard = CompletableFuture.completedFuture(null);
  private int unheard;
  private boolean dismissed;

  private Lookout(Target target, Posted posted, @Nullable Decision decision) {
    super(target, decision, false);
    home = posted.home();
    subscription = posted.subscription();
    watcher = posted.watcher();
    shown = posted.shown();
    confirmed = shown;
  }

  /** Takes up a post, or is reminded of it. Either way it reports, and then at each change. */
  static void post(Target target, Call.Post call, Consumer<Message> reply) {
    target
        .rules()
        .admit(
            call.watcher(),
            reply,
            decision ->
                target.turns().serve(reply, () -> take(target, call, decision).stay(reply)));
  }

  private static Lookout take(Target target, Call.Post call, @Nullable Decision decision) {
    Lookout lookout = find(target, call.home(), call.subscription());
    if (lookout == null) {
      Posted posted = new Posted(call.home(), call.subscription(), call.watcher(), View.NOTHING);
      lookout = new Lookout(target, posted, decision);
      target.attach(lookout, false);
      boolean admitted = decision != null && decision.admitted();
      target.audit(
          call.watcher(),
          admitted ? Admission.Verdict.ADMITTED : Admission.Verdict.REFUSED,
          decision == null ? List.of() : decision.ruleIds());
    }
    return lookout;
  }

  /** It is stored before it reports, so that a change of rules finds it after any restart. */
  private void stay(Consumer<Message> reply) {
    target.rules().follow();
    target.checkpoints().lags();
    target
        .turns()
        .hold(
            target.checkpoints().flush(),
            false,
            saved -> {
              reply.accept(saved ? Message.DONE : Outcome.Refused.MOVED);
              reported = null;
              target.turns().next(this::rulesArrived);
            });
  }

  static void restore(Target target, Posted posted) {
    target.attach(new Lookout(target, posted, null), false);
  }

  static @Nullable Lookout find(Target target, UserId home, long subscription) {
    return target
        .watchesOf(Lookout.class)
        .filter(lookout -> lookout.subscription == subscription && lookout.home.equals(home))
        .findAny()
        .orElse(null);
  }

  Posted saved() {
    return new Posted(home, subscription, watcher, confirmed);
  }

  /** Complete once the home Target has acted on every report so far. */
  CompletableFuture<?> heard() {
    return heard;
  }

  void dismiss() {
    abandon();
    target.detach(this);
    target.checkpoints().lags();
  }

  @Override
  void abandon() {
    dismissed = true;
    wakeAt = null;
  }

  @Override
  Watcher watcher() {
    return watcher;
  }

  @Override
  Locating.@Nullable Need need() {
    return decision == null || isRefused()
        ? null
        : new Locating.Need(Qos.NONE, false, view().content().hasPlace());
  }

  @Override
  void locationChanged() {
    wake();
  }

  @Override
  void rulesOutdated() {}

  @Override
  void rulesArrived() {
    if (!dismissed) {
      decide(target.now());
      target.rules().follow();
      seekFixes();
      wake();
    }
  }

  @Override
  void wake() {
    if (dismissed) {
      return;
    }
    if (consent != null) {
      consent.ask(this::look);
      wakeBy(target.now().plus(RECONSULT));
      return;
    }
    if (Alarm.isDue(lapsesAt(), target.now())) {
      decide(target.now());
    }
    look();
    wakeBy(lapsesAt());
  }

  private void look() {
    View view = view();
    // A first report may follow a restart, after which nothing shown means nothing known.
    boolean regranted = !stillGrants(shown) || (reported == null && shown.source() == null);
    boolean isNews = !view.content().equals(reported) && unheard < MAX_UNHEARD;
    if (dismissed || !(regranted || isNews)) {
      return;
    }
    reported = view.content();
    if (reported.fix() != null || regranted) {

      shown = reported.fix() == null ? View.NOTHING : view;
    }
    unheard++;
    View passedOn = shown;
    heard =
        target
            .call(new Call.Sighting(home, subscription, target.id(), reported.fix(), regranted))
            .thenAccept(answer -> answered(answer, passedOn));
  }

  private void answered(Message answer, View passedOn) {
    if (!passedOn.grant().equals(confirmed.grant())) {
      target.checkpoints().lags();
    }
    confirmed = passedOn;
    boolean wasBehind = unheard-- >= MAX_UNHEARD;
    if (answer.equals(Outcome.Refused.NO_SUCH_DIALOG)) {
      dismiss();
    } else if (wasBehind) {
      target.turns().inTurn(this::wake);
    }
  }
}
