package org.locsip.notifier.event;

import java.time.Instant;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.SubscriptionParameters;

/**
 * Where a subscription's notifications go: a SIP dialog, a list, a feed or an application. It gets
 * one at a time, and no method may block. It makes no decision on privacy: whatever it is given has
 * been granted.
 */
@FunctionalInterface
public interface NotificationSink {
  /**
   * Sends a notification. The sink must ask {@code mayTransmit} just before each transmission, on
   * any thread, and send nothing more once that says no.
   */
  CompletionStage<SendResult> send(
      Envelope envelope, Notification notification, BooleanSupplier mayTransmit);

  /** Comes before all other calls. {@code finish} ends the subscription without a notification. */
  default void open(boolean restored, Runnable finish) {}

  /** The subscription has stopped on this node. */
  default void close() {}

  /** Whether it takes typed events, so that no document is written for it. */
  default boolean takesEvents() {
    return false;
  }

  /** What the watcher sees now, whether or not that is notified, for a sink that is searched. */
  default void shows(@Nullable Fix fix) {}

  /**
   * Whether the subscriber is at the sink's other end. If so, no sequence number is used twice, not
   * even after a crash, and the subscription is charged for. If not, the sink feeds another
   * subscription, which sees to both.
   */
  default boolean reachesSubscriber() {
    return true;
  }

  /**
   * A notification is due. False if it must wait: the sink then runs {@code wake}, or gives the
   * subscription some other event, when it is to ask again.
   */
  default boolean requestTurn(Dialog dialog, boolean isRetry, Runnable wake) {
    return true;
  }

  /** The subscription no longer waits for a turn. */
  default void cancelTurn(Dialog dialog) {}

  /** Takes back what the sink has been given and not passed on, as it may be granted no more. */
  default void recall() {}

  /** Whether the events that wait for it are to be merged into the latest state. */
  default boolean wantsLatestOnly() {
    return false;
  }

  /** When to finish the subscription without a notification, as nobody can be listening. */
  default @Nullable Instant orphanedAt(SubscriptionParameters parameters) {
    return null;
  }

  /** Why an event waits, in words for the operator. */
  default String describeWait() {
    return "the watcher has not answered";
  }
}
