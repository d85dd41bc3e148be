package org.locsip.notifier.event;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Delivery;

/**
 * What a subscription watches: a Target, a list or some documents. It decides what to notify, and
 * its {@link NotifierSubscription} decides when that may be sent. No method may block.
 *
 * <p>After every event the subscription calls {@link #catchUp}, {@link #advance}, {@link
 * #nextEventAt} and, if that time has come, {@link #take}. It repeats this until nothing is due.
 */
public interface EventSource {
  /** The subscription has been stored. The source answers the request, now or later. */
  void started(PendingSubscribe request);

  /** Whether nothing may be sent for now. The event that ends this must be handled as any other. */
  default boolean isSuspended() {
    return false;
  }

  /** Acts on the deadlines that no event may overtake, not even the expiry. */
  default void catchUp(Instant now) {}

  /** The subscription has expired, and is ending. The source owes it a last notification. */
  void expired(Instant now);

  /** Does the source's own work that has become due. */
  default void advance(Instant now) {}

  /** When the source must be woken, apart from {@link #nextEventAt}. */
  default @Nullable Instant nextDeadline(Instant now) {
    return null;
  }

  /** When to call {@link #take}, or null if nothing waits. */
  @Nullable Instant nextEventAt(Instant now);

  /**
   * The next notification, which is sent at once. A source that must gather its state first returns
   * null, and must then have changed what {@link #nextEventAt} says.
   */
  @Nullable Notification take(Instant now);

  /** What became of the last notification. Not called for one that the source has withdrawn. */
  void completed(Delivery delivery, Instant now);

  /**
   * Ends the subscription with a last notification that has no state. A source that is charged for
   * must implement it.
   */
  default void abort(TerminationReason reason) {
    throw new UnsupportedOperationException();
  }

  /** The subscription is over. */
  default void finished() {}

  /** The shard has left this node. */
  default void released(boolean resumesElsewhere) {}
}
