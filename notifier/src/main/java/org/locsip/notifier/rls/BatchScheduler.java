package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.runtime.DeadlineTimer;

/** What a list has yet to tell its watcher, and when the round for that may open. */
final class BatchScheduler {

  private static final Duration BATCH = Duration.ofMillis(200);
  private static final Duration FRESH = Duration.ofSeconds(1);

  private final ListDelivery delivery;

  /** Why the next NOTIFY must carry the full state. */
  private final Set<String> fullFor = new LinkedHashSet<>();

  private final Set<MemberSlot> withNews = new LinkedHashSet<>();
  private @Nullable Instant batchEnds;

  BatchScheduler(ListDelivery delivery) {
    this.delivery = delivery;
  }

  void addFullState(String reason) {
    fullFor.add(reason);
  }

  void addNews(MemberSlot seat, ListSubscription list, Instant now) {
    // A NOTIFY holds one state of a member, so its crossings would queue up behind the batches.
    boolean behind = seat.crossingTold != null && now.isBefore(seat.crossingTold.plus(BATCH));
    if (withNews.add(seat)) {
      batchEnds =
          DeadlineTimer.earlier(
              batchEnds, behind || !list.subject().isList() ? now : now.plus(BATCH));
    }
  }

  /** RFC 6446 5.4: the rate is the list's. An answer to a SUBSCRIBE, or the end, is never held. */
  @Nullable Instant nextRoundAt(ListSubscription list, Instant now) {
    if (fullFor.contains(Reason.END) || fullFor.contains(Reason.SUBSCRIBE)) {
      return now;
    }
    if (list.terms().isPaused()) {
      // One Target's news may be that the subscription is over, which no pause holds back.
      return list.subject().isList() ? null : batchEnds;
    }
    Instant news = fullFor.isEmpty() ? batchEnds : now;
    return DeadlineTimer.earlier(delivery.paced(news), delivery.periodicAt());
  }

  /** Asks all the members for their state, or else those with news. */
  NotifyBatch open(ListSubscription list, Collection<MemberSlot> all, Instant now) {
    if (DeadlineTimer.isDue(delivery.periodicAt(), now)) {
      fullFor.add(Reason.PERIODIC);
    } else if (fullFor.isEmpty() && delivery.owesFullState()) {
      fullFor.add(Reason.UPDATE);
    }
    boolean full = !fullFor.isEmpty();
    List<MemberSlot> asked =
        full ? List.copyOf(all) : withNews.stream().limit(delivery.mostMembers()).toList();
    NotifyBatch opened =
        BatchTimeouts.of(list, delivery.hasSent(), full).round(asked, fullFor, now);

    fullFor.clear();
    if (full) {
      withNews.clear();
      asked.forEach(seat -> seat.poll(list));
    } else {
      asked.forEach(withNews::remove);
      // What a maximum rate has held back must be the latest state.
      boolean held = list.terms().rates().hasMaximum();
      Instant stale = held ? now.minus(FRESH) : Instant.MIN;
      asked.forEach(seat -> seat.pull(stale));
    }
    batchEnds = withNews.isEmpty() ? null : batchEnds;
    return opened;
  }
}
