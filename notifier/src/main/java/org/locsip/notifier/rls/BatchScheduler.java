package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.runtime.DeadlineTimer;

/** What a list has yet to notify, and when the batch for that may open. */
final class BatchScheduler {
  /** How long a change waits for others to share its NOTIFY. */
  private static final Duration WINDOW = Duration.ofMillis(200);

  private static final Duration FRESH = Duration.ofSeconds(1);

  private final NotifierSubscription<ListSubscription, ?> subscription;
  private final ListComposer composer;

  /** Why the next NOTIFY must carry the full state. */
  private final Set<String> fullFor = new LinkedHashSet<>();

  private final Set<MemberSlot> withNews = new LinkedHashSet<>();
  private @Nullable Instant windowEnds;

  BatchScheduler(NotifierSubscription<ListSubscription, ?> subscription, ListComposer composer) {
    this.subscription = subscription;
    this.composer = composer;
  }

  void addFullState(String reason) {
    fullFor.add(reason);
  }

  void addNews(MemberSlot member, Instant now) {
    // A NOTIFY holds one state of a member, so its crossings would queue up behind the batches.
    boolean behind =
        member.crossingDelivered != null && now.isBefore(member.crossingDelivered.plus(WINDOW));
    if (withNews.add(member)) {
      boolean atOnce = behind || !subscription.record().subject().isList();
      windowEnds = DeadlineTimer.earlier(windowEnds, atOnce ? now : now.plus(WINDOW));
    }
  }

  /** RFC 6446 5.4: the rate is the list's. An answer to a SUBSCRIBE, or the end, is never held. */
  @Nullable Instant nextBatchAt(Instant now) {
    ListSubscription list = subscription.record();
    if (fullFor.contains(Reason.END) || fullFor.contains(Reason.SUBSCRIBE)) {
      return now;
    }
    if (list.isPaused()) {
      // One Target's news may be that the subscription is over, which no pause holds back.
      return list.subject().isList() ? null : windowEnds;
    }
    Instant news = fullFor.isEmpty() ? windowEnds : now;
    return DeadlineTimer.earlier(
        news == null ? null : subscription.transmitter().paced(news),
        subscription.transmitter().periodicAt());
  }

  /** Asks all the members for their state, or else those with news. */
  NotifyBatch open(Collection<MemberSlot> all, boolean hasSent, Instant now) {
    ListSubscription list = subscription.record();
    if (DeadlineTimer.isDue(subscription.transmitter().periodicAt(), now)) {
      fullFor.add(Reason.PERIODIC);
    } else if (fullFor.isEmpty() && composer.owesFullState(list.subject())) {
      fullFor.add(Reason.UPDATE);
    }
    boolean full = !fullFor.isEmpty();
    List<MemberSlot> asked =
        full ? List.copyOf(all) : withNews.stream().limit(composer.batchLimit(list)).toList();
    BatchTimeouts timeouts = BatchTimeouts.of(list, hasSent, full);
    NotifyBatch opened =
        new NotifyBatch(
            asked, new LinkedHashSet<>(fullFor), timeouts.local(), timeouts.remote(), now);
    fullFor.clear();
    if (full) {
      withNews.clear();
      asked.forEach(member -> member.poll(list));
    } else {
      asked.forEach(withNews::remove);
      // What a maximum rate has held back must be the latest state.
      Instant stale = list.rates().hasMaximum() ? now.minus(FRESH) : Instant.MIN;
      asked.forEach(member -> member.pull(stale));
    }
    windowEnds = withNews.isEmpty() ? null : windowEnds;
    return opened;
  }
}
