package org.locsip.notifier.diff;

import org.locsip.location.identity.UserId;
import org.locsip.notifier.state.Edited;

/** A document in a user's home directory (RFC 4825 6.2). No part is percent-encoded. */
public record DocumentId(String auid, UserId owner, String name) {

  /** The one that {@link Edited#ANYTHING} names. */
  static final DocumentId ANY =
      new DocumentId(Edited.ANYTHING.auid(), Edited.ANYTHING.owner(), Edited.ANYTHING.name());
}
