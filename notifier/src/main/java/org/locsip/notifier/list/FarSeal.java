package org.locsip.notifier.list;

import java.util.List;
import java.util.Objects;
import org.locsip.notifier.Reason;
import org.locsip.notifier.Surroundings;
import org.locsip.notifier.dialog.Part;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;

/**
 * Encrypts what another server has sent in the clear, for a watcher who needs that (LOCSIP 6.2).
 */
final class FarSeal {

  private FarSeal() {}

  /** The state as this list's watcher may get it. Without a usable key, it gets no document. */
  static Instance apply(Surroundings outside, ListSubscription list, Instance far) {
    if (far.body().isEmpty()) {
      return far;
    }
    try {
      Encryption.Seal seal = list.seal(outside);
      if (seal == null) {
        return far;
      }
      // The objects that the document refers to would travel in the clear, so they stay behind.
      Part document = far.body().get(0);
      String reason = Objects.requireNonNullElse(far.shownReason(), Reason.UPDATE);
      Part sealed = new Part(document.contentType(), null, seal.apply(document.content(), reason));
      return Instance.sealed(far.tag(), far.reason(), List.of(sealed));
    } catch (NoKeyException e) {
      return Instance.terminated(403, "rejected");
    }
  }
}
