package org.locsip.notifier;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Dereference;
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
import org.locsip.notifier.presence.MessageDispatcher;
import org.locsip.notifier.presence.PersonalTargetState;
import org.locsip.notifier.presence.PresenceSubscriptions;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.LocalMemberSource;
import org.locsip.notifier.rls.LocalTargets;
import org.locsip.notifier.rls.MemberSource;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.Targets;
import org.locsip.policy.Watcher;

/**
 * The Location Server's core (LOCSIP 5.2). Any thread may call it, and no call blocks. A request is
 * answered through its {@code reply}, before any NOTIFY that it causes. Only the first answer
 * counts.
 */
public final class Notifier implements ShardHandler, LocalTargets {
  private final NotifierContext context;
  private final Targets targets;
  private final PresenceSubscriptions subscriptions;
  private final MessageDispatcher messages;

  public Notifier(NotifierContext context) {
    this.context = context;
    targets = new Targets(context);
    subscriptions = new PresenceSubscriptions(targets);
    messages = new MessageDispatcher(targets, subscriptions);
  }

  /** A new subscription, or with no lifetime a one-time fetch. */
  public void subscribe(
      Dialog dialog,
      UserId target,
      String entity,
      Watcher watcher,
      SubscribeRequest asked,
      Consumer<Outcome> reply) {
    SubscriptionParameters parameters;
    try {
      parameters = asked.after(null, context.policy().maxRate(), context.scheduler().now());
    } catch (InvalidDocumentException e) {
      reply.accept(Refused.unacceptable(e));
      return;
    }
    if (!dialog.isEmergency() && isOverloaded(ShardKey.of(target))) {
      reply.accept(Refused.OVERLOADED);
      return;
    }
    subscriptions.subscribe(
        new Subscription(
            ThreadLocalRandom.current().nextLong(),
            dialog,
            target,
            entity,
            watcher,
            context.policy().bypassesRules(dialog, watcher),
            SubscriptionEncryption.applies(context, watcher, parameters),
            null,
            parameters),
        reply);
  }

  /** A refresh, or with no lifetime the end of the subscription. */
  public void refresh(RefreshRequest refresh, SubscribeRequest asked, Consumer<Outcome> reply) {
    subscriptions.refresh(refresh, asked, reply);
  }

  /** Aborts the subscriptions whose location URI has ended. */
  public void endDereferences(Predicate<Dereference> hasEnded) {
    subscriptions.endDereferences(hasEnded);
  }

  /** A live subscription, or null. */
  public @Nullable Subscription find(DialogId dialog) {
    return subscriptions.find(dialog);
  }

  /**
   * The answer to a request in a dialog that has not been found. It may only have left this node.
   */
  public Refused absenceOf(DialogId dialog) {
    return subscriptions.absenceOf(dialog);
  }

  public void publish(PublishRequest publish, Consumer<Outcome> reply) {
    if (publish.content() != null
        && !publish.emergency()
        && isOverloaded(ShardKey.of(publish.target()))) {
      reply.accept(Refused.OVERLOADED);
    } else {
      targets.serve(publish.target(), reply, target -> target.compositor().publish(publish, reply));
    }
  }

  @Override
  public MemberSource memberSource(FlattenedList.Member member, MemberSource.Listener listener) {
    return new LocalMemberSource(targets, member, listener);
  }

  @Override
  public boolean isOverloaded(ShardKey key) {
    return targets.isOverloaded(key);
  }

  /**
   * Call it when a user's rules, or a list that they refer to, have changed. Once the result is
   * complete, no new NOTIFY from this node's Targets follows the old ones.
   */
  public CompletableFuture<Void> rulesChanged(UserId owner) {
    return CompletableFuture.allOf(
        targets.governedBy(owner).map(this::outdateRules).toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<Void> outdateRules(UserId id) {
    CompletableFuture<CompletableFuture<Void>> safe = new CompletableFuture<>();
    // Whoever takes the Target over fetches its rules afresh.
    targets.visit(
        id,
        true,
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
    Scheduler scheduler = context.scheduler();
    var unused =
        context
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

  /** Has every watched Target fetch its rules again, as word of a change may have been lost. */
  public void revalidateAll() {
    targets.all().forEach(Target::revalidateLater);
  }

  /** An outside XDMS may hold new rules. The old ones apply until they are here. */
  public void revalidate(UserId owner) {
    targets
        .governedBy(owner)
        .forEach(id -> targets.visit(id, false, moved -> {}, Target::revalidate));
  }

  /** Each node must be told of all revoked sources, whichever Targets it has. */
  public void withdraw(List<String> sources) {
    targets.withdraw(sources);
  }

  public PersonalState personalState() {
    return new PersonalTargetState(targets);
  }

  public Inspector inspector() {
    return new Inspector(targets);
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    return targets.restore(shard, records, subscriptions::restore);
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return targets.release(shard);
  }

  @Override
  public CompletionStage<Message> receive(Message message) {
    CompletableFuture<Message> answer = new CompletableFuture<>();
    boolean isNewWork =
        message instanceof TargetMessage.Located
            || (message instanceof TargetMessage.Locate locate
                && locate.emergency() != TargetMessage.Locate.Emergency.CERTIFIED);
    if (isNewWork && isOverloaded(((TargetMessage) message).key())) {
      answer.complete(Refused.OVERLOADED);
    } else {
      messages.dispatch((TargetMessage) message, answer::complete);
    }
    return answer;
  }

  /** From now on, a Target that cannot fetch its changed rules waits for its next start. */
  public void beginStop() {
    targets.beginStop();
  }

  /** Stores what the watchers have been sent, so that the next start repeats none of it. */
  public CompletableFuture<Void> flush() {
    return CompletableFuture.allOf(
        targets.all().map(Target::flush).toArray(CompletableFuture<?>[]::new));
  }

  /** The Targets that have a publication, a subscription or a request in hand. */
  int targetCount() {
    return targets.size();
  }
}
