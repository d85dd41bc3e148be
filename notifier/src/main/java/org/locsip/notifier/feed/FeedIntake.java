package org.locsip.notifier.feed;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.runtime.RetryingStore;

/**
 * Stores the events that members hand to a feed, all that wait in one write, and answers each
 * member after that. A member that finds the log full is asked again once there is room.
 */
final class FeedIntake {
  /** A member that is asked may have nothing left, and then the next ones are. */
  private static final Duration ASK_INTERVAL = Duration.ofMillis(200);

  private record Arrival(TargetMessage.Append events, Consumer<Message> reply) {}

  private final NotifierSubscription<FeedRecord, ?> feed;
  private final RetryingStore store;
  private final FeedLog log;
  private final Consumer<UserId> ask;
  private final Set<UserId> refused = new LinkedHashSet<>();

  /** One for each Target at most, however long the log stays full. */
  private final Map<@Nullable UserId, FeedEvent> own = new LinkedHashMap<>();

  private List<Arrival> waiting = new ArrayList<>();
  private boolean writing;
  private Instant askAt = Instant.MIN;

  /** Since when the application has left events unacknowledged. */
  private Instant behindSince;

  FeedIntake(
      NotifierSubscription<FeedRecord, ?> feed,
      RetryingStore store,
      FeedLog log,
      Consumer<UserId> ask) {
    this.feed = feed;
    this.store = store;
    this.log = log;
    this.ask = ask;
    behindSince = feed.executor().now();
  }

  void add(TargetMessage.Append events, Consumer<Message> reply) {
    waiting.add(new Arrival(events, reply));
  }

  /** An event of the feed itself. It is said again after a restart, so none need wait for it. */
  void add(FeedEvent event) {
    own.putIfAbsent(event.target(), event);
  }

  /** Drops the feed's own events about such Targets, if they have yet to be stored. */
  void drop(Predicate<UserId> targets) {
    own.keySet().removeIf(target -> target != null && targets.test(target));
  }

  boolean hasStoredOwn() {
    return own.isEmpty() && !writing;
  }

  void acknowledged(Instant now) {
    behindSince = now;
    askAt = Instant.MIN;
  }

  void advance(Instant now) {
    if (!writing && (!waiting.isEmpty() || (!own.isEmpty() && log.room() > 0))) {
      // After the tasks that wait, so that their events share the write.
      writing = true;
      feed.post(source -> write());
    }
    if (DeadlineTimer.isDue(nextDeadline(), now)) {
      askAt = now.plus(ASK_INTERVAL);
      List<UserId> next = refused.stream().limit(log.room()).toList();
      next.forEach(refused::remove);
      next.forEach(ask);
    }
  }

  /** Whether events are known to be on their way into the log. */
  boolean expectsMore(Instant now) {
    return writing || (log.room() > 0 && (!refused.isEmpty() || now.isBefore(askAt)));
  }

  @Nullable Instant nextDeadline() {
    return refused.isEmpty() || log.room() <= 0 ? null : askAt;
  }

  private void write() {
    Instant now = feed.executor().now();
    behindSince = log.isEmpty() ? now : behindSince;
    List<FeedSegment.Entry> entries = new ArrayList<>();
    List<FeedEvent> said = own.values().stream().limit(Math.max(0, log.room())).toList();
    for (FeedEvent event : said) {
      own.remove(event.target());
      entries.add(log.entry(now, event, Evidence.NONE));
    }
    List<Arrival> taken = new ArrayList<>();
    List<Arrival> arrivals = waiting;
    waiting = new ArrayList<>();
    for (Arrival arrival : arrivals) {
      TargetMessage.Append append = arrival.events();
      if (log.isRepeat(append.member(), append.evidence())) {
        arrival.reply().accept(Message.DONE);
      } else if (entries.size() >= log.room()) {
        refused.add(append.member());
        arrival.reply().accept(Refused.QUEUE_FULL);
      } else {
        taken.add(arrival);
        // What has waited at its Target for an absent reader is not kept as long again.
        append
            .events()
            .forEach(
                event ->
                    entries.add(
                        log.entry(
                            DeadlineTimer.later(event.time(), behindSince),
                            event,
                            append.evidence())));
      }
    }
    if (entries.isEmpty()) {
      writing = false;
    } else {
      store(new FeedSegment(feed.record().id(), entries), said, taken);
    }
  }

  private void store(FeedSegment segment, List<FeedEvent> said, List<Arrival> taken) {
    feed.executor()
        .await(
            store.saveOnce(segment).thenApply(done -> true),
            false,
            stored -> {
              boolean isLive = !feed.state().isFinal();
              if (stored && isLive) {
                log.add(segment);
                writing = false;
              } else if (feed.state() != SubscriptionState.MOVED) {
                var unused = store.remove(segment.key());
                said.forEach(this::add);
                feed.executor()
                    .timer(() -> writing = false)
                    .fireBy(feed.executor().now().plus(MessageLinks.RETRY));
              }
              // A member that is told of a move sends its events again.
              taken.forEach(
                  it -> it.reply().accept(stored && isLive ? Message.DONE : Refused.MOVED));
            });
  }

  void close() {
    waiting.forEach(arrival -> arrival.reply().accept(Refused.MOVED));
    waiting.clear();
  }
}
