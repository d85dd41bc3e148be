package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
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
import org.locsip.notifier.rls.Feed;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.rls.Offer;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * A list's end of a member that this server or its cluster serves. It lives on the list's thread,
 * and calls the {@link Member} at the Target.
 */
final class MemberFeed implements Feed {
  /** The list ends its members itself. This is for one whose last call was lost in a crash. */
  static final Duration OUTLASTS_LIST = Duration.ofMinutes(10);

  private final Targets targets;
  private final FlattenedList.Member member;
  private final Listener listener;
  private @Nullable Joined joined;
  private @Nullable Instant polledFor;
  private boolean stopped;

  /** How it stands while there is no subscription, and whether the list is yet to hear that. */
  private @Nullable Instance standing;

  private boolean standingIsNews;
  private boolean asked;

  /** Counts the recalls. The sender's thread reads it, to see if an offer still stands. */
  private final AtomicInteger recalls = new AtomicInteger();

  /** The member's shard at the last poll, if this node served it. */
  private @Nullable Shard polledAt;

  /** The list, once this feed has been told of it. */
  private static final class Joined {
    private final ShardKey thread;
    private final Shard shard;
    private final DeadlineTimer retry;
    private final boolean fetch;
    private ListSubscription list;

    Joined(
        ShardKey thread, Shard shard, DeadlineTimer retry, ListSubscription list, boolean fetch) {
      this.thread = thread;
      this.shard = shard;
      this.retry = retry;
      this.list = list;
      this.fetch = fetch;
    }

    DialogId id() {
      return list.dialog().id();
    }
  }

  MemberFeed(Targets targets, FlattenedList.Member member, Listener listener) {
    this.targets = targets;
    this.member = member;
    this.listener = listener;
  }

  private void join(ListSubscription list, boolean fetch) {
    ShardKey thread = ShardKey.of(list.dialog().id());
    Shard shard = targets.shardOf(thread);
    if (joined != null) {
      joined.list = list;
    } else if (shard != null) {
      DeadlineTimer retry = new DeadlineTimer(targets.outside.scheduler(), thread, this::ask);
      joined = new Joined(thread, shard, retry, list, fetch);
      shard.feeds.put(new Shard.Seat(joined.id(), member.id()), this);
    }
  }

  @Override
  public void poll(ListSubscription list) {
    // Each SUBSCRIBE to the list is a new try at a member who refused.
    boolean renewed = !list.terms().requested().equals(polledFor);
    polledFor = list.terms().requested();
    join(list, list.isFetch());
    asked = true;
    if (standing != null && !renewed) {
      tell(standing);
    } else {
      ask();
    }
  }

  private void ask() {
    if (joined != null && !stopped) {
      polledAt = targets.shardOf(member.id());
      call(
          id ->
              new TargetMessage.Poll(
                  wanted(Objects.requireNonNull(joined)), listener.wantsLatestOnly()));
    }
  }

  private Subscription wanted(Joined to) {
    Dialog dialog = to.list.dialog();
    SubscriptionParameters terms = to.list.terms();
    return Subscription.wanted(
        targets.outside,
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
        to.list.watcher(),
        to.list,
        new SubscriptionParameters(
            terms.requested(),
            to.fetch ? terms.requested() : terms.expires().plus(OUTLASTS_LIST),
            terms.filters(),
            terms.qos(),
            Rates.NONE,
            null,
            false,
            terms.key()));
  }

  @Override
  public void pull() {
    asked = true;
    if (standing == null) {
      call(id -> new TargetMessage.Pull(member.id(), id, listener.wantsLatestOnly()));
    } else if (standingIsNews) {
      tell(standing);
    } else {
      offer(null);
    }
  }

  @Override
  public void resume(ListSubscription list) {
    join(list, false);
    call(id -> new TargetMessage.Resume(member.id(), id));
  }

  @Override
  public void stop() {
    call(id -> new TargetMessage.Stop(member.id(), id));
    if (joined != null) {
      joined.shard.feeds.remove(new Shard.Seat(joined.id(), member.id()), this);
    }
    leave();
  }

  @Override
  public void leave() {
    stopped = true;
    // No recall can reach it from here.
    recalls.incrementAndGet();
    if (joined != null) {
      joined.retry.cancel();
    }
  }

  private void call(Function<DialogId, TargetMessage.ToMember> make) {
    if (joined != null && !stopped) {
      TargetMessage.ToMember call = make.apply(joined.id());
      var unused =
          joined.shard.links.call(joined.thread, call).thenAccept(answer -> answered(call, answer));
    }
  }

  private void answered(TargetMessage.ToMember call, Message answer) {
    if (stopped || joined == null || !(answer instanceof Refused refused)) {
      return;
    }
    if (call instanceof TargetMessage.Poll) {
      if (refused.retryAfter() != null) {
        joined.retry.ringBy(targets.outside.scheduler().now().plus(refused.retryAfter()));
      }
      Instance next = refused.kind() == Refused.Kind.FORBIDDEN ? Member.REJECTED : Instance.PENDING;
      if (asked || !next.equals(standing)) {
        tell(next);
      }
    } else if (call instanceof TargetMessage.Pull) {
      offer(null);
    }
  }

  private void tell(Instance next) {
    standing = next;
    standingIsNews = !asked;
    if (asked) {
      offer(new Offer(next, () -> true, this::settleStanding));
    } else {
      listener.hasNews();
    }
  }

  private void settleStanding(boolean delivered) {
    if (!delivered && standing != null && !stopped) {
      tell(standing);
    }
  }

  private void offer(@Nullable Offer offer) {
    asked = false;
    listener.offer(offer);
  }

  /** Acts on the member's call. */
  void hear(TargetMessage.ToList call) {
    if (call instanceof TargetMessage.Recall) {
      recalls.incrementAndGet();
      return;
    }
    standing = null;
    if (!(call instanceof TargetMessage.Offered offered)) {
      listener.hasNews();
    } else if (offered.instance() == null) {
      offer(null);
    } else {
      int recalled = recalls.get();
      // A fetch from this node is not stored, so no other node would recall it.
      Shard needed = joined != null && joined.fetch ? polledAt : null;
      offer(
          new Offer(
              offered.instance(),
              () ->
                  recalls.get() == recalled
                      && (needed == null || needed.equals(targets.shardOf(member.id()))),
              delivered -> settle(offered, delivered)));
    }
  }

  private void settle(TargetMessage.Offered offered, boolean delivered) {
    if (delivered && Member.REJECTED.equals(offered.instance())) {
      standing = Member.REJECTED;
      standingIsNews = false;
    }
    call(id -> new TargetMessage.Settle(member.id(), id, offered.offer(), delivered));
  }
}
