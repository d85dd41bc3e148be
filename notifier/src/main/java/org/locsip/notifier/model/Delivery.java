package org.locsip.notifier.model;

/** What became of a notification, as its source needs to know it. */
public enum Delivery {
  DELIVERED,

  /** The subscriber has answered with an error, but keeps the subscription. It is not repeated. */
  REFUSED,

  /** It has not left the server. The source is to offer it, or a later state, again. */
  SEND_AGAIN,

  /** The same, but it has left, and was answered with a temporary error. */
  DEFERRED,

  /** The same, but it has left and had no answer, so the subscriber may have taken it. */
  UNCERTAIN,

  /** The subscriber is gone, and the subscription is about to be finished. */
  GONE;

  /** Whether it is done with. */
  public boolean wasAnswered() {
    return this == DELIVERED || this == REFUSED;
  }
}
