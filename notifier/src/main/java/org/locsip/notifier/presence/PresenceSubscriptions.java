package org.locsip.notifier.presence;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterSet;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.event.DialogRegistry;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.TargetRules;
import org.locsip.notifier.targets.Targets;
import org.locsip.policy.Decision;

/** Admits, finds and restores the subscriptions to this node's Targets (LOCSIP 5.2.1). */
public final class PresenceSubscriptions {
  /** A fixed time, since the true one would reveal when other watchers' subscriptions end. */
  private static final Duration RETRY_WHEN_FULL = Duration.ofMinutes(1);

  private final Targets targets;
  private final NotifierContext context;
  private final NotificationSink dialogSink;
  private final DialogRegistry<PresenceSubscription> dialogs = new DialogRegistry<>();
  private final PositionIndexes positions = new PositionIndexes();

  /** The dialogs that were made through location URIs, and some of those that have ended. */
  private final Set<DialogId> dereferences = ConcurrentHashMap.newKeySet();

  public PresenceSubscriptions(Targets targets) {
    this.targets = targets;
    context = targets.context();
    dialogSink = context.dialogSink(false);
  }

  /** From any thread: a new subscription in a dialog of its own. */
  public void subscribe(Subscription wanted, Consumer<Outcome> reply) {
    subscribe(wanted, dialogSink, reply);
  }

  private void subscribe(Subscription wanted, NotificationSink sink, Consumer<Outcome> reply) {
    Charges charges = context.onlineCharges(wanted);
    if (charges == null) {
      admit(wanted, sink, reply);
      return;
    }
    // A blocked watcher is not debited. The Target goes on while credit is asked, so its rules are
    // applied once more afterwards.
    Duration lifetime = wanted.parameters().lifetime();
    Consumer<Decision> pay =
        unused ->
            charges.whenPaid(
                Chargeable.Kind.SUBSCRIPTION, lifetime, reply, paid -> admit(wanted, sink, paid));
    targets.visit(
        wanted.target(), wanted.isUrgent(), reply, target -> authorize(target, wanted, reply, pay));
  }

  private void admit(Subscription wanted, NotificationSink sink, Consumer<Outcome> reply) {
    // Nothing can refresh a one-time fetch, so it is not stored.
    DurableRecord.Copy copy =
        wanted.parameters().isFetch() ? DurableRecord.Copy.NEVER : DurableRecord.Copy.NOT_YET;
    targets.visit(
        wanted.target(),
        wanted.isUrgent(),
        reply,
        target ->
            authorize(
                target,
                wanted,
                reply,
                decision -> start(target, wanted, decision, copy, sink, reply)));
  }

  /** From any thread: an application's one-time fetch. */
  void locate(TargetMessage.Locate asked, Consumer<Message> reply) {
    Instant now = context.scheduler().now();
    DialogId id = new DialogId(KeyDerivation.randomTag(), "", "");
    Dialog urgent = Dialog.ofEmergencyRequest(id);
    boolean bypassesRules =
        asked.emergency() == TargetMessage.Locate.Emergency.CERTIFIED
            || (asked.emergency() != null
                && context.policy().bypassesRules(urgent, asked.watcher()));
    Subscription wanted =
        new Subscription(
            ThreadLocalRandom.current().nextLong(),
            bypassesRules ? urgent : Dialog.ofFeed(id),
            asked.to(),
            asked.to().uri(),
            asked.watcher(),
            bypassesRules,
            false,
            null,
            new SubscriptionParameters(
                now, now, FilterSet.EMPTY, asked.qos(), Rates.NONE, null, false, null));
    Consumer<Outcome> unlessAccepted =
        outcome -> {
          if (outcome instanceof Refused) {
            reply.accept(outcome);
          }
        };
    if (SubscriptionEncryption.applies(context, wanted)) {
      reply.accept(Refused.ONLY_ENCRYPTED);
    } else {
      subscribe(wanted, new AnswerSink(reply), unlessAccepted);
    }
  }

  /** A member of a list or a feed, which repeats its message if the answer is slow in coming. */
  void admitMember(
      Target target,
      Subscription wanted,
      DurableRecord.Copy copy,
      boolean latestOnly,
      Consumer<Outcome> reply) {
    authorize(
        target,
        wanted,
        reply,
        decision -> {
          if (PresenceSubscription.memberOf(target, wanted.dialog().id()) == null) {
            start(target, wanted, decision, copy, sinkFor(target, wanted, latestOnly), reply);
          } else {
            reply.accept(new Outcome.Subscribed(wanted.parameters().lifetime(), false));
          }
        });
  }

  PositionIndexes positions() {
    return positions;
  }

  /** From any thread. */
  public void refresh(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    Subscription known = find(refresh.dialog());
    if (known == null) {
      reply.accept(absenceOf(refresh.dialog()));
      return;
    }
    context.whenRefreshIsPaid(
        known, refresh, asked.expires(), reply, paid -> renew(known, refresh, asked, paid));
  }

