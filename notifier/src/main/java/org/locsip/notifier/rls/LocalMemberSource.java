package org.locsip.notifier.rls;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.Shard;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.notifier.targets.Targets;
import org.locsip.policy.Watcher;

/**
 * A list's end of a member that this server or its cluster serves. It lives on the list's thread,
 * and sends messages to the member's subscription at its Target.
 */
public final class LocalMemberSource implements MemberSource, Shard.MemberEndpoint {
  private final Targets targets;
  private final FlattenedList.Member member;
  private final Listener listener;
  private @Nullable Attachment attachment;
  private @Nullable Instant polledFor;
  private boolean stopped;

  /** Its state while there is no subscription, and whether the list has yet to learn that. */
  private @Nullable Instance fallback;

  private boolean fallbackIsNews;
  private boolean asked;

  /** Counts the recalls. The sender's thread reads it, to see if an offer still stands. */
  private final AtomicInteger recalls = new AtomicInteger();

  /** The member's shard at the last poll, if this node served it. */
  private @Nullable Shard polledAt;

  /** The list, once this source has been told of it. */
  private static final class Attachment {
    private final ShardKey key;
    private final Shard shard;
    private final DeadlineTimer retry;
    private final boolean fetch;
    private ListSubscription list;

    Attachment(
        ShardKey key, Shard shard, DeadlineTimer retry, ListSubscription list, boolean fetch) {
      this.key = key;
      this.shard = shard;
      this.retry = retry;
      this.list = list;
      this.fetch = fetch;
    }

    DialogId id() {
      return list.dialog().id();
    }
  }

  public LocalMemberSource(Targets targets, FlattenedList.Member member, Listener listener) {
    this.targets = targets;
    this.member = member;
    this.listener = listener;
  }

  private void attach(ListSubscription list, boolean fetch) {
    ShardKey key = ShardKey.of(list.dialog().id());
    Shard shard = targets.shardOf(key);
    if (attachment != null) {
      attachment.list = list;
    } else if (shard != null) {
      DeadlineTimer retry = new DeadlineTimer(targets.context().scheduler(), key, this::ask);
      attachment = new Attachment(key, shard, retry, list, fetch);
      shard.addMember(attachment.id(), member.id(), this);
    }
  }

  @Override
  public void poll(ListSubscription list) {
    // Each SUBSCRIBE to the list is a new try at a member who refused.
    boolean renewed = !list.parameters().requested().equals(polledFor);
    polledFor = list.parameters().requested();
    attach(list, list.isFetch());
    asked = true;
    if (fallback != null && !renewed) {
      report(fallback);
    } else {
      ask();
    }
  }

  private void ask() {
    if (attachment != null && !stopped) {
      polledAt = targets.shardOf(ShardKey.of(member.id()));
      send(
          id ->
              new TargetMessage.SubscribeMember(
                  wanted(Objects.requireNonNull(attachment)), listener.wantsLatestOnly()));
    }
  }

  private Subscription wanted(Attachment to) {
    Dialog dialog = to.list.dialog();
    SubscriptionParameters parameters = to.list.parameters();
    NotifierContext context = targets.context();
    Watcher watcher = to.list.watcher();
    return new Subscription(
        ThreadLocalRandom.current().nextLong(),
        new Dialog(
            dialog.id(),
            "",
            "",
            "",
            List.of(),
            "",
            dialog.priority(),
            dialog.chargingVector(),
            0,
            0),
        member.id(),
        member.uri(),
        watcher,
        context.policy().bypassesRules(dialog, watcher),
        to.list.encrypted() || SubscriptionEncryption.applies(context, watcher, parameters),
        to.list.subject().id(),
        new SubscriptionParameters(
            parameters.requested(),
            to.fetch
                ? parameters.requested()
                : parameters.expires().plus(Subscription.MEMBER_GRACE),
            parameters.filters(),
            parameters.qos(),
            Rates.NONE,
            null,
            false,
            parameters.key()));
  }

  @Override
  public void pull() {
    asked = true;
    if (fallback == null) {
      send(id -> new TargetMessage.Pull(member.id(), id, listener.wantsLatestOnly()));
    } else if (fallbackIsNews) {
      report(fallback);
    } else {
      offer(null);
    }
  }

  @Override
  public void resume(ListSubscription list) {
    attach(list, false);
    send(id -> new TargetMessage.Resume(member.id(), id));
  }

  @Override
  public void stop() {
    send(id -> new TargetMessage.Stop(member.id(), id));
    if (attachment != null) {
      attachment.shard.removeMember(attachment.id(), member.id(), this);
    }
    leave();
  }

  @Override
  public void leave() {
    stopped = true;
    // No recall can reach it from here.
    recalls.incrementAndGet();
    if (attachment != null) {
      attachment.retry.cancel();
    }
  }

  private void send(Function<DialogId, TargetMessage.ToMember> make) {
    if (attachment != null && !stopped) {
      TargetMessage.ToMember message = make.apply(attachment.id());
      var unused =
          attachment
              .shard
              .links()
              .send(attachment.key, message)
              .thenAccept(answer -> answered(message, answer));
    }
  }

  private void answered(TargetMessage.ToMember message, Message answer) {
    if (stopped || attachment == null || !(answer instanceof Refused refused)) {
      return;
    }
    if (message instanceof TargetMessage.SubscribeMember) {
      if (refused.retryAfter() != null) {
        attachment.retry.fireBy(targets.context().scheduler().now().plus(refused.retryAfter()));
      }
      Instance next =
          refused.kind() == Refused.Kind.FORBIDDEN ? Instance.REJECTED : Instance.PENDING;
      if (asked || !next.equals(fallback)) {
        report(next);
      }
    } else if (message instanceof TargetMessage.Pull) {
      offer(null);
    }
  }

  private void report(Instance next) {
    fallback = next;
    fallbackIsNews = !asked;
    if (asked) {
      offer(new Offer(next, () -> true, this::settleFallback));
    } else {
      listener.hasNews();
    }
  }

  private void settleFallback(Delivery delivery) {
    if (!delivery.wasAnswered() && fallback != null && !stopped) {
      report(fallback);
    }
  }

  private void offer(@Nullable Offer offer) {
    asked = false;
    listener.offer(offer);
  }

  @Override
  public void receive(TargetMessage.ToList message) {
    if (message instanceof TargetMessage.Recall) {
      recalls.incrementAndGet();
      return;
    }
    fallback = null;
    if (!(message instanceof TargetMessage.Offered offered)) {
      listener.hasNews();
    } else if (offered.instance() == null) {
      offer(null);
    } else {
      int recalled = recalls.get();
      // A fetch from this node is not stored, so no other node would recall it.
      Shard needed = attachment != null && attachment.fetch ? polledAt : null;
      offer(
          new Offer(
              offered.instance(),
              () ->
                  recalls.get() == recalled
                      && (needed == null
                          || needed.equals(targets.shardOf(ShardKey.of(member.id())))),
              delivery -> settle(offered, delivery)));
    }
  }

  private void settle(TargetMessage.Offered offered, Delivery delivery) {
    if (delivery.wasAnswered() && Instance.REJECTED.equals(offered.instance())) {
      fallback = Instance.REJECTED;
      fallbackIsNews = false;
    }
    send(id -> new TargetMessage.Settle(member.id(), id, offered.offer(), delivery));
  }
}
