package org.locsip.sip.hsa;

import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.notifier.model.SubscriptionRecord;

/** The counts are in memory, so the subscriptions that come from the store are counted again. */
final class RestoredSubscriptions {
  private static final int IN_FLIGHT = 500;

  private final SubscriptionTracker tracker;
  private final InstantSource clock;
  private final Queue<SubscriptionData<?>> uncounted = new ConcurrentLinkedQueue<>();

  RestoredSubscriptions(SubscriptionTracker tracker, InstantSource clock) {
    this.tracker = tracker;
    this.clock = clock;
  }

  void add(List<Stored> records) {
    for (Stored record : records) {
      // A list's member is no subscription of its own to the user.
      Object own =
          record instanceof SubscriptionRecord it && it.subscription().list() == null
              ? it.subscription()
              : record;
      if (own instanceof SubscriptionData<?> data
          && QuotaTag.shardIn(data.dialog().local()).isPresent()) {
        uncounted.add(data);
      }
    }
  }

  /** Waits for other nodes. One that a node fails to take counts from its next refresh. */
  void count() {
    while (!uncounted.isEmpty()) {
      List<CompletableFuture<?>> sent = new ArrayList<>();
      while (sent.size() < IN_FLIGHT && !uncounted.isEmpty()) {
        SubscriptionData<?> data = uncounted.remove();
        Dialog dialog = data.dialog();
        Duration left = Duration.between(clock.instant(), data.expires());
        int shard = QuotaTag.shardIn(dialog.local()).orElseThrow();
        for (UserId user : data.watcher().identities()) {
          if (Shards.of(user) == shard && !left.isNegative()) {
            sent.add(tracker.restored(dialog, user, left).toCompletableFuture());
          }
        }
      }
      sent.forEach(answer -> answer.handle((done, failure) -> true).join());
    }
  }
}
