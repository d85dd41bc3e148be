package org.locsip.notifier.event;

/** What became of a notification, as its source needs to know it. */
public enum Delivery {
  DELIVERED,
  /** The subscriber has answered with an error, but keeps the subscription. It is not repeated. */
  REFUSED,
  /** It has not arrived. The source is to offer it, or a later state, again. */
  SEND_AGAIN,
  /** The same, but it may have arrived. */
  UNCERTAIN,
  /** The subscriber is gone, and the subscription is about to be finished. */
  GONE;

  public boolean wasAnswered() {
    return this == DELIVERED || this == REFUSED;
  }
}