  private void renew(
      Subscription known, RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    targets.serve(
        known.target(),
        reply,
        target -> {
          PresenceSubscription current = dialogs.find(refresh.dialog());
          if (current == null) {
            reply.accept(Refused.NO_SUCH_DIALOG);
          } else {
            current
                .engine()
                .refresh(
                    refresh,
                    asked.expires(),
                    reply,
                    (source, request) -> source.refresh(asked, request));
          }
        });
  }

  /** From any thread: the record of a live subscription, or null. */
  public @Nullable Subscription find(DialogId dialog) {
    PresenceSubscription found = dialogs.find(dialog);
    return found == null ? null : found.engine().record();
  }

  /** The answer to a request in a dialog that is not found. It may only have left this node. */
  public Refused absenceOf(DialogId dialog) {
    return context.cluster().serves(Shards.of(ShardKey.of(dialog)))
        ? Refused.NO_SUCH_DIALOG
        : Refused.MOVED;
  }

  /** Refuses a new subscription, or passes on the decision that admits it. */
  private void authorize(
      Target target, Subscription wanted, Consumer<Outcome> reply, Consumer<Decision> admitted) {
    Refused noKey = SubscriptionEncryption.faultIn(context, wanted);
    if (noKey != null) {
      reply.accept(noKey);
    } else if (wanted.bypassesRules()) {
      DecisionTrace.authorized(target, wanted, Decision.EMERGENCY);
      admitted.accept(Decision.EMERGENCY);
    } else {
      target
          .rules()
          .authorize(
              wanted.watcher(),
              reply,
              decision -> {
                DecisionTrace.authorized(target, wanted, decision);
                if (decision == null) {
                  reply.accept(TargetRules.UNAVAILABLE);
                } else if (decision.admitted()) {
                  admitted.accept(decision);
                } else {
                  target.audit(wanted.watcher(), AuditEvent.Verdict.REFUSED, decision.ruleIds());
                  reply.accept(Refused.BLOCKED);
                }
              });
    }
  }

  /** The limit is checked after the rules, so that it reveals nothing to a blocked watcher. */
  private void start(
      Target target,
      Subscription wanted,
      Decision decision,
      DurableRecord.Copy copy,
      NotificationSink sink,
      Consumer<Outcome> reply) {
    int limit = context.policy().maxSubscriptions();
    if (wanted.bypassesRules()) {
      target.audit(wanted.watcher(), AuditEvent.Verdict.EMERGENCY, List.of());
    } else if (target.subscriptionCount() < limit) {
      target.audit(wanted.watcher(), AuditEvent.Verdict.ADMITTED, decision.ruleIds());
    } else {
      String cause = "the Target is at its limit of " + limit + " subscriptions";
      reply.accept(new Refused(Refused.Kind.TARGET_FULL, cause, RETRY_WHEN_FULL));
      return;
    }
    new PresenceSubscription(target, wanted, decision, copy, sink, dialogs)
        .engine()
        .start(wanted.parameters().lifetime(), reply);
    noteDereference(wanted);
  }

  private void noteDereference(Subscription record) {
    if (record.dialog().dereference() != null) {
      dereferences.add(record.dialog().id());
    }
  }

  /** From any thread: aborts the subscriptions whose location URI has ended. */
  public void endDereferences(Predicate<Dereference> hasEnded) {
    dereferences.removeIf(id -> find(id) == null);
    for (DialogId id : dereferences) {
      Subscription live = find(id);
      if (live != null && hasEnded.test(Objects.requireNonNull(live.dialog().dereference()))) {
        targets.serve(live.target(), moved -> {}, target -> abort(id));
      }
    }
  }

  private void abort(DialogId id) {
    PresenceSubscription found = dialogs.find(id);
    if (found != null) {
      found.engine().handle(source -> source.abort(TerminationReason.NO_RESOURCE));
    }
  }

  /** See {@link Targets.WatchRestorer}. */
  public void restore(
      Target target,
      @Nullable TargetRecord saved,
      List<SubscriptionRecord> subscriptions,
      Set<Stored.Key> unclaimed) {
    Map<Long, Progress> progress = new HashMap<>();
    if (saved != null) {
      saved.progress().forEach(each -> progress.put(each.subscription(), each));
      saved.rangeWatches().forEach(each -> RangeWatch.restore(target, each));
    }
    for (SubscriptionRecord stored : subscriptions) {
      Subscription record = stored.subscription().under(context.policy());
      NotificationSink sink = sinkFor(target, record, false);
      new PresenceSubscription(target, record, null, DurableRecord.Copy.PRESENT, sink, dialogs)
          .restore(stored, progress.get(record.number()), unclaimed);
      noteDereference(record);
    }
  }

  /** The sink of a subscription that may be stored, and so must get the same after a restart. */
  private NotificationSink sinkFor(Target target, Subscription record, boolean latestOnly) {
    DialogId id = record.dialog().id();
    if (record.list() == null) {
      return dialogSink;
    }
    return record.dialog().isOfFeed()
        ? new FeedSink(target, id, positions)
        : new ListMemberSink(target.messenger(), id, target.id(), record.number(), latestOnly);
  }
}
