package org.locsip.notifier.model;

import org.jspecify.annotations.Nullable;
import org.locsip.policy.Watcher;

/**
 * A SUBSCRIBE within a dialog.
 *
 * @param sender who it is asserted to be from; in a dialog the network may leave that out
 */
public record RefreshRequest(
    DialogId dialog, long sequence, String event, @Nullable String contact, Watcher sender) {

  /** Why it cannot refresh that subscription, or null if it can. */
  public Outcome.@Nullable Refused faultIn(SubscriptionData<?> subscription) {
    Dialog known = subscription.dialog();
    Watcher watcher = subscription.watcher();
    if (!sender.identities().isEmpty()
        && sender.identities().stream().noneMatch(watcher.identities()::contains)) {
      return new Outcome.Refused(
          Outcome.Refused.Kind.FORBIDDEN, "the subscription is another watcher's");
    }
    if (!event.equals(known.event())) {
      return new Outcome.Refused(
          Outcome.Refused.Kind.FORBIDDEN, "a dialog carries only one subscription");
    }
    if (sequence <= known.remoteSequence()) {
      return new Outcome.Refused(
          Outcome.Refused.Kind.OUT_OF_ORDER, "CSeq is not above the last one");
    }
    return null;
  }
}
