package org.locsip.notifier.list;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** One member's place in a live list. It brings what the feed says over to the list's thread. */
final class Seat implements Feed.Listener {
  private static final Offer PENDING = new Offer(Instance.PENDING, () -> true, delivered -> {});

  final Feed feed;
  Roster.Member member;
  BigInteger toldHash = BigInteger.ZERO;

  private final LiveList list;
  private boolean dismissed;

  Seat(LiveList list, Roster.Member member) {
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
  boolean restore(FarMember stored) {
    if (feed instanceof RemoteFeed remote) {
      remote.restore(stored);
    }
    return isRemote();
  }

  boolean isDismissed() {
    return dismissed;
  }

  void dismiss() {
    dismissed = true;
    feed.stop();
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
