package org.locsip.notifier.model;

import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * For the audit log: a SIP and a tel URI have become one Target, or have not, or no longer are.
 *
 * @param basis null at the end of a pair
 */
public record PairEvent(Kind kind, UserId sip, UserId tel, PairHold.@Nullable Basis basis) {
  /** What has happened. */
  public enum Kind {
    PAIRED,
    UNPAIRED,
    /** One of the two is paired with a third. */
    PAIR_REFUSED
  }
}
