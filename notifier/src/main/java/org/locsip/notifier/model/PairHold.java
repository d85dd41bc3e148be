package org.locsip.notifier.model;

import java.time.Instant;

/** One reason why a SIP and a tel URI are one Target (LOCSIP 5.2.1), and when it ends. */
public record PairHold(Basis basis, Instant until) {
  /** The operator's has no end. */
  public static final PairHold BY_OPERATOR =
      new PairHold(Basis.OPERATOR, Instant.parse("9999-01-01T00:00:00Z"));

  /** Who says that they are one. The order is stored. */
  public enum Basis {
    /** A PUBLISH that asserts both. */
    PUBLICATION,
    /** A third-party REGISTER that associates them. */
    REGISTRATION,
    OPERATOR
  }
}
