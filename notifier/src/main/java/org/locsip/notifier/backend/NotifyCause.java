package org.locsip.notifier.backend;

/** What we had asked for when a NOTIFY came. */
public enum NotifyCause {
  /** The subscription: this is its first state. */
  FIRST,
  /** A refresh, which it may answer. */
  REFRESH,
  UNASKED
}
