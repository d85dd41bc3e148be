package org.locsip.notifier.rls;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Stored;

/** One member's place in a live list. It passes on what its source says, and keeps a late offer. */
final class MemberSlot implements MemberSource.Listener {
  private static final Offer PENDING = new Offer(Instance.PENDING, () -> true, delivery -> {});

  /** The list's side. Any thread may call it. See {@link MemberSource.Listener}. */
  interface Listener {
    void memberAccepted();

    void hasNews(MemberSlot member);

    void offered(MemberSlot member, @Nullable Offer offer);

    boolean wantsLatestOnly();

    /** That member is a list elsewhere, and has gained or lost some of its own. */
    void membersChanged(MemberSlot member);
  }

  final MemberSource source;

  /** The member whose {@link NestedList} it is in, if it is not the list's own. */
  final @Nullable MemberSlot enclosing;

  /** How many NOTIFYs have had this member as a list, whose RLMI has versions of its own. */
  long nestedVersions;

  FlattenedList.Member member;
  BigInteger deliveredHash = BigInteger.ZERO;

  /** When the watcher got this member's last state, if a filter had fired for it. */
  @Nullable Instant crossingDelivered;

  /** The id of its last active instance, which a pending or terminated one keeps. */
  private long instanceId = 1;

  private final Listener list;
  private boolean removed;

  /** An offer that missed its batch. Asked for anew, it would be as late for the next. */
  private @Nullable Offer late;

  private Instant lateSince = Instant.MIN;

  MemberSlot(
      FlattenedList.Member member,
      @Nullable MemberSlot enclosing,
      Listener list,
      Function<MemberSlot, MemberSource> newSource) {
    this.enclosing = enclosing;
    this.list = list;
    this.member = member;
    this.source = newSource.apply(this);
  }

  String idOf(Instance instance) {
    instanceId = instance.id() == 0 ? instanceId : instance.id();
    return Long.toUnsignedString(instanceId, Character.MAX_RADIX);
  }

  boolean isRemote() {
    return source instanceof RemoteMemberSource;
  }

  /** Null for one that cannot be a list. */
  @Nullable NestedList nestedList() {
    return source instanceof RemoteMemberSource remote ? remote.nestedList() : null;
  }

  /** Its members, if it is a list elsewhere. */
  List<MemberSlot> nested() {
    NestedList nested = nestedList();
    return nested == null ? List.of() : nested.members();
  }

  void membersChanged() {
    list.membersChanged(this);
  }

  /** What a full state says of a member that has not answered in time. */
  Offer fallback() {
    return source instanceof RemoteMemberSource remote ? remote.fallback() : PENDING;
  }

  /** False if what was stored is of no use, as the member is served here now. */
  boolean restore(RemoteMemberRecord stored, Set<Stored.Key> unclaimed) {
    if (source instanceof RemoteMemberSource remote) {
      remote.restore(stored, unclaimed);
    }
    return isRemote();
  }

  /**
   * False if the offer is to go back, as it costs nothing to ask a remote member's source again.
   */
  boolean keep(Offer offer, Instant now) {
    if (removed || isRemote()) {
      return false;
    }
    handBack();
    late = offer;
    lateSince = now;
    return true;
  }

  /** Asks for the present state. */
  void poll(ListSubscription subscription) {
    handBack();
    source.poll(subscription);
  }

  /** Asks for the next news, unless that is here already and came after {@code stale}. */
  void pull(Instant stale) {
    Offer kept = late;
    if (kept != null && lateSince.isAfter(stale) && kept.isStillValid().getAsBoolean()) {
      late = null;
      offer(kept);
    } else {
      handBack();
      source.pull();
    }
  }

  void leave() {
    source.leave();
    handBack();
  }

  private void handBack() {
    Offer kept = late;
    late = null;
    if (kept != null) {
      kept.settle().accept(Delivery.SEND_AGAIN);
    }
  }

  boolean isRemoved() {
    return removed;
  }

  void remove() {
    removed = true;
    source.stop();
    handBack();
  }

  @Override
  public void accepted() {
    list.memberAccepted();
  }

  @Override
  public void hasNews() {
    list.hasNews(this);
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
