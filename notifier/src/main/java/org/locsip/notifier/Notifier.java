package org.locsip.notifier;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.rls.Feed;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Watcher;

/**
 * The Location Server's core (LOCSIP 5.2). Any thread may call it, and none is made to wait. A
 * request is answered through its {@code reply}, before any NOTIFY that it causes. Only the first
 * answer counts.
 */
public final class Notifier implements ShardHandler {

  private final NotifierContext outside;
  private final Targets targets;

  public Notifier(NotifierContext outside) {
    this.outside = outside;
    this.targets = new Targets(outside);
  }

  /** A new subscription, or with no lifetime a one-time fetch. */
  public void subscribe(
      Dialog dialog,
      UserId target,
      String entity,
      Watcher watcher,
      SubscribeRequest asked,
      Consumer<Outcome> reply) {
    SubscriptionParameters terms;
    try {
      terms = asked.after(null, outside.policy().maxRate(), outside.scheduler().now());
    } catch (InvalidDocumentException e) {
      reply.accept(new Refused(Refused.Kind.UNACCEPTABLE_DOCUMENT, String.valueOf(e.getMessage())));
      return;
    }
    Subscription wanted =
        Subscription.wanted(outside, dialog, target, entity, watcher, null, terms);
    if (!dialog.isEmergency() && isOverloaded(ShardKey.of(target))) {
      reply.accept(Refused.OVERLOADED);
    } else if (wanted.isUrgent()) {
      targets.runFirst(target, reply, found -> SubscriptionAuthorizer.admit(found, wanted, reply));
    } else {
      targets.run(target, reply, found -> SubscriptionAuthorizer.admit(found, wanted, reply));
    }
  }

  /** A refresh, or with no lifetime the end of the subscription. */
  public void refresh(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    LiveSubscription live = targets.dialogs.get(refresh.dialog());
    if (live == null) {
      reply.accept(absenceOf(refresh.dialog()));
      return;
    }
    targets.serve(
        live.target.id(),
        reply,
        target -> {
          LiveSubscription current = targets.dialogs.get(refresh.dialog());
          if (current == null) {
            reply.accept(Refused.NO_SUCH_DIALOG);
          } else {
            Renewal.refresh(current, refresh, asked, reply);
          }
        });
  }

  /** A live subscription, or null. */
  public @Nullable Subscription find(DialogId dialog) {
    LiveSubscription live = targets.dialogs.get(dialog);
    return live == null ? null : live.record();
  }

  /**
   * The answer to a request in a dialog that has not been found. It may only have left this node.
   */
  public Refused absenceOf(DialogId dialog) {
    boolean here = outside.cluster().serves(Shards.of(ShardKey.of(dialog)));
    return here ? Refused.NO_SUCH_DIALOG : Refused.MOVED;
  }

  /** A list's member, which starts when it is first polled. */
  public Feed feed(FlattenedList.Member member, Feed.Listener listener) {
    return new MemberFeed(targets, member, listener);
  }

  public void publish(PublishRequest publish, Consumer<Outcome> reply) {
    if (publish.content() != null
        && !publish.emergency()
        && isOverloaded(ShardKey.of(publish.target()))) {
      reply.accept(Refused.OVERLOADED);
    } else {
      targets.serve(
          publish.target(), reply, target -> target.publications().publish(publish, reply));
    }
  }

  /** Whether new work for that Target or list is refused, unless it is an emergency. */
  public boolean isOverloaded(ShardKey target) {
    return outside.scheduler().isOverloaded(target)
        || targets.tally.writes.get() >= OverloadThresholds.MAX_UNCONFIRMED_WRITES;
  }

  /**
   * Tells that a user's rules, or a list that they refer to, have changed. Once the result is
   * complete, no new NOTIFY from this node's Targets follows the old ones.
   */
  public CompletableFuture<Void> rulesChanged(UserId owner) {
    return CompletableFuture.allOf(
        targets.following(owner).map(this::outdate).toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<Void> outdate(UserId id) {
    CompletableFuture<CompletableFuture<Void>> safe = new CompletableFuture<>();
    // Whoever takes the Target over fetches its rules afresh.
    targets.runFirst(
        id,
        refused -> safe.complete(CompletableFuture.completedFuture(null)),
        target -> safe.complete(target.rulesChanged()));
    return safe.thenCompose(Function.identity());
  }

  /**
   * Follows {@link #rulesChanged} on every node. If the Target was between two nodes then, what it
   * had passed to lists and other Targets is taken back only once its next node serves it.
   */
  public CompletableFuture<Void> confirmRules(UserId owner) {
    CompletableFuture<Void> confirmed = new CompletableFuture<>();
    confirm(owner, true, confirmed);
    return confirmed;
  }

  private void confirm(UserId owner, boolean withAlias, CompletableFuture<Void> confirmed) {
    Scheduler scheduler = outside.scheduler();
    var unused =
        outside
            .cluster()
            .ask(Shards.of(owner), new TargetMessage.ConfirmRules(owner))
            .whenComplete(
                (answer, failure) -> {
                  if (withAlias && answer instanceof TargetMessage.ConfirmRules next) {
                    confirm(next.to(), false, confirmed);
                  } else if (answer instanceof TargetMessage.ConfirmRules
                      || Message.DONE.equals(answer)) {
                    confirmed.complete(null);
                  } else if (!confirmed.isDone()) {
                    scheduler.runAt(
                        scheduler.now().plus(MessageLinks.RETRY),
                        ShardKey.of(owner),
                        () -> confirm(owner, withAlias, confirmed));
                  }
                });
  }

  /** Has every watched Target fetch its rules again, as news of a change may have been lost. */
  public void revalidateAll() {
    targets
        .all()
        .forEach(
            target -> outside.scheduler().run(ShardKey.of(target.id()), target.rules()::doubt));
  }

  /** Tells that an outside XDMS may hold new rules. The old ones apply until they are here. */
  public void revalidate(UserId owner) {
    targets
        .following(owner)
        .forEach(
            id ->
                targets.run(
                    id,
                    moved -> {},
                    target -> {
                      target.rules().recheck();
                      target.landmarks().check();
                    }));
  }

  public Inspector inspector() {
    return new Inspector(targets);
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    return targets.restore(shard, records);
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return targets.release(shard);
  }

  @Override
  public CompletionStage<Message> receive(Message message) {
    CompletableFuture<Message> answer = new CompletableFuture<>();
    if (message instanceof TargetMessage.Located located
        && isOverloaded(ShardKey.of(located.to()))) {
      answer.complete(Refused.OVERLOADED);
    } else {
      MessageDispatcher.connect(targets, (TargetMessage) message, answer::complete);
    }
    return answer;
  }

  /** Stores what the watchers have been told, so that the next start repeats none of it. */
  public CompletableFuture<Void> flush() {
    return CompletableFuture.allOf(
        targets.all().map(this::flush).toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<Boolean> flush(Target target) {
    CompletableFuture<CompletionStage<Boolean>> write = new CompletableFuture<>();
    Runnable skip = () -> write.complete(CompletableFuture.completedFuture(false));
    outside
        .scheduler()
        .run(
            ShardKey.of(target.id()),
            () -> {
              if (target.rules().isOutdated()) {
                skip.run();
              } else {
                target.turns().next(() -> write.complete(target.checkpoints().flush()), skip);
              }
            });
    return write.thenCompose(Function.identity());
  }

  /** The Targets that have a publication, a subscription or a request in hand. */
  int targetCount() {
    return targets.size();
  }
}
