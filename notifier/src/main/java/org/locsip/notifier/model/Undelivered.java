package org.locsip.notifier.model;

import java.time.Instant;

/**
 * What a subscriber has yet to take.
 *
 * @param since when it fell behind
 * @param cause in words for the operator, such as "the watcher cannot be reached"
 */
public record Undelivered(int notifications, Instant since, String cause) {

  /** Both together, with the cause of the older one. */
  public Undelivered plus(Undelivered other) {
    Undelivered older = other.since.isBefore(since) ? other : this;
    return new Undelivered(notifications + other.notifications, older.since, older.cause);
  }
}
