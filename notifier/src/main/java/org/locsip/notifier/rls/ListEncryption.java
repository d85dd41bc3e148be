package org.locsip.notifier.rls;

import java.util.List;
import java.util.Objects;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.targets.NotifierContext;

/**
 * Encrypts what reaches a list in the clear, for a watcher who needs that (LOCSIP 6.2): another
 * server's documents, and one that a local member offered before a refresh brought the key.
 */
final class ListEncryption {

  private ListEncryption() {}

  /** The state as this list's watcher may get it. Without a usable key, it gets no document. */
  static Instance apply(
      NotifierContext outside, ListSubscription list, MemberSlot seat, Instance state) {
    if (state.body().isEmpty() || (!seat.isRemote() && (state.sealed() || !list.sealed()))) {
      return state;
    }
    try {
      Encryption.Seal seal = list.seal(outside);
      if (seal == null) {
        return state;
      }
      // The objects that the document refers to would travel in the clear, so they stay behind.
      Part document = state.body().get(0);
      String reason = Objects.requireNonNullElse(state.shownReason(), Reason.UPDATE);
      Part sealed = new Part(document.contentType(), null, seal.apply(document.content(), reason));
      return Instance.sealed(state.tag(), state.reason(), List.of(sealed));
    } catch (NoKeyException e) {
      return Instance.terminated(403, "rejected");
    }
  }
}
