package org.locsip.notifier.link;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.notifier.Subscription;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.list.Instance;
import org.locsip.notifier.saved.TargetRecord;
import org.locsip.notifier.state.Hosted;
import org.locsip.notifier.state.Message;
import org.locsip.policy.Watcher;

/** A message to one Target or list. Any may arrive twice, and does no harm if it does. */
public sealed interface TargetMessage extends Message {
  /** Whose thread takes it. */
  UserId to();

  /** From a list to the Target of one of its members. */
  sealed interface ToMember extends TargetMessage {
    DialogId list();
  }

  /** Admit this member, or give it these terms, and offer its present state. */
  record Poll(Subscription wanted, boolean latestOnly) implements ToMember {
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

  /** Whether the watcher got an offer. */
  record Settle(UserId to, DialogId list, long offer, boolean delivered) implements ToMember {}

  /** The list has been restored, and knows of no offer and no news. */
  record Resume(UserId to, DialogId list) implements ToMember {}

  /** The list has let this member go. */
  record Stop(UserId to, DialogId list) implements ToMember {}

  /** From a member to its list. The answer is 481 if the list has no such member. */
  sealed interface ToList extends TargetMessage {
    DialogId list();

    UserId member();

    @Override
    default UserId to() {
      return Hosted.homeOf(list());
    }
  }

  /** There is something to pull. */
  record News(DialogId list, UserId member) implements ToList {}

  /** The member's state for one NOTIFY, or null for no news. */
  record Offered(DialogId list, UserId member, long offer, @Nullable Instance instance)
      implements ToList {}

  /** Whatever has been offered must not leave, as the rules may no longer grant it. */
  record Recall(DialogId list, UserId member) implements ToList {}

  /** Watch this Target for a range filter of a subscription to {@code home}. */
  record Post(UserId to, UserId home, long subscription, Watcher watcher)
      implements TargetMessage {}

  /** Stop doing so. */
  record Dismiss(UserId to, UserId home, long subscription) implements TargetMessage {}

  /**
   * What a lookout sees of the other Target.
   *
   * @param regranted whether an earlier sighting is now withheld
   */
  record Sighting(UserId to, long subscription, UserId other, @Nullable Fix fix, boolean regranted)
      implements TargetMessage {}

  /**
   * Answer once all that you have passed on follows your present rules. The answer of a Target with
   * an alias is the same call for that one.
   */
  record Confirm(UserId to) implements TargetMessage {}

  /** May {@code from} become this Target's alias? */
  record Claim(UserId to, UserId from) implements TargetMessage {}

  /** How the sender, as this Target's alias, stands now. */
  record Share(UserId to, TargetRecord.Pair pair) implements TargetMessage {}

  /** The landmarks that this Target's alias has shown, for a fix of that time. */
  record ShareLandmarks(UserId to, UserId from, Map<Integer, Position> byRadius, Instant fixTime)
      implements TargetMessage {}

  /** A fix that did not come by PUBLISH. It replaces the last one from that source. */
  record Located(UserId to, String source, Fix fix, Duration lifetime) implements TargetMessage {}

  /** Ends the fixes of these sources. The answer is {@link Message#DONE} once that is stored. */
  record Withdraw(UserId to, List<String> sources) implements TargetMessage {}

  /** An operator asks for the Target's report. */
  record Inspect(UserId to) implements TargetMessage {}

  /** An operator asks what a watcher would see. */
  record Try(UserId to, Watcher watcher) implements TargetMessage {}

  /** An operator ends a subscription. */
  record End(UserId to, String subscription) implements TargetMessage {}
}
