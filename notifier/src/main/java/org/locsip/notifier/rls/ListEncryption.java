package org.locsip.notifier.rls;

import java.util.Objects;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;

/**
 * Encrypts what reaches a list in the clear, for a watcher who needs that (LOCSIP 6.2): another
 * server's documents, and one that a local member offered before a refresh brought the key.
 */
final class ListEncryption {
  private ListEncryption() {}

  /** The state as this list's watcher may get it. Without a usable key, it gets no document. */
  static Instance apply(
      NotifierContext context, ListSubscription list, MemberSlot member, Instance state) {
    if (state.body().isEmpty()
        || state.body().equals(Rlmi.NESTED)
        || (!member.isRemote() && (state.encrypted() || !list.encrypted()))) {
      return state;
    }
    try {
      Encryption.WatcherCipher cipher = list.cipher(context);
      if (cipher == null) {
        return state;
      }
      Reason reason = Objects.requireNonNullElse(state.visibleReason(), Reason.of(Reason.UPDATE));
      return Instance.active(
              state.tag(),
              state.reason(),
              SubscriptionEncryption.encrypt(cipher, state.body(), reason),
              true)
          .withId(state.id());
    } catch (NoKeyException e) {
      return e.isTemporary() ? Instance.terminated(500, "deactivated") : Instance.REJECTED;
    }
  }
}
