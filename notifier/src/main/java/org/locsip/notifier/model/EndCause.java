package org.locsip.notifier.model;

/** Why the server has ended a subscription. The audit log and the metrics show these names. */
public enum EndCause {
  /** It was not refreshed in time. */
  EXPIRED,

  /** A NOTIFY got 481, or another answer of RFC 6665 4.2.2. */
  GONE,

  /** Its first NOTIFY timed out. */
  UNANSWERED,
  RULES,
  OPERATOR,

  /** Its NOTIFYs can no longer be encrypted. */
  KEY,

  /** Its stored list was deleted, or its location URI has ended. */
  DELETED,

  /** The Target's own server, in another domain, has ended it. */
  PEER,

  /** Documents could not be read or reported, so a change could have been missed. */
  FAILURE,
  /** Online charging has denied a NOTIFY. */
  CREDIT
}
