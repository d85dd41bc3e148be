package org.locsip.notifier.dialog;

import org.locsip.notifier.model.Outcome.Refused;

/** The SIP status code for each kind of refusal. */
public final class SipStatus {
  private SipStatus() {}

  public static int of(Refused.Kind kind) {
    return switch (kind) {
      case MALFORMED -> 400;
      case NO_CREDIT -> 402;
      case FORBIDDEN, OVER_LIMIT -> 403;
      case UNKNOWN_PUBLICATION -> 412; // RFC 3903 6
      case UNKNOWN_SUBSCRIPTION -> 481;
      case UNACCEPTABLE_DOCUMENT -> 488;
      case INTERNAL_ERROR, OUT_OF_ORDER -> 500; // RFC 3261 12.2.2
      case BUSY -> 486; // After a 503, a proxy would avoid this server for all users.
      case UNAVAILABLE, TARGET_FULL -> 503;
    };
  }
}
