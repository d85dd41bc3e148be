package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.RangeWatchState;
import org.locsip.notifier.model.View;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches the other Target of an {@code inRange} or {@code outOfRange} filter (LOCSIP 10.2), under
 * that Target's rules for this watcher. It stays if it is not admitted, and sees nothing, so that a
 * block looks like an unknown location.
 */
final class RangeWatch extends Watch {
  private static final Logger LOG = LoggerFactory.getLogger(RangeWatch.class);
  private static final int MAX_UNHEARD = 16;

  /**
   * The home Target's moves are measured against the last sighting, so a GPM is asked this often.
   */
  private static final Duration RECONSULT = Duration.ofSeconds(30);

  /** Only the answer to a report shows that the subscription ended in a crash. */
  private static final Duration LONGEST_SILENCE = Duration.ofHours(1);

  private final UserId home;
  private final long subscription;
  private final Watcher watcher;
  private final Deque<View> unconfirmed = new ArrayDeque<>(1);
  private @Nullable LocationContent reported;
  private Instant reportBy = Instant.MIN;

  /** The last view that showed anything. A NOTIFY that it caused may still be waiting. */
  private View shown;

  /** The same, as of the last report that the home Target has acted on. */
  private View confirmed;

  /** The reports that a restart interrupted. */
  private List<View> owed;

  private CompletableFuture<?> heard = CompletableFuture.completedFuture(null);
  private @Nullable Decision lookedUnder;
  private boolean storedPending;
  private boolean dismissed;

  private RangeWatch(Target target, RangeWatchState posted, @Nullable Decision decision) {
    super(target, decision, false);
    home = posted.home();
    subscription = posted.subscription();
    watcher = posted.watcher();
    shown = posted.shown();
    confirmed = shown;
    owed = posted.unconfirmed();
    storedPending = !owed.isEmpty();
  }

  /** Takes up a post, or is reminded of it. Either way it reports, and then at each change. */
  static void post(Target target, TargetMessage.WatchRange call, Consumer<Message> reply) {
    target
        .rules()
        .admit(
            call.watcher(),
            reply,
            decision -> target.turns().serve(reply, () -> post(target, call, decision, reply)));
  }

  private static void post(
      Target target,
      TargetMessage.WatchRange call,
      @Nullable Decision decision,
      Consumer<Message> reply) {
    RangeWatch known = find(target, call.home(), call.subscription());
    if (known != null) {
      known.stay(reply);
      return;
    }
    RangeWatchState posted =
        new RangeWatchState(
            call.home(), call.subscription(), call.watcher(), View.NOTHING, List.of());
    RangeWatch lookout = new RangeWatch(target, posted, decision);
    // Counted apart, so that those whom the rules refuse cannot crowd the others out.
    long alike =
        target
            .watchesOf(RangeWatch.class)
            .filter(each -> each.isRefused() == lookout.isRefused())
            .count();
    if (alike >= target.outside().policy().maxSubscriptions()) {
      LOG.warn("{} is in too many range filters, and the latest will not see it", target.id());
      reply.accept(Message.DONE);
      lookout.report(View.NOTHING, true);
      return;
    }
    target.attach(lookout, false);
    target.audit(
        call.watcher(),
        decision == null || lookout.isRefused()
            ? AuditEvent.Verdict.REFUSED
            : AuditEvent.Verdict.ADMITTED,
        decision == null ? List.of() : decision.ruleIds());
    lookout.stay(reply);
  }

  /** It is stored before it reports, so that a change of rules finds it after any restart. */
  private void stay(Consumer<Message> reply) {
    target
        .checkpoints()
        .commitAsItIs(
            saved -> {
              reply.accept(saved ? Message.DONE : Refused.NOT_STORED);
              reported = null;
              target.turns().next(this::rulesArrived);
            });
  }

  static void restore(Target target, RangeWatchState posted) {
    target.attach(new RangeWatch(target, posted, null), false);
  }

