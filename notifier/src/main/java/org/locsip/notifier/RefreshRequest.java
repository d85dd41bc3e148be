package org.locsip.notifier;

import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.policy.Watcher;

/**
 * A SUBSCRIBE within a dialog.
 *
 * @param sender who it is asserted to be from; in a dialog the network may leave that out
 */
public record RefreshRequest(
    DialogId dialog, long sequence, String event, @Nullable String contact, Watcher sender) {

  /** Why it cannot refresh that watcher's dialog, or null if it can. */
  public Outcome.@Nullable Refused faultIn(Dialog known, Watcher watcher) {
    if (!sender.identities().isEmpty()
        && sender.identities().stream().noneMatch(watcher.identities()::contains)) {
      return new Outcome.Refused(403, "the subscription is another watcher's");
    }
    if (!event.equals(known.event())) {
      return new Outcome.Refused(403, "a dialog carries only one subscription");
    }
    if (sequence <= known.remoteSequence()) {
      return new Outcome.Refused(500, "CSeq is not above the last one"); // RFC 3261 12.2.2
    }
    return null;
  }
}
