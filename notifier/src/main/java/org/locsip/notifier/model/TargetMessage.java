package org.locsip.notifier.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/** A message to one Target or list. Any may arrive twice, and does no harm if it does. */
public sealed interface TargetMessage extends Message {
  /** Picks the thread that takes it. */
  ShardKey key();

  /** To a Target. */
  sealed interface ToTarget extends TargetMessage {
    UserId to();

    @Override
    default ShardKey key() {
      return ShardKey.of(to());
    }
  }

  /** From a list to the Target of one of its members. */
  sealed interface ToMember extends ToTarget {
    DialogId list();
  }

  /** Admit this member, or give it these parameters, and offer its present state. */
  record SubscribeMember(Subscription wanted, boolean latestOnly) implements ToMember {
    @Override
    public UserId to() {
      return wanted.target();
    }

    @Override
    public DialogId list() {
      return wanted.dialog().id();
    }
  }

  /** Offer the next news, or say that there is none. */
  record Pull(UserId to, DialogId list, boolean latestOnly) implements ToMember {}

  /** What became of an offer. */
  record Settle(UserId to, DialogId list, long offer, Delivery delivery) implements ToMember {}

  /** The list has been restored, and knows of no offer and no news. */
  record Resume(UserId to, DialogId list) implements ToMember {}

  /** The list has let this member go. */
  record Stop(UserId to, DialogId list) implements ToMember {}

  /** From a member to its list. It is refused if the list has no such member. */
  sealed interface ToList extends TargetMessage {
    DialogId list();

    UserId member();

    @Override
    default ShardKey key() {
      return ShardKey.of(list());
    }
  }

  /** There is something to pull. */
  record News(DialogId list, UserId member) implements ToList {}

  /** The member's state for one NOTIFY, or null for no news. */
  record Offered(DialogId list, UserId member, long offer, @Nullable Instance instance)
      implements ToList {}

  /** Whatever has been offered must not leave, as the rules may no longer grant it. */
  record Recall(DialogId list, UserId member) implements ToList {}

  /** From a feed: admit this member, or go on with it under these parameters. */
  record JoinFeed(Subscription wanted) implements ToMember {
    @Override
    public UserId to() {
      return wanted.target();
    }

    @Override
    public DialogId list() {
      return wanted.dialog().id();
    }
  }

  /** Answers a {@link JoinFeed} that the rules refuse, if they may be those of this other URI. */
  record JoinRefused(UserId alias) implements Message {}

  /** From a feed: do the present rules still grant these events? Answered with the next. */
  record Confirm(UserId to, DialogId list, Watcher watcher, List<Evidence> events)
      implements ToMember {}

  /** They do, but for the events at these indexes. */
  record Confirmed(List<Integer> withheld) implements Message {}

  /** From a member to its feed. It is refused if the feed has no such member. */
  sealed interface ToFeed extends TargetMessage {
    DialogId feed();

    UserId member();

    @Override
    default ShardKey key() {
      return ShardKey.of(feed());
    }
  }

  /** Store these events. After {@code QUEUE_FULL}, the feed will {@link Pull} them. */
  record Append(DialogId feed, UserId member, List<FeedEvent> events, Evidence evidence)
      implements ToFeed {}

  /** What has been confirmed must not leave, as the rules may no longer grant it. */
  record RecallConfirmation(DialogId feed, UserId member) implements ToFeed {}

  /** The member's subscription has expired, or was aborted for that cause. */
  record LeaveFeed(DialogId feed, UserId member, @Nullable EndCause abortedBy) implements ToFeed {}

  /** Answered with {@link FeedMessage.Found}: the feed's nearest members in one shard. */
  record FindMembers(int shard, DialogId feed, Position centre, double metres, int limit)
      implements TargetMessage {
    @Override
    public ShardKey key() {
      return Shards.keyOf(shard);
    }
  }

  /** A one-time request over HTTP, for the shard of its Target. Answered with the next. */
  record Locate(UserId to, Watcher watcher, Qos qos, @Nullable Emergency emergency)
      implements ToTarget {
    /** Why the request may bypass the rules. */
    public enum Emergency {
      /** It says that it is one. That counts only for a listed emergency client. */
      CLAIMED,
      /** It came with a certificate from the emergency authorities' CA. */
      CERTIFIED
    }

    public Locate(UserId to, Watcher watcher, Qos qos) {
      this(to, watcher, qos, null);
    }
  }

  /** What the watcher may see. Null if that is nothing, or the location is unknown. */
  record Location(@Nullable Fix fix) implements Message {}

  /** Watch this Target for a range filter of a subscription to {@code home}. */
  record WatchRange(UserId to, UserId home, long subscription, Watcher watcher)
      implements ToTarget {}

  /** Stop doing so. */
  record UnwatchRange(UserId to, UserId home, long subscription) implements ToTarget {}

  /**
   * What a range watch sees of the other Target.
   *
   * @param grantChanged whether an earlier report is now withheld
   * @param afterGap whether some moves before this one were not reported
   */
  record RangeReport(
      UserId to,
      long subscription,
      UserId other,
      @Nullable Fix fix,
      boolean grantChanged,
      boolean afterGap)
      implements ToTarget {}

  /**
   * Answer once all that you have passed on follows your present rules. The answer of a Target with
   * an alias is the same call for that one.
   */
  record ConfirmRules(UserId to) implements ToTarget {}

  /** May {@code from} become this Target's alias? */
  record ClaimAlias(UserId to, UserId from) implements ToTarget {}

  /**
   * The newest fix and the longest hold at the sender, which is this Target's alias.
   *
   * @param late a fix that has just reached it after a newer one
   */
  record AliasState(UserId to, TargetRecord.Pair pair, TargetRecord.@Nullable TrackPoint late)
      implements ToTarget {}

  /** Says who this Target's alias is, or asks. The answer is a report of its pair, or a refusal. */
  sealed interface AboutPair extends ToTarget {}

  /**
   * The core has registered this URI, or with no lifetime deregistered it.
   *
   * @param associated the user's URIs of the other kind, the preferred one first. Null if the core
   *     has not said
   */
  record Registered(UserId to, @Nullable List<UserId> associated, Duration lifetime)
      implements AboutPair {}

  /** The operator makes these two one Target. */
  record PairWith(UserId to, UserId alias) implements AboutPair {}

  /**
   * Ends the pair, whatever holds it.
   *
   * @param from the alias, if that has ended it on its side already
   */
  record Unpair(UserId to, @Nullable UserId from) implements AboutPair {}

  /** Changes nothing. */
  record InspectPair(UserId to) implements AboutPair {}

  /** The landmarks that this Target's alias has shown, for a fix of that time. */
  record ShareLandmarks(UserId to, UserId from, Map<Integer, Position> byRadius, Instant fixTime)
      implements ToTarget {}

  /**
   * A fix that did not come by PUBLISH. It replaces the last one from that source.
   *
   * @param fix null for a heartbeat, which starts the last one's lifetime again
   */
  record Located(UserId to, String source, @Nullable Fix fix, Duration lifetime)
      implements ToTarget {}

  /** Ends the fixes of these sources. The answer is {@link Message#DONE} once that is stored. */
  record Withdraw(UserId to, List<String> sources) implements ToTarget {}

  /** An operator asks for the Target's report. */
  record Inspect(UserId to) implements ToTarget {}

  /** An operator asks what a watcher would see. */
  record PreviewView(UserId to, Watcher watcher) implements ToTarget {}

  /** An operator ends a subscription. */
  record Terminate(UserId to, String subscription) implements ToTarget {}
}