  static @Nullable RangeWatch find(Target target, UserId home, long subscription) {
    return target
        .watchesOf(RangeWatch.class)
        .filter(lookout -> lookout.subscription == subscription && lookout.home.equals(home))
        .findAny()
        .orElse(null);
  }

  RangeWatchState saved() {
    List<View> pending = owed.isEmpty() ? List.copyOf(unconfirmed) : owed;
    storedPending = !pending.isEmpty();
    return new RangeWatchState(
        home, subscription, watcher, confirmed.source() == null ? shown : confirmed, pending);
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
  PositioningPoller.@Nullable Need need() {
    return decision == null || isRefused()
        ? null
        : new PositioningPoller.Need(Qos.NONE, false, view().content().hasPlace());
  }

  @Override
  void locationChanged() {
    if (consent == null) {
      wake();
    } else {
      consent.askFirst(this::look);
    }
  }

  @Override
  void rulesOutdated() {}

  @Override
  void rulesArrived() {
    if (dismissed) {
      return;
    }
    decide(target.now());
    target.rules().follow();
    seekFixes();
    if (consent != null && reported == null && decision == null) {
      // After a restart, the next fix must not replace the stored one unseen.
      consent.askPatiently(this::look);
      wakeBy(target.now().plus(RECONSULT));
    } else {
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
    if (DeadlineTimer.isDue(lapsesAt(), target.now())) {
      decide(target.now());
    }
    look();
    wakeBy(lapsesAt());
  }

  private void look() {
    if (dismissed) {
      return;
    }
    View view = view();
    if (view.content().fix() != null && shown.source() == null && confirmed.source() == null) {
      storeAsShown(view);
      return;
    }
    boolean regranted = grantsHaveChanged() || !stillGrants(shown);
    List<View> interrupted = owed;
    owed = List.of();
    if (interrupted.stream().allMatch(this::stillGrants)) {
      for (View earlier : interrupted) {
        report(earlier, regranted);
        regranted = false;
      }
    } else {
      regranted = true;
    }
    boolean isNews =
        !view.content().equals(reported) || DeadlineTimer.isDue(reportBy, target.now());
    if (regranted || (isNews && unconfirmed.size() < MAX_UNHEARD)) {
      report(view, regranted);
    }
    wakeBy(unconfirmed.size() < MAX_UNHEARD ? reportBy : null);
  }

  /** A NOTIFY that waits may rest on any earlier sighting, and only the last is kept to check. */
  private boolean grantsHaveChanged() {
    Decision before = lookedUnder;
    lookedUnder = decision;
    return shown.source() != null
        && before != null
        && decision != null
        && !before.equals(decision)
        && !before.describeGrants().equals(decision.describeGrants());
  }

  /** Before the first fix is passed on, so that a record with none means that none was. */
  private void storeAsShown(View first) {
    shown = first;
    target
        .checkpoints()
        .commitAsItIs(
            saved -> {
              if (saved) {
                target.turns().next(this::look);
              } else {
                shown = View.NOTHING;
                wakeBy(target.now().plus(TargetRules.RETRY));
              }
            });
  }

  private void report(View view, boolean regranted) {
    reported = view.content();
    reportBy = target.now().plus(LONGEST_SILENCE);
    if (reported.fix() != null || regranted) {
      shown = reported.fix() == null ? View.NOTHING : view;
    }
    unconfirmed.addLast(view);
    View passedOn = shown;
    heard =
        target
            .call(
                new TargetMessage.RangeReport(
                    home, subscription, target.id(), reported.fix(), regranted))
            .thenAccept(answer -> answered(answer, passedOn));
  }

  private void answered(Message answer, View passedOn) {
    // A stored report that has been heard would be made again after a restart.
    if (storedPending || !passedOn.grant().equals(confirmed.grant())) {
      target.checkpoints().lags();
    }
    confirmed = passedOn;
    boolean wasBehind = unconfirmed.size() >= MAX_UNHEARD;
    unconfirmed.removeFirst();
    if (answer.equals(Refused.NO_SUCH_DIALOG)) {
      dismiss();
    } else if (wasBehind) {
      target.turns().inTurn(this::wake);
    }
  }
}
