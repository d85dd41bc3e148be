package org.locsip.notifier.feed;

import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedSettings;

/** Posts a feed's events to its webhook, without blocking. */
@FunctionalInterface
public interface Webhooks {
  /**
   * Asks {@code mayTransmit} just before the request leaves, and gives {@code RETURNED} if that
   * says no. {@code ACCEPTED} acknowledges the events, {@code BUSY} has them posted again after a
   * pause, and {@code GONE} ends the feed.
   */
  CompletionStage<SendResult> post(
      String application,
      String feed,
      FeedSettings settings,
      List<FeedEvent> events,
      BooleanSupplier mayTransmit);
}
