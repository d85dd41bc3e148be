package org.locsip.notifier.presence;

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
import org.locsip.notifier.targets.FixDemand;
import org.locsip.notifier.targets.GpmPermission;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.TargetRules;
import org.locsip.notifier.targets.Watch;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches the other Target of an {@code inRange} or {@code outOfRange} filter (LOCSIP 10.2), under
 * that Target's rules for this watcher, and reports each view to the subscription's own Target, its
 * <em>home</em>. It stays if it is not admitted, and sees nothing, so that a block looks like an
 * unknown location.
 */
final class RangeWatch extends Watch {
  private static final Logger LOG = LoggerFactory.getLogger(RangeWatch.class);

  /** Reports that wait for the home. Of any further moves only the latest is kept, after a gap. */
  private static final int MAX_UNCONFIRMED = 128;

  /** The home's moves are measured against the last report, so a GPM is asked this often. */
  private static final Duration GPM_INTERVAL = Duration.ofSeconds(30);

  /** Only the answer to a report shows that the subscription ended in a crash. */
  private static final Duration LONGEST_SILENCE = Duration.ofHours(1);

  private final Target target;
  private final WatcherAccess access;
  private final UserId home;
  private final long subscription;
  private final Watcher watcher;
  private final Deque<View> unconfirmed = new ArrayDeque<>(1);
  private @Nullable LocationContent reported;
  private Instant reportBy = Instant.MIN;

  /** The last view that showed anything. A NOTIFY that it caused may still be waiting. */
  private View shown;

  /** The same, as of the last report that the home has acted on. */
  private View confirmed;

  /** The reports that a restart interrupted. */
  private List<View> interrupted;

  private CompletableFuture<?> lastReport = CompletableFuture.completedFuture(null);
  private @Nullable Decision lastDecision;
  private boolean storedUnconfirmed;
  private boolean skippedMove;
  private boolean stopped;

  private RangeWatch(Target target, RangeWatchState saved, @Nullable Decision decision) {
    this.target = target;
    home = saved.home();
    subscription = saved.subscription();
    watcher = saved.watcher();
    access = target.accessFor(watcher, decision, false);
    shown = saved.shown();
    confirmed = shown;
    interrupted = saved.unconfirmed();
    storedUnconfirmed = !interrupted.isEmpty();
  }

  /** Starts one, unless it exists. Either way it reports, and then at each change. */
  static void start(Target target, TargetMessage.WatchRange request, Consumer<Message> reply) {
    target
        .rules()
        .authorize(
            request.watcher(),
            reply,
            decision ->
                target.executor().serve(reply, () -> start(target, request, decision, reply)));
  }

  private static void start(
      Target target,
      TargetMessage.WatchRange request,
      @Nullable Decision decision,
      Consumer<Message> reply) {
    RangeWatch known = find(target, request.home(), request.subscription());
    if (known != null) {
      known.storeAndReport(reply);
      return;
    }
    RangeWatchState initial =
        new RangeWatchState(
            request.home(), request.subscription(), request.watcher(), View.NOTHING, List.of());
    RangeWatch watch = new RangeWatch(target, initial, decision);
    boolean refused = watch.access.isRefused();
    // Counted apart, so that those whom the rules refuse cannot crowd the others out.
    long alike =
        target
            .watches()
            .ofKind(RangeWatch.class)
            .filter(it -> it.access.isRefused() == refused)
            .count();
    if (alike >= target.services().context().policy().maxSubscriptions()) {
      LOG.warn("{} is in too many range filters, and the latest will not see it", target.id());
      reply.accept(Message.DONE);
      watch.report(View.NOTHING, true);
      return;
    }
    target.watches().add(watch, false);
    target.audit(
        request.watcher(),
        decision == null || refused ? AuditEvent.Verdict.REFUSED : AuditEvent.Verdict.ADMITTED,
        decision == null ? List.of() : decision.ruleIds());
    watch.storeAndReport(reply);
  }

  /** It is stored before it reports, so that a change of rules finds it after any restart. */
  private void storeAndReport(Consumer<Message> reply) {
    target
        .state()
        .commitAsItIs(
            stored -> {
              reply.accept(stored ? Message.DONE : Refused.NOT_STORED);
              reported = null;
              target.executor().next(this::rulesArrived);
            });
  }

  static void restore(Target target, RangeWatchState saved) {
    target.watches().add(new RangeWatch(target, saved, null), false);
  }

  static @Nullable RangeWatch find(Target target, UserId home, long subscription) {
    return target
        .watches()
        .ofKind(RangeWatch.class)
        .filter(watch -> watch.subscription == subscription && watch.home.equals(home))
        .findAny()
        .orElse(null);
  }

  @Override
  protected void saveTo(Snapshot snapshot) {
    List<View> pending = interrupted.isEmpty() ? List.copyOf(unconfirmed) : interrupted;
    storedUnconfirmed = !pending.isEmpty();
    View known = confirmed.source() == null ? shown : confirmed;
    snapshot.rangeWatches().add(new RangeWatchState(home, subscription, watcher, known, pending));
  }

