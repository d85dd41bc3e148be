package org.locsip.notifier.rls;

import java.math.BigInteger;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Instance;

/** One member's place in a live list. It brings what the feed says over to the list's thread. */
final class MemberSlot implements Feed.Listener {
  private static final Offer PENDING = new Offer(Instance.PENDING, () -> true, delivered -> {});

  final Feed feed;
  FlattenedList.Member member;
  BigInteger toldHash = BigInteger.ZERO;

  /** When the watcher got this member's last state, if a filter had fired for it. */
  @Nullable Instant crossingTold;

  private final LiveList list;
  private boolean dismissed;

  /** An offer that missed its round. Asked for anew, it would be as late for the next. */
  private @Nullable Offer late;

  private Instant lateSince = Instant.MIN;

  MemberSlot(LiveList list, FlattenedList.Member member) {
    this.list = list;
    this.member = member;
    this.feed = list.feedFor(member, this);
  }

  boolean isRemote() {
    return feed instanceof RemoteFeed;
  }

  /** What a full state says of a member that has not answered in time. */
  Offer fallback() {
    return feed instanceof RemoteFeed remote ? remote.fallback() : PENDING;
  }

  /** False if what was stored is of no use, as the member is served here now. */
  boolean restore(RemoteMemberRecord stored) {
    if (feed instanceof RemoteFeed remote) {
      remote.restore(stored);
    }
    return isRemote();
  }

  /** False if the offer is to go back, as it costs nothing to ask a far member's feed again. */
  boolean keep(Offer offer, Instant now) {
    if (dismissed || isRemote()) {
      return false;
    }
    handBack();
    late = offer;
    lateSince = now;
    return true;
  }

  /** Asks for the present state. */
  void poll(ListSubscription terms) {
    handBack();
    feed.poll(terms);
  }

  /** Asks for the next news, unless that is here already and came after {@code stale}. */
  void pull(Instant stale) {
    Offer kept = late;
    if (kept != null && lateSince.isAfter(stale) && kept.claim().getAsBoolean()) {
      late = null;
      offer(kept);
    } else {
      handBack();
      feed.pull();
    }
  }

  void leave() {
    feed.leave();
    handBack();
  }

  private void handBack() {
    Offer kept = late;
    late = null;
    if (kept != null) {
      kept.settle().accept(false);
    }
  }

  boolean isDismissed() {
    return dismissed;
  }

  void dismiss() {
    dismissed = true;
    feed.stop();
    handBack();
  }

  @Override
  public void accepted() {
    list.post(list::memberAccepted);
  }

  @Override
  public void hasNews() {
    list.post(() -> list.hasNews(this));
  }

  @Override
  public void offer(@Nullable Offer offer) {
    list.offered(this, offer);
  }

  @Override
  public boolean wantsLatestOnly() {
    return list.wantsLatestOnly();
  }
}