  @Override
  protected CompletableFuture<?> reportsConfirmed() {
    return lastReport;
  }

  WatcherAccess access() {
    return access;
  }

  Watcher watcher() {
    return watcher;
  }

  /**
   * Its Target is erased. The home drops what it has been told, and the NOTIFYs that rest on it.
   */
  void withdraw() {
    report(View.NOTHING, true);
    stop();
  }

  void stop() {
    stopped = true;
    target.detach(this);
    target.state().markDirty();
  }

  @Override
  protected void release() {
    stopped = true;
  }

  @Override
  protected @Nullable FixDemand demand() {
    return access.decision() == null || access.isRefused()
        ? null
        : new FixDemand(Qos.NONE, false, access.view().content().hasPlace());
  }

  @Override
  protected void locationChanged() {
    GpmPermission gpm = access.gpm();
    if (gpm == null) {
      wake();
    } else {
      gpm.askFirst(this::reportIfChanged);
    }
  }

  @Override
  protected void rulesOutdated() {}

  @Override
  protected void rulesArrived() {
    if (stopped) {
      return;
    }
    access.decide(now());
    target.rules().followChanges();
    target.requestFixes(this::demand);
    GpmPermission gpm = access.gpm();
    if (gpm != null && reported == null && access.decision() == null) {
      // After a restart, the next fix must not replace the stored one unseen.
      gpm.askAfterRestart(this::reportIfChanged);
      wakeBy(now().plus(GPM_INTERVAL));
    } else {
      wake();
    }
  }

  @Override
  protected void wake() {
    if (stopped) {
      return;
    }
    GpmPermission gpm = access.gpm();
    if (gpm != null) {
      gpm.ask(this::reportIfChanged);
      wakeBy(now().plus(GPM_INTERVAL));
      return;
    }
    if (DeadlineTimer.isDue(access.lapsesAt(), now())) {
      access.decide(now());
    }
    reportIfChanged();
    wakeBy(access.lapsesAt());
  }

  private void reportIfChanged() {
    if (stopped) {
      return;
    }
    View view = access.view();
    if (view.content().fix() != null && shown.source() == null && confirmed.source() == null) {
      storeAsShown(view);
      return;
    }
    boolean grantChanged = grantsHaveChanged() || !access.stillGrants(shown);
    List<View> earlier = interrupted;
    interrupted = List.of();
    if (earlier.stream().allMatch(access::stillGrants)) {
      for (View each : earlier) {
        report(each, grantChanged);
        grantChanged = false;
      }
      skippedMove |= earlier.size() >= MAX_UNCONFIRMED;
    } else {
      grantChanged = true;
    }
    boolean isDue = !view.content().equals(reported) || DeadlineTimer.isDue(reportBy, now());
    if (grantChanged || (isDue && unconfirmed.size() < MAX_UNCONFIRMED)) {
      report(view, grantChanged);
    } else {
      skippedMove |= isDue;
    }
    wakeBy(unconfirmed.size() < MAX_UNCONFIRMED ? reportBy : null);
  }

  /** A NOTIFY that waits may rest on any earlier report, and only the last is kept to check. */
  private boolean grantsHaveChanged() {
    Decision before = lastDecision;
    Decision current = access.decision();
    lastDecision = current;
    return shown.source() != null
        && before != null
        && current != null
        && !before.equals(current)
        && !before.describeGrants().equals(current.describeGrants());
  }

  /** Before the first fix is reported, so that a record with none means that none was. */
  private void storeAsShown(View first) {
    shown = first;
    target
        .state()
        .commitAsItIs(
            stored -> {
              if (stored) {
                target.executor().next(this::reportIfChanged);
              } else {
                shown = View.NOTHING;
                wakeBy(now().plus(TargetRules.RETRY));
              }
            });
  }

  private void report(View view, boolean grantChanged) {
    reported = view.content();
    reportBy = now().plus(LONGEST_SILENCE);
    if (reported.fix() != null || grantChanged) {
      shown = reported.fix() == null ? View.NOTHING : view;
    }
    unconfirmed.addLast(view);
    View passedOn = shown;
    boolean afterGap = skippedMove;
    skippedMove = false;
    lastReport =
        target
            .messenger()
            .send(
                new TargetMessage.RangeReport(
                    home, subscription, target.id(), reported.fix(), grantChanged, afterGap))
            .thenAccept(answer -> answered(answer, passedOn));
  }

  private void answered(Message answer, View passedOn) {
    // A stored report that has been confirmed would be made again after a restart.
    if (storedUnconfirmed || !passedOn.grant().equals(confirmed.grant())) {
      target.state().markDirty();
    }
    confirmed = passedOn;
    boolean wasBehind = unconfirmed.size() >= MAX_UNCONFIRMED;
    unconfirmed.removeFirst();
    if (answer.equals(Refused.NO_SUCH_DIALOG)) {
      stop();
    } else if (wasBehind) {
      target.executor().inTurn(this::wake);
    }
  }

  private void wakeBy(@Nullable Instant deadline) {
    target.watches().wakeBy(this, deadline);
  }

  private Instant now() {
    return target.executor().now();
  }
}
